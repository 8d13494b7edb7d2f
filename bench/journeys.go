package main

import (
	"errors"
	"fmt"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
)

// morningTrips are real taxi trips, at the points that their meters recorded.
const morningTrips = "trips/morning-2013-03-01.csv"

// taxiJourney is a trip of a file, on a map.
type taxiJourney struct{ from, to roadindex.Place }

// journeys returns the first n trips of a file that lie on the map, go somewhere, and can be driven.
func (l *lab) journeys(name string, w *roadindex.Weights, n int) ([]taxiJourney, error) {
	var schema table.Schema
	for _, end := range []string{"pickup", "dropoff"} {
		schema.Fields = append(schema.Fields,
			table.Field{Name: end + "_lon", Aliases: []string{end + "_longitude"}},
			table.Field{Name: end + "_lat", Aliases: []string{end + "_latitude"}})
	}
	t, err := table.Open(l.data(name), schema, table.Options{})
	if err != nil {
		return nil, err
	}
	defer t.Close()
	place := func(end string) roadindex.Place {
		lon, lonErr := t.Degrees(t.Column(end + "_lon"))
		lat, latErr := t.Degrees(t.Column(end + "_lat"))
		p, offMap := w.Graph().Snap(roadindex.Point{Lon: lon, Lat: lat})
		if errors.Join(lonErr, latErr, offMap) != nil {
			return roadindex.Place{}
		}
		return p
	}
	var journeys []taxiJourney
	for len(journeys) < n && t.Next() {
		j := taxiJourney{place("pickup"), place("dropoff")}
		if j.from != j.to && w.Time(j.from, j.to) < roadindex.Unreachable {
			journeys = append(journeys, j)
		}
	}
	if t.Err() == nil && len(journeys) < n {
		return nil, fmt.Errorf("%s has %d trips on the map, and %d are needed", name, len(journeys), n)
	}
	return journeys, t.Err()
}
