package trips

import (
	"errors"
	"fmt"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
)

// ReadFleet returns the start positions in the first n rows of a file. Vehicles
// are numbered by row, so a row that cannot be used is an error, not a gap.
func ReadFleet(path string, g *roadindex.Graph, n int, opts table.Options) ([]roadindex.Place, error) {
	r, header, err := openRows(path, fleetFields, opts)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	start, missing := findPosition(header, "start", "", opts)
	if len(missing) > 0 {
		return nil, header.Missing(missing...)
	}
	places := &locator{graph: g}
	var fleet []roadindex.Place
	for len(fleet) < n && r.Next() {
		if err := r.Broken(); err != nil {
			return nil, err
		}
		place, bad := places.locate(r, start)
		if bad != nil && r.Err() == nil {
			return nil, &table.RowError{File: path, Row: r.Row(), Err: errors.New(bad.detail)}
		}
		fleet = append(fleet, place)
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(fleet) < n {
		return nil, fmt.Errorf("%s: has %d start positions for %d vehicles; lower --vehicles, add rows, or leave out --fleet", path, len(fleet), n)
	}
	return fleet, nil
}
