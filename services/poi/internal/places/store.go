package places

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// version is that of the stored form: a storedHead and then its storedPlaces, as gobs.
const version = 1

type storedHead struct {
	Version     int
	Places      int
	Skipped     []events.SkippedRow
	SkippedRows int
}

type storedPlace struct {
	ID       string
	Lon, Lat float64
	Node     events.NodeID
	Names    []string // unless they are the last that were given
	Values   []string
	Given    string
}

// Encode returns the file in its stored form.
func (f *File) Encode() ([]byte, error) {
	var out bytes.Buffer
	encoder := gob.NewEncoder(&out)
	if err := encoder.Encode(storedHead{version, len(f.Places), f.Skipped, f.SkippedRows}); err != nil {
		return nil, err
	}
	var last, names, values []string
	for _, p := range f.Places {
		names, values = names[:0], values[:0]
		for name, value := range p.Attributes.All() {
			names, values = append(names, name), append(values, value)
		}
		stored := storedPlace{ID: p.ID, Lon: *p.At.Lon, Lat: *p.At.Lat, Node: p.At.Node, Values: values, Given: p.given}
		if len(names) > 0 && !slices.Equal(names, last) {
			last = slices.Clone(names)
			stored.Names = last
		}
		if err := encoder.Encode(&stored); err != nil {
			return nil, err
		}
	}
	return out.Bytes(), nil
}

// Decode reads what Encode wrote.
func Decode(data []byte) (*File, error) {
	decoder := gob.NewDecoder(bytes.NewReader(data))
	var head storedHead
	if err := decoder.Decode(&head); err != nil {
		return nil, err
	}
	if head.Version != version {
		return nil, fmt.Errorf("it is stored in format %d, and this version of Hailway reads format %d", head.Version, version)
	}
	f := &File{Skipped: head.Skipped, SkippedRows: head.SkippedRows}
	var names []string
	for range head.Places {
		var stored storedPlace
		if err := decoder.Decode(&stored); err != nil {
			return nil, err
		}
		if stored.Names != nil {
			names = stored.Names
		}
		p := &Place{ID: stored.ID, At: events.At(stored.Lon, stored.Lat), Attributes: nearby.NewAttributes(names, stored.Values), given: stored.Given}
		p.At.Node = stored.Node
		f.Places = append(f.Places, p)
	}
	return f, nil
}
