package simulator

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/simulator/internal/outcome"
	"github.com/hailway/hailway/simulator/internal/trips"
)

// Files name the input of a simulation, and say how to read it. docs/trips.md describes each.
type Files struct {
	Trips, Fleet, Zones         string
	From, To                    string
	Columns, DateOrder, Decimal string
	// TimeZone is that of local hours and days, and of times written with no zone. It may be nil.
	TimeZone *time.Location
	// ActualTraffic is a speeds file of the times that vehicles really drive. Without it, they are the map's.
	ActualTraffic string
}

// Scenario is a map with its trips, and the places at which vehicles start.
type Scenario struct {
	roads  *mapfile.Map
	actual *actualRoads
	files  Files
	trips  []trips.Trip  // in the file's order
	usable []*trips.Trip // in the order of time
	fleet  []roadindex.Place
	notes  []outcome.Setting
}

// Load reads the trips, and the start of as many vehicles as the settings have. The scenario
// also serves any smaller fleet. Only a demo can do without trips.
func Load(roads *mapfile.Map, files Files, settings Settings) (*Scenario, error) {
	s := &Scenario{roads: roads, files: files}
	g := roads.Car().Graph()
	opts := table.Options{Columns: files.Columns, DateOrder: files.DateOrder, Decimal: files.Decimal}
	var err error
	s.actual, err = loadActualRoads(roads.Car(), files.ActualTraffic)
	if err != nil {
		return nil, err
	}
	if files.Fleet != "" {
		if s.fleet, err = trips.ReadFleet(files.Fleet, g, settings.Vehicles, opts); err != nil {
			return nil, err
		}
	}
	if files.Trips == "" {
		return s, nil
	}
	s.trips, err = trips.Read(files.Trips, g, trips.Options{Table: opts, Zones: files.Zones, From: files.From, To: files.To, TimeZone: files.TimeZone, Seed: settings.Seed})
	if err != nil {
		return nil, err
	}
	for i := range s.trips {
		if t := &s.trips[i]; t.Skipped == "" {
			t.Time = t.Time.Truncate(time.Millisecond)
			s.usable = append(s.usable, t)
		}
	}
	slices.SortStableFunc(s.usable, func(a, b *trips.Trip) int { return a.Time.Compare(b.Time) })
	if settings.WarmUp > s.span() {
		return nil, fmt.Errorf("--warm-up is %v, and leaves no request to count: the last comes %v after the first", settings.WarmUp, s.span())
	}
	for rng := settings.random(fleetStream); len(s.fleet) < settings.Vehicles; {
		s.fleet = append(s.fleet, s.usable[rng.IntN(len(s.usable))].Pickup)
	}
	return s, nil
}

// Note adds to the settings that a report lists, for what the simulator itself does not know.
func (s *Scenario) Note(name, value string) {
	s.notes = append(s.notes, outcome.Setting{Name: name, Value: value})
}

// Warnings returns what was doubtful in the files, in words.
func (s *Scenario) Warnings() (warnings []string) {
	if s.actual.unknown > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %d rows name no road of this map, and do not change the actual roads", s.files.ActualTraffic, s.actual.unknown))
	}
	ambiguous := slices.DeleteFunc(slices.Clone(s.usable), func(t *trips.Trip) bool { return !t.AmbiguousTime })
	if len(ambiguous) > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%s: %d trips, such as row %d, have a time that came twice as the clocks went back, and the file's order does not say which is meant; "+
				"the first is taken. Write times with their offsets to settle it", s.files.Trips, len(ambiguous), ambiguous[0].Row))
	}
	return warnings
}

// TimeZone returns the zone of a replay's local hours: the one given, or else the clock that the first request is written in.
func (s *Scenario) TimeZone() *time.Location { return s.Start().Location() }

// liveZone returns the zone of local hours for a simulation that runs now, and not at the time of its trips.
func (s *Scenario) liveZone() *time.Location { return cmp.Or(s.files.TimeZone, time.Local) }

// Start returns the time of the first request.
func (s *Scenario) Start() time.Time { return s.usable[0].Time }

// Requests returns the number of trips that can be replayed.
func (s *Scenario) Requests() int { return len(s.usable) }

func (s *Scenario) span() time.Duration { return s.usable[len(s.usable)-1].Time.Sub(s.Start()) }
