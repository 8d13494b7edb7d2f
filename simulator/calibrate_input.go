package simulator

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/speeds/evidence"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
	"github.com/hailway/hailway/simulator/internal/trips"
)

const (
	// roundTripMeters is how near its start a trip may end and be taken for a round trip, or
	// for a meter run by mistake. GPS errs by about as much.
	roundTripMeters = 50
	// fewestTrips can at least tell how slow a city is as a whole. More than mostTrips add
	// little but time and memory.
	fewestTrips, mostTrips = 10, 200_000
	// A track that is more than mostDetour times as long as the route between its ends is a round
	// of several stops, and its duration is not that of one journey.
	mostDetour = 1.5
)

// recordings are what a calibration learns from.
type recordings struct {
	trips  []speeds.Trip
	tracks []evidence.Track // the earliest first
}

// start returns the time of some recording, on the clock that its file is written in.
func (r recordings) start() time.Time {
	if len(r.trips) > 0 {
		return r.trips[0].Start
	}
	return r.tracks[0].Fixes[0].Time
}

// read returns a scenario's trips and the tracks of a file, if it names one, and counts what it leaves out.
func (c *Calibration) read(s *Scenario, path string) (all recordings, err error) {
	f := s.files
	if f.Trips == "" && path == "" {
		return all, errors.New("there are neither trips nor tracks to learn from")
	}
	if f.Trips != "" {
		if all.trips, err = c.timedTrips(s); err != nil {
			return all, err
		}
	}
	if path == "" {
		return all, nil
	}
	tracks, skipped, err := trips.ReadTracks(path, trips.Options{
		Table: table.Options{Columns: f.Columns, DateOrder: f.DateOrder, Decimal: f.Decimal}, From: f.From, To: f.To, TimeZone: f.TimeZone,
	})
	for _, t := range tracks {
		all.tracks = append(all.tracks, evidence.Track(t))
	}
	for reason, rows := range skipped {
		c.leftOut["rows of tracks, "+string(reason)] = rows
	}
	return all, err
}

// timedTrips returns the trips whose duration says something about the roads, and counts the others.
func (c *Calibration) timedTrips(s *Scenario) ([]speeds.Trip, error) {
	var timed []speeds.Trip
	anyDuration := false
	for _, t := range s.trips {
		anyDuration = anyDuration || t.Duration > 0
		trip := speeds.Trip{From: t.Pickup, To: t.Dropoff, Start: t.Time, Took: t.Duration}
		reason := string(t.Skipped)
		if reason == "" {
			reason = uselessTrip(c.index.Weights(), trip)
		}
		if reason == "" {
			timed = append(timed, trip)
		} else {
			c.leftOut[reason]++
		}
	}
	switch {
	case !anyDuration:
		return nil, fmt.Errorf("%s: no trip has a duration to learn from; it needs a dropoff time or a duration in seconds, "+
			"and if it has one under another name, pass --columns dropoff_time=NAME or --columns duration_seconds=NAME", s.files.Trips)
	case len(timed) < fewestTrips:
		return nil, fmt.Errorf("%s: only %d of its %d trips can be learnt from, and %d are needed; pass more trips, or widen --from and --to%s",
			s.files.Trips, len(timed), len(s.trips), fewestTrips, c.listLeftOut())
	}
	return timed, nil
}

// uselessTrip returns why a trip's duration says nothing about the roads, or "".
func uselessTrip(w *roadindex.Weights, t speeds.Trip) string {
	switch {
	case t.Took <= 0:
		return "no duration"
	case t.From.Point().MetersTo(t.To.Point()) < roundTripMeters:
		return "ends where it starts"
	case w.Time(t.From, t.To) == roadindex.Unreachable:
		return "no way by road"
	}
	return ""
}

// journeys returns the trips, and each track as a trip from its first fix to its last, unless it
// is more than detour times as long as the route between them.
func (r recordings) journeys(w *roadindex.Weights, detour float64) []speeds.Trip {
	journeys := slices.Clone(r.trips)
	for _, track := range r.tracks {
		first, last := track.Fixes[0], track.Fixes[len(track.Fixes)-1]
		from, fromErr := w.Graph().Snap(first.Point)
		to, toErr := w.Graph().Snap(last.Point)
		trip := speeds.Trip{From: from, To: to, Start: first.Time, Took: last.Time.Sub(first.Time)}
		if fromErr != nil || toErr != nil || uselessTrip(w, trip) != "" {
			continue
		}
		if route, err := w.Route(from, to); err == nil && trackMeters(track.Fixes) <= detour*route.Meters {
			journeys = append(journeys, trip)
		}
	}
	return journeys
}

// trackMeters returns the length of a track, without what noise adds between near fixes.
func trackMeters(fixes []mapmatch.Fix) (meters float64) {
	last := fixes[0].Point
	for _, f := range fixes {
		if step := last.MetersTo(f.Point); step >= roundTripMeters {
			meters, last = meters+step, f.Point
		}
	}
	return meters
}
