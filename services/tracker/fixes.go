package tracker

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// nodeMeters is the accuracy of a position by node, which is exact whatever its fix claims.
	nodeMeters = 0.01
	// positionsPerMessage keeps a message of positions well within what NATS carries.
	positionsPerMessage = 4000
	// briefWait is ample for a record that has been announced to arrive.
	briefWait = 20 * time.Millisecond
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
		if m.err == nil {
			taken.Accepted++
			s.take(m, now)
			s.crossFences(m.vehicle)
			out.add(m.vehicle, &batch.Fixes[m.index])
			continue
		}
		rejected := events.RejectedFix{Index: m.index, Reason: m.err.Error(), SignOfLife: !m.alive.IsZero()}
		taken.Rejected = append(taken.Rejected, rejected)
		if rejected.SignOfLife {
			s.take(m, now)
			out.addAgain(m.vehicle)
		}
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

// catchUpFor waits for the log if a fix is of a vehicle that may have just been added. For one that may
// have just been deleted it waits only a moment, and asks no cluster, so that fixes outlast trouble with the log.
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
	if !bus.Clustered(s.config.Conn) {
		_ = s.log.SyncWithin(briefWait)
	}
	return nil
}

// take acts on a move, or a sign of life.
func (s *Service) take(m move, now time.Time) {
	v := m.vehicle
	v.place, v.last, v.alive, v.unsaved = m.place, m.seen, later(v.alive, m.alive), true
	s.list(v, now)
	if !s.silent(v, now) {
		s.expectSilence(v)
	}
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

// addAgain adds a vehicle that no fix has moved, and whose speed is therefore unknown.
func (p *positions) addAgain(v *vehicle) {
	var f events.Fix
	if v.last.accuracy > 0 {
		f.Accuracy = p.keep(v.last.accuracy)
	}
	if v.last.hasHeading {
		f.Heading = p.keep(v.last.heading)
	}
	p.add(v, &f)
}

// add adds a vehicle that a fix has moved. Its time is that of its last sign of life, which a late fix does not put back.
func (p *positions) add(v *vehicle, f *events.Fix) {
	at := v.place.Point()
	position := events.Fix{Vehicle: v.ID, Time: v.alive, Speed: f.Speed, Accuracy: f.Accuracy, Road: v.place.Code()}
	position.Lon, position.Lat, position.Heading = p.keep(at.Lon), p.keep(at.Lat), f.Heading
	if f.Heading == nil {
		if heading, ok := p.g.Heading(v.place); ok {
			position.Heading = p.keep(math.Round(heading))
		}
	}
	if f.Node != "" {
		position.Accuracy = p.keep(nodeMeters)
	}
	if v.clock.offset != 0 {
		position.ClockOffsetSeconds = p.keep(math.Round(v.clock.offset.Seconds()))
	}
	p.fixes = append(p.fixes, position)
}
