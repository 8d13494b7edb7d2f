package tracker

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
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
	work
}

type vehicle struct {
	profile
	id    cknn.ID
	place roadindex.Place // zero before the first fix
	last  sighting
	saved time.Time // of the position that Redis has
	track mapmatch.Follower
	trail trail
	// inside lists the fences that it is in: as the log has them, until this tracker has seen it cross one.
	inside  []string
	tracked bool
}

// sighting is a fix as it came, in the tracker's own memory.
type sighting struct {
	time  time.Time
	point roadindex.Point
}

func (v *vehicle) silent(now time.Time) bool { return now.Sub(v.last.time) > events.Silence }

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
	for _, p := range c.Vehicles {
		s.update(p)
		s.noteStops(&event{Vehicle: &p})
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
		if e.Vehicle != nil {
			s.update(*e.Vehicle)
		}
	}
	return nil
}

func (s *Service) update(p profile) {
	v := s.vehicles[p.ID]
	if v == nil {
		v = &vehicle{id: cknn.ID(len(s.fleet))}
		s.vehicles[p.ID], s.fleet = v, append(s.fleet, v)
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

// list puts a vehicle among those that can be found, or takes it out.
func (s *Service) list(v *vehicle, now time.Time) {
	if v.Online && !v.silent(now) {
		s.monitor.Put(v.id, v.place)
	} else {
		s.monitor.Remove(v.id)
	}
}
