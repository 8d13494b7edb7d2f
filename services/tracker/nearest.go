package tracker

import (
	"slices"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

func (s *Service) nearest(_ events.Caller, q events.NearestQuery) (events.NearestVehicles, error) {
	query, err := s.query(q.VehicleFilter, nil)
	if err != nil {
		return events.NearestVehicles{}, err
	}
	if query.To, err = locate.Anywhere(s.config.Map.Car().Graph(), "to", q.To); err != nil {
		return events.NearestVehicles{}, err
	}
	if err := s.catchUp(); err != nil {
		return events.NearestVehicles{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refresh()
	return events.NearestVehicles{Vehicles: s.name(s.monitor.Nearest(nil, query))}, nil
}

// query returns the search that a filter asks for, which leaves out one vehicle if that is given.
func (s *Service) query(f events.VehicleFilter, except *vehicle) (cknn.Query, error) {
	k, within, err := locate.Limits(f.K, f.WithinSeconds)
	if err != nil {
		return cknn.Query{}, err
	}
	if f.MinSeats < 0 {
		return cknn.Query{}, events.Invalid("min_seats cannot be negative")
	}
	q := cknn.Query{K: k, Within: max(within, 1), Toward: f.Toward}
	if within == roadindex.Unreachable {
		q.Within = 0
	}
	if len(f.Tags) > 0 || f.MinSeats > 0 || except != nil {
		q.Filter = func(id cknn.ID) bool {
			v := s.fleet[id]
			lacks := func(tag string) bool { return !slices.Contains(v.Tags, tag) }
			return v != except && v.FreeSeats >= f.MinSeats && !slices.ContainsFunc(f.Tags, lacks)
		}
	}
	return q, nil
}

// refresh brings the monitor to the present traffic, and takes out the vehicles that have fallen silent.
func (s *Service) refresh() {
	s.monitor.SetWeights(s.config.Map.Car().Weights())
	now := s.config.Clock()
	if !now.After(s.firstSilence) {
		return
	}
	s.firstSilence = now.Add(s.config.Silence)
	for _, v := range s.fleet {
		if s.silent(v, now) {
			s.monitor.Remove(v.id)
		} else {
			s.expectSilence(v)
		}
	}
}

// expectSilence has refresh look at the fleet again by the time that a vehicle could fall silent.
func (s *Service) expectSilence(v *vehicle) {
	if at := v.alive.Add(s.config.Silence); at.Before(s.firstSilence) {
		s.firstSilence = at
	}
}

func (s *Service) name(neighbors []cknn.Neighbor) []events.NearVehicle {
	named := make([]events.NearVehicle, len(neighbors))
	for i, n := range neighbors {
		named[i] = events.NearVehicle{ID: s.fleet[n.ID].ID, Seconds: n.Time.Seconds()}
	}
	return named
}
