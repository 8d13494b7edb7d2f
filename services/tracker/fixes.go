package tracker

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// clockSkew is how far ahead a device's clock may be.
	clockSkew = time.Minute
	// positionsPerMessage keeps a message of positions well within what NATS carries.
	positionsPerMessage = 4000
)

var (
	errRepeated = errors.New("it repeats the vehicle's last fix")
	errLate     = errors.New("it is older than the vehicle's last fix")
)

// takeFixes moves vehicles, and publishes their positions before it answers.
func (s *Service) takeFixes(c events.Caller, batch events.Fixes) (events.FixesTaken, error) {
	if err := cmp.Or(claim(c, batch.Fixes), s.catchUpFor(batch.Fixes)); err != nil {
		return events.FixesTaken{}, err
	}
	s.learnIfDue()
	s.mu.Lock()
	defer s.mu.Unlock()
	now := s.config.Clock()
	taken := events.FixesTaken{Rejected: []events.RejectedFix{}}
	out := newPositions(s.config.Map.Car().Graph(), len(batch.Fixes))
	for _, m := range s.follow(batch.Fixes, now) {
		if m.err != nil {
			taken.Rejected = append(taken.Rejected, events.RejectedFix{Index: m.index, Reason: m.err.Error()})
			continue
		}
		f := &batch.Fixes[m.index]
		s.take(m, f, now)
		taken.Accepted++
		out.add(m.vehicle, f)
	}
	slices.SortFunc(taken.Rejected, func(a, b events.RejectedFix) int { return a.Index - b.Index })
	s.observer.Fixes(taken)
	return taken, s.publish(out.fixes)
}

// claim checks that the caller may send the fixes. A driver's are of their own vehicle unless they say otherwise.
func claim(c events.Caller, fixes []events.Fix) error {
	if len(fixes) > events.MaxFixes {
		return events.CodeTooManyItems.Errorf("there are %d fixes, and a request may have %d", len(fixes), events.MaxFixes)
	}
	if c.RunsFleet() {
		return nil
	}
	for i := range fixes {
		f := &fixes[i]
		f.Vehicle = cmp.Or(f.Vehicle, c.ID)
		if !c.Drives(f.Vehicle) {
			return events.Forbidden("%v may not report for vehicle %.80q", c, f.Vehicle)
		}
	}
	return nil
}

// catchUpFor waits for the log only if a fix is of a vehicle that may have just been added.
func (s *Service) catchUpFor(fixes []events.Fix) error {
	if s.log.CaughtUp() {
		return nil
	}
	s.mu.Lock()
	unknown := slices.ContainsFunc(fixes, func(f events.Fix) bool { return s.vehicles[f.Vehicle] == nil })
	s.mu.Unlock()
	if unknown {
		return s.catchUp()
	}
	return nil
}

// oldestFirst returns the indexes of fixes in the order of their times, so that a backlog is taken whole.
func oldestFirst(fixes []events.Fix, now time.Time) []int {
	order := make([]int, len(fixes))
	for i := range order {
		order[i] = i
	}
	byTime := func(a, b int) int { return cmp.Or(fixes[a].Time, now).Compare(cmp.Or(fixes[b].Time, now)) }
	if !slices.IsSortedFunc(order, byTime) {
		slices.SortStableFunc(order, byTime)
	}
	return order
}

// take acts on a move.
func (s *Service) take(m move, f *events.Fix, now time.Time) {
	v := m.vehicle
	v.place, v.last = m.place, m.seen
	s.list(v, now)
	s.crossFences(v, f.Accuracy)
	if !v.silent(now) {
		s.expectSilence(v)
	}
}

// date returns the time of a fix, if it is the vehicle's newest.
func (v *vehicle) date(given, now time.Time) (time.Time, error) {
	switch {
	case given.IsZero() && now.Before(v.last.time):
		return v.last.time, nil
	case given.IsZero():
		return now, nil
	case given.Sub(now) > clockSkew:
		return given, fmt.Errorf("it is dated %s, in the future", given.UTC().Format(time.RFC3339))
	case given.Before(v.last.time):
		return given, errLate
	}
	return given, nil
}

// locate puts a vehicle where a fix, taken at the given time, shows that it is.
func (s *Service) locate(v *vehicle, f *events.Fix, seen, now time.Time) error {
	fix, place, err := locate.Fix(s.config.Map.Car().Graph(), f)
	switch {
	case err != nil:
		return err
	case !f.Time.IsZero() && seen.Equal(v.last.time) && fix.Point == v.last.point:
		return errRepeated
	case f.Node != "":
		s.roads.Reset(&v.track, place, seen)
	default:
		if place, err = s.roads.Follow(&v.track, fix); err != nil {
			return err
		}
	}
	v.place, v.last = place, sighting{time: seen, point: fix.Point}
	s.addToTrail(v, fix, seen, now)
	return nil
}

// positions gathers what is to be published of a batch.
type positions struct {
	g       *roadindex.Graph
	fixes   []events.Fix
	numbers []float64 // that the fixes point to
}

func newPositions(g *roadindex.Graph, room int) *positions {
	return &positions{g: g, fixes: make([]events.Fix, 0, room), numbers: make([]float64, 0, 3*room)}
}

func (p *positions) keep(x float64) *float64 {
	p.numbers = append(p.numbers, x)
	return &p.numbers[len(p.numbers)-1]
}

func (p *positions) add(v *vehicle, f *events.Fix) {
	at := v.place.Point()
	position := events.Fix{Vehicle: v.ID, Time: v.last.time, Speed: f.Speed, Accuracy: f.Accuracy, Road: v.place.Code()}
	position.Lon, position.Lat, position.Heading = p.keep(at.Lon), p.keep(at.Lat), f.Heading
	if f.Heading == nil {
		if heading, ok := p.g.Heading(v.place); ok {
			position.Heading = p.keep(math.Round(heading))
		}
	}
	p.fixes = append(p.fixes, position)
}
