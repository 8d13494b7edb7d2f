// Package trips reads the demand and the fleet of a replay, and puts them on the
// roads of a map. It knows every era of New York's taxi and for-hire records, as
// CSV and Parquet, and the column names that are usual elsewhere.
package trips

import (
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Options says how to read a file of trips.
type Options struct {
	Table table.Options
	// Zones is the path of the zones' outlines, for files that have zone ids.
	Zones string
	// From and To pick the trips in [From, To). Each is empty, a date and time, or
	// a time of day on the file's first day. As a time of day, To follows From.
	From, To string
	// TimeZone is that of times written with no zone, From and To among them. It may be nil.
	TimeZone *time.Location
	// Seed picks the places inside zones.
	Seed uint64
}

// A Trip is a row of a trip file. If it is skipped, what could not be read is zero.
type Trip struct {
	Row int // from 1, in the file
	// Time is when the ride was asked for, or else when it began. It is given in
	// Options.TimeZone; without that, a time written with no zone is given in UTC.
	Time time.Time
	// AmbiguousTime marks a time that came twice, as the clocks were put back, if nothing
	// in the file says which is meant. It is taken for the first.
	AmbiguousTime   bool
	Duration        time.Duration // as recorded; 0 if not known
	Seats           int
	Pickup, Dropoff roadindex.Place
	Skipped         Reason // "" if the trip is usable
	Detail          string // the full cause of the skip
}

// Read returns every row inside the window, in the file's order, which need not
// be that of time. It holds no other row in memory. A row whose time cannot be
// read is inside no window, unless none is set. Read fails if no row is usable.
func Read(path string, g *roadindex.Graph, opts Options) ([]Trip, error) {
	if err := opts.Table.Validate(); err != nil {
		return nil, err
	}
	places, err := newLocator(g, opts)
	if err != nil {
		return nil, err
	}
	within, err := findWindow(opts, func() (day, error) { return firstDay(path, opts) })
	if err != nil {
		return nil, err
	}
	f, err := openTrips(path, opts)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	var trips []Trip
	var timeErr error // the first
	var repeated repeatedHours
	outside := calendar{}
	for f.Next() {
		at, err := f.requested()
		if err == nil {
			repeated.add(at)
		}
		switch {
		case within.whole(), err == nil && (within.contains(at.earlier) || within.contains(at.later)):
			trips = append(trips, f.trip(at.earlier, err, places))
		case err == nil:
			outside[dayOf(at.earlier)]++
		case timeErr == nil:
			timeErr = err
		}
	}
	if err := f.Err(); err != nil {
		return nil, err
	}
	repeated.settle(trips)
	trips = slices.DeleteFunc(trips, func(t Trip) bool { return t.Skipped != BrokenRow && !within.contains(t.Time) })
	skipStrayDates(trips)

	switch {
	case slices.ContainsFunc(trips, func(t Trip) bool { return t.Skipped == "" }):
		return trips, nil
	case len(trips) > 0:
		return nil, fmt.Errorf("%s: none of its %d trips is usable:%s", path, len(trips), explainSkips(trips))
	case len(outside) > 0:
		first, last := outside.mainSpan()
		return nil, fmt.Errorf("%s: has no trips %s; its dates run from %s to %s, so change --from and --to", path, within, first, last)
	case timeErr != nil:
		return nil, fmt.Errorf("%w; no row has a time that can be read", timeErr)
	}
	return nil, fmt.Errorf("%s: has a header but no trips", path)
}

// trip returns the current row, given the outcome of reading its time.
func (f *tripFile) trip(at time.Time, timeErr error, places *locator) Trip {
	trip := Trip{Row: f.Row(), Seats: 1}
	skip := func(reason Reason, detail string) Trip {
		trip.Skipped, trip.Detail = reason, detail
		return trip
	}
	if err := f.Broken(); err != nil {
		return skip(BrokenRow, table.Cause(err))
	}
	if timeErr != nil {
		return skip(BadTime, table.Cause(timeErr))
	}
	trip.Time, trip.Duration = at, f.recordedDuration()
	var err error
	if trip.Seats, err = f.seats(); err != nil {
		return skip(BadSeats, table.Cause(err))
	}
	var bad *fault
	places.startRow(trip.Row)
	trip.Pickup, bad = places.locate(f, f.pickup)
	if bad == nil {
		trip.Dropoff, bad = places.locate(f, f.dropoff)
	}
	if bad != nil {
		return skip(bad.reason, bad.detail)
	}
	return trip
}

func skipStrayDates(trips []Trip) {
	days := calendar{}
	for _, trip := range trips {
		if trip.Skipped != BrokenRow && trip.Skipped != BadTime {
			days[dayOf(trip.Time)]++
		}
	}
	first, last := days.mainSpan()
	for i, trip := range trips {
		if d := dayOf(trip.Time); trip.Skipped == "" && (d < first || d > last) {
			trips[i].Skipped = StrayDate
			trips[i].Detail = fmt.Sprintf("is dated %s, and the rest run from %s to %s", d, first, last)
		}
	}
}
