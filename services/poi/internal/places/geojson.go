package places

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/events"
)

type feature struct {
	ID       json.RawMessage `json:"id"`
	Geometry *struct {
		Type        string          `json:"type"`
		Coordinates json.RawMessage `json:"coordinates"`
	} `json:"geometry"`
	Properties json.RawMessage `json:"properties"`
}

// collection reads the features of a file in turn.
type collection struct {
	idProperty string   // that the user has chosen, if any
	names      []string // of the last feature's properties
}

func (in *importer) readGeoJSON(data []byte, opts table.Options) error {
	data = withoutMark(data)
	if !utf8.Valid(data) {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data) // every byte has a meaning there
	}
	features, err := featuresOf(data)
	if err != nil {
		return err
	}
	var c collection
	for pair := range strings.SplitSeq(opts.Columns, ",") {
		if field, property, _ := strings.Cut(pair, "="); strings.EqualFold(strings.TrimSpace(field), "id") {
			c.idProperty = strings.TrimSpace(property)
		}
	}
	for i, text := range features {
		p, fault := c.place(i+1, text)
		if err := in.take(i+1, p, fault); err != nil {
			return err
		}
	}
	return nil
}

// featuresOf returns the features of a FeatureCollection, of a bare list, or of a file with one on each line.
func featuresOf(data []byte) (features []json.RawMessage, err error) {
	for decoder := json.NewDecoder(bytes.NewReader(data)); len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0; {
		start := decoder.InputOffset()
		var object struct {
			Type     string            `json:"type"`
			Features []json.RawMessage `json:"features"`
		}
		if bytes.TrimSpace(data[start:])[0] == '[' {
			err = decoder.Decode(&object.Features)
		} else {
			err = decoder.Decode(&object)
		}
		_, mistyped := errors.AsType[*json.UnmarshalTypeError](err)
		switch {
		case err != nil && !mistyped:
			return nil, notJSON(data, start, err)
		case object.Features != nil:
			features = append(features, object.Features...)
		case object.Type == "Feature":
			features = append(features, data[start:decoder.InputOffset()])
		default:
			return nil, errors.New(`the file must be CSV, or a GeoJSON FeatureCollection with a list of "features"`)
		}
	}
	return features, nil
}

// notJSON says on which line the value that begins at start goes wrong.
func notJSON(data []byte, start int64, err error) error {
	syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data[start:], new(struct{})))
	if !ok {
		return fmt.Errorf("the file is not JSON: %w", err)
	}
	return fmt.Errorf("the file is not JSON: line %d: %w", 1+bytes.Count(data[:start+syntax.Offset], []byte("\n")), syntax)
}

func (c *collection) place(row int, text json.RawMessage) (p *Place, err error) {
	var f feature
	if json.Unmarshal(text, &f) != nil {
		return nil, errors.New("it is not a GeoJSON Feature")
	}
	p = new(Place)
	if p.At, err = f.position(); err != nil {
		return nil, err
	}
	if c.names, err = p.setJSON(f.Properties, c.names); err != nil {
		return nil, err
	}
	property, ok := p.Attributes.Get(cmp.Or(c.idProperty, "id"))
	switch {
	case c.idProperty == "":
		p.ID = cmp.Or(Text(f.ID), property, strconv.Itoa(row))
	case !ok:
		return nil, fmt.Errorf("it has no property %.80q to take its id from", c.idProperty)
	default:
		p.ID = property
	}
	return p, nil
}

func (f feature) position() (events.Place, error) {
	if f.Geometry == nil {
		return events.Place{}, errors.New("it has no geometry")
	}
	coordinates := f.Geometry.Coordinates
	var several []json.RawMessage
	if f.Geometry.Type == "MultiPoint" && json.Unmarshal(coordinates, &several) == nil && len(several) == 1 {
		coordinates = several[0]
	} else if f.Geometry.Type != "Point" {
		return events.Place{}, fmt.Errorf("its geometry is a %.40q, and must be a Point", f.Geometry.Type)
	}
	var numbers []json.Number // which takes them in quotes too
	if json.Unmarshal(coordinates, &numbers) == nil && len(numbers) >= 2 {
		lon, badLon := numbers[0].Float64()
		lat, badLat := numbers[1].Float64()
		if badLon == nil && badLat == nil {
			return events.At(lon, lat), nil
		}
	}
	return events.Place{}, errors.New("its coordinates must be [longitude, latitude]")
}
