package dispatch

import (
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	defaultRho = 0.25
	// lastStretch is the longest drive that is left to a commuter who is near their destination and has arrived.
	lastStretch roadindex.Millis = 15_000
	// atTheDoorMeters is so near that the drive does not matter.
	atTheDoorMeters = 15
)

// commute is a commuter's journey as the planner needs it.
type commute struct {
	home   *plan.Stop
	passed roadindex.Place
	budget plan.Instant // what is left, from there
}

// setDestination makes the next state of a vehicle a commuter, if its settings say so. A
// journey goes on for as long as its destination stays.
func (s *State) setDestination(next *events.Vehicle, q events.VehicleSettings) error {
	if q.Rho != nil {
		if err := CheckRho(*q.Rho); err != nil {
			return err
		}
	}
	if q.Destination == nil {
		if q.Rho != nil {
			return events.Invalid("rho limits a commuter's journey, and so needs a destination")
		}
		return nil
	}
	g := s.weights.Graph()
	home, err := locate.Stop(g, "destination", *q.Destination)
	if err != nil {
		return err
	}
	next.Destination, next.Rho = new(s.describePlace(home)), new(orElse(q.Rho, defaultRho))
	v := s.vehicles[next.ID]
	if v == nil || !next.Online {
		return nil
	}
	if v.Destination != nil && locate.Point(*v.Destination) == home.Point() {
		next.Journey = v.Journey
	}
	if s.located(v) && s.weights.Time(v.whereabouts(), home) == roadindex.Unreachable {
		return events.Invalid("there is no way by road from vehicle %q to the destination", v.ID)
	}
	return nil
}

// Observe acts on the positions that Move has taken in: commuters set out, and arrive.
func (s *State) Observe() {
	for _, v := range s.commuting {
		if s.vehicles[v.ID] == v {
			s.followCommuter(v)
		}
	}
	s.commuting = s.commuting[:0]
}

func (s *State) followCommuter(v *vehicle) {
	if v.Destination == nil || !v.Online || !s.located(v) || v.Journey != nil && len(v.Plan) > 0 {
		return
	}
	here, meters := v.whereabouts(), v.whereabouts().Point().MetersTo(locate.Point(*v.Destination))
	if v.Journey != nil && meters > thereMeters {
		return
	}
	next := v.edit()
	switch left := s.weights.Time(here, locate.Restore(s.weights.Graph(), *v.Destination)); {
	case len(v.Plan) == 0 && (meters <= atTheDoorMeters || meters <= thereMeters && left <= lastStretch):
		next.Online, next.Destination, next.Rho, next.Journey = false, nil, nil, nil
	case v.Journey == nil && left < roadindex.Unreachable:
		next.Journey = &events.Journey{Origin: s.describePlace(here), Passed: s.describePlace(here), DirectSeconds: left.Seconds()}
	default:
		return
	}
	s.emit(events.Event{Type: events.VehicleUpdated, Vehicle: next})
	s.releaseUnfit(v)
	s.stir(v)
}

// pass moves the journey in the next state of a vehicle on to a place, at which it stays for a while.
// Between such places a commuter is taken to have driven the fastest way, so that GPS noise does not add up.
func (s *State) pass(next *events.Vehicle, place roadindex.Place, stay time.Duration) {
	if next.Journey == nil || place.IsZero() {
		return
	}
	journey := *next.Journey
	spent := roadindex.Seconds(journey.SpentSeconds + stay.Seconds())
	journey.SpentSeconds = spent.Plus(s.driven(locate.Restore(s.weights.Graph(), journey.Passed), place)).Seconds()
	journey.Passed, next.Journey = s.describePlace(place), &journey
}

// driven returns the time that a vehicle must have taken between two places. If it seems to
// have gone a few metres backwards, or over a road that has closed since, that is no time at all.
func (s *State) driven(from, to roadindex.Place) roadindex.Millis {
	there := s.weights.Time(from, to)
	if there == roadindex.Unreachable || from.Point().MetersTo(to.Point()) < thereMeters && s.weights.Time(to, from) < there {
		return 0
	}
	return there
}

func (s *State) commuteOf(v *vehicle) commute {
	if v.Journey == nil {
		return commute{}
	}
	g, j := s.weights.Graph(), v.Journey
	home := &plan.Stop{Place: locate.Restore(g, *v.Destination)}
	plan.NewErrand(s.weights, "", []*plan.Stop{home})
	limit := roam.Limit(roadindex.Seconds(j.DirectSeconds), *v.Rho)
	return commute{home: home, passed: locate.Restore(g, j.Passed), budget: plan.Instant(limit) - plan.Instant(roadindex.Seconds(j.SpentSeconds))}
}

// headHome has a commuter's plan end at their destination, within what is left of their limit.
func (s *State) headHome(v *vehicle, start *plan.Start) {
	if c := v.schedule.commute; c.home != nil {
		start.Home, start.HomeBy = c.home, start.Ready+c.budget-plan.Instant(s.driven(c.passed, v.whereabouts()))
	}
}
