// Package places is the places of a directory as data: read from CSV, GeoJSON or a message,
// stored, and given back as they came. A [Place] holds a position and nothing of one map.
package places

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Max is the size of the largest directory.
const Max = 2_000_000

// Limits on one place.
const (
	maxIDBytes        = 256
	maxAttributes     = 256
	maxAttributeBytes = 16 << 10
)

// Place is a place of a directory. Once it is in one, it never changes.
type Place struct {
	ID string
	At events.Place
	// Attributes are the values as they compare.
	Attributes nearby.Attributes
	// given is the attributes as a JSON object, unless they all came as that very text.
	given string
}

// FromEntry returns the place of a message.
func FromEntry(e events.Entry) (*Place, error) {
	p := &Place{ID: e.ID, At: e.Place}
	if err := checkID(e.ID); err != nil {
		return nil, err
	}
	_, err := p.setJSON(e.Attributes, nil)
	return p, err
}

// Entry returns the place as a message has it.
func (p *Place) Entry() events.Entry {
	if p.given != "" {
		return events.Entry{ID: p.ID, Place: p.At, Attributes: json.RawMessage(p.given)}
	}
	return events.Entry{ID: p.ID, Place: p.At, Attributes: textObject(p.Attributes)}
}

// MarshalJSON writes the place as its Entry.
func (p *Place) MarshalJSON() ([]byte, error) { return json.Marshal(p.Entry()) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (p *Place) UnmarshalJSON(data []byte) error {
	var e events.Entry
	if err := json.Unmarshal(data, &e); err != nil {
		return err
	}
	p.ID, p.At = e.ID, e.Place
	_, err := p.takeJSON(e.Attributes, nil)
	return err
}

// Admit puts a new place on the map for cars. One that is given by its node gets that
// node's position, by which it is found on other maps.
func (p *Place) Admit(g *roadindex.Graph) (roadindex.Place, error) {
	on, err := locate.Stop(g, "position", p.At)
	if err == nil && p.At.Node != "" {
		p.At.Lon, p.At.Lat, p.At.Heading = new(on.Point().Lon), new(on.Point().Lat), nil
	}
	return on, err
}

// On returns where an admitted place lies on the graph of a profile, which may be of a
// newer map. That is the zero Place if it has no road there.
func (p *Place) On(g *roadindex.Graph, profile events.Profile) roadindex.Place {
	at := p.At
	if at.Node != "" {
		if on, err := g.NodePlace(string(at.Node)); err == nil && on.Point().MetersTo(locate.Point(at)) <= roadindex.SnapMeters {
			return on
		}
		at.Node = ""
	}
	if profile == events.Foot {
		at.Heading = nil
	}
	if on, err := locate.Stop(g, "", at); err == nil {
		return on
	}
	return roadindex.Place{}
}

func checkID(id string) error {
	switch {
	case id == "":
		return errors.New("the id is empty")
	case len(id) > maxIDBytes:
		return fmt.Errorf("the id has %d bytes, and may have at most %d", len(id), maxIDBytes)
	case !utf8.ValidString(id):
		return errors.New("the id is not UTF-8")
	}
	return nil
}

func checkAttributes(count, size int) error {
	if count > maxAttributes || size > maxAttributeBytes {
		return fmt.Errorf("a place may have at most %d attributes of %d bytes in all, and this has %d of %d", maxAttributes, maxAttributeBytes, count, size)
	}
	return nil
}

// setJSON is takeJSON within the limits.
func (p *Place) setJSON(object json.RawMessage, usual []string) ([]string, error) {
	names, err := p.takeJSON(object, usual)
	if err == nil {
		err = checkAttributes(len(names), len(p.given))
	}
	return names, err
}

// takeJSON gives the place the members of an object as attributes, and returns their
// names. These share the memory of the usual ones if they are the same.
func (p *Place) takeJSON(object json.RawMessage, usual []string) ([]string, error) {
	var members map[string]json.RawMessage
	if len(object) > 0 && json.Unmarshal(object, &members) != nil {
		return nil, errors.New("attributes must be an object")
	}
	if len(members) == 0 {
		return nil, nil
	}
	names := slices.Sorted(maps.Keys(members))
	if slices.Equal(names, usual) {
		names = usual
	}
	values := make([]string, len(names))
	for i, name := range names {
		values[i] = Text(members[name])
	}
	p.Attributes, p.given = nearby.NewAttributes(names, values), compact(object)
	return names, nil
}

// Text returns a JSON value as it compares: a string without its quotes, null as
// the empty text, and any other as it is written.
func Text(value json.RawMessage) string {
	var text string
	if len(value) == 0 || (value[0] == '"' || value[0] == 'n') && json.Unmarshal(value, &text) == nil {
		return text
	}
	return compact(value)
}

func compact(value json.RawMessage) string {
	var out bytes.Buffer
	_ = json.Compact(&out, value) // it has been parsed before
	return string(bytes.ToValidUTF8(out.Bytes(), []byte("\uFFFD")))
}

// textObject returns attributes as a JSON object of strings, in their order.
func textObject(attributes nearby.Attributes) []byte {
	object := []byte{'{'}
	for name, value := range attributes.All() {
		if len(object) > 1 {
			object = append(object, ',')
		}
		key, _ := json.Marshal(name) // a string cannot fail
		text, _ := json.Marshal(value)
		object = append(append(append(object, key...), ':'), text...)
	}
	return append(object, '}')
}
