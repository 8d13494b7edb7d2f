package tracker

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/speeds/evidence"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// profile is what the tracker reads of an events.Vehicle.
type profile struct {
	ID        string   `json:"id"`
	FreeSeats int      `json:"free_seats"`
	Tags      []string `json:"tags"`
	Online    bool     `json:"online"`
	Fences    []string `json:"fences"`
	Removed   bool     `json:"removed"`
	work
}

type vehicle struct {
	profile
	whereabouts
	id    cknn.ID
	trail trail
}

// whereabouts is all that a vehicle's fixes have told.
type whereabouts struct {
	place roadindex.Place // zero before the first fix
	last  sighting        // that put it there
	// outweighed is the latest fix since then, if that was too coarse to move it. Its repeats are signs of life too.
	outweighed sighting
	// justSighted is set once the request in hand has brought either, as a repeat within a request shows no later life.
	justSighted bool
	alive       time.Time // its last sign of life
	unsaved     bool      // Redis lacks some of this
	clock       deviceClock
	track       mapmatch.Follower
	// inside lists the fences that it is in: as the log has them, until this tracker has seen it cross one.
	inside  []string
	tracked bool
}

func (s *Service) silent(v *vehicle, now time.Time) bool { return now.Sub(v.alive) > s.config.Silence }

// loadCheckpoint takes the fleet from the matcher's last checkpoint, if that is news.
func (s *Service) loadCheckpoint(ctx context.Context) error {
	var c struct {
		Through  uint64    `json:"through"`
		Vehicles []profile `json:"vehicles"`
	}
	if err := s.checkpoints.UnpackLast(ctx, &c); err != nil || c.Through <= s.applied {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	present := make(map[string]bool, len(c.Vehicles))
	for _, p := range c.Vehicles {
		if !p.Removed {
			present[p.ID] = true
			s.update(p)
			s.noteStops(&event{Vehicle: &p})
		}
	}
	for id := range s.vehicles {
		if !present[id] {
			s.remove(id, s.config.Clock())
		}
	}
	s.applied = c.Through
	return nil
}

// apply takes a record of the dispatch log.
func (s *Service) apply(record bus.Record) error {
	if record.First > s.applied+1 { // the log has dropped records that the tracker had yet to read
		ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
		defer cancel()
		if err := s.loadCheckpoint(ctx); err != nil {
			return err
		}
	}
	if record.Last <= s.applied {
		return nil
	}
	s.applied = record.Last
	var stored []event
	if err := bus.Decode(record.Data, &stored); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range stored {
		if s.config.Speeds != nil {
			s.noteStops(&e)
		}
		switch {
		case e.Vehicle == nil:
		case e.Vehicle.Removed:
			s.remove(e.Vehicle.ID, e.Time)
		default:
			s.update(*e.Vehicle)
		}
	}
	return nil
}

func (s *Service) update(p profile) {
	v := s.vehicles[p.ID]
	if v == nil {
		v = s.vacancy()
		s.vehicles[p.ID] = v
	}
	before := v.profile
	v.profile = p
	if !v.tracked {
		v.inside = slices.Clone(p.Fences)
	}
	if p.Online != before.Online || p.FreeSeats != before.FreeSeats || !slices.Equal(p.Tags, before.Tags) {
		s.list(v, s.config.Clock())
		s.monitor.Touch(v.id)
	}
}

// vacancy returns a place in the fleet for a new vehicle.
func (s *Service) vacancy() *vehicle {
	if last := len(s.vacant) - 1; last >= 0 {
		v := s.vacant[last]
		s.vacant = s.vacant[:last]
		return v
	}
	v := &vehicle{id: cknn.ID(len(s.fleet))}
	s.fleet = append(s.fleet, v)
	return v
}

// remove forgets a vehicle that was deleted at some time.
func (s *Service) remove(id string, at time.Time) {
	if s.config.Redis != nil {
		s.deleted[id] = at
	}
	v := s.vehicles[id]
	if v == nil {
		return
	}
	s.monitor.Remove(v.id)
	s.dropFromWatches(v)
	delete(s.vehicles, id)
	v.profile, v.whereabouts = profile{}, whereabouts{}
	s.vacant = append(s.vacant, v)
	v.trail.mu.Lock()
	defer v.trail.mu.Unlock()
	v.trail.Trail = evidence.Trail{}
}

// list puts a vehicle among those that can be found, or takes it out.
func (s *Service) list(v *vehicle, now time.Time) {
	if v.Online && !s.silent(v, now) {
		s.monitor.Put(v.id, v.place)
	} else {
		s.monitor.Remove(v.id)
	}
}
