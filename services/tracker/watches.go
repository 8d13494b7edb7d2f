package tracker

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

const maxWatches = 50_000

type watch struct {
	events.Watch // as last published

	standing *cknn.Watch
	follows  *vehicle
	at       roadindex.Place
	wanted   time.Time // when somebody last asked for it
}

// watches are the standing queries. They live in memory alone, for as long as somebody asks.
type watches struct {
	byID       map[string]*watch
	byStanding map[*cknn.Watch]*watch
	following  []*watch
}

func (s *Service) startWatch(_ events.Caller, q events.WatchRequest) (events.Watch, error) {
	if (q.To == nil) == (q.Follow == "") {
		return events.Watch{}, events.Invalid("a watch needs either to or follow")
	}
	if err := s.catchUp(); err != nil {
		return events.Watch{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.watches.byID) >= maxWatches {
		return events.Watch{}, events.CodeTooManyOpen.Errorf("there are %d watches, which is the most", maxWatches)
	}
	w := &watch{follows: s.vehicles[q.Follow], wanted: s.config.Clock()}
	query, err := s.query(q.VehicleFilter, w.follows)
	switch {
	case err != nil:
	case q.To != nil:
		w.at, err = locate.Anywhere(s.config.Map.Car().Graph(), "to", *q.To)
	case w.follows == nil:
		err = events.NotFound("there is no vehicle %.80q to follow", q.Follow)
	default:
		w.at = s.whereToMeet(w.follows)
		s.watches.following = append(s.watches.following, w)
	}
	if err != nil {
		return events.Watch{}, err
	}
	s.refresh()
	query.To = w.at
	w.standing = s.monitor.Watch(query)
	w.Watch = events.Watch{ID: uuid.Must(uuid.NewV7()).String(), Version: 1, Vehicles: s.name(w.standing.Answer())}
	s.watches.byID[w.ID], s.watches.byStanding[w.standing] = w, w
	return w.Watch, nil
}

// whereToMeet returns the place of a followed vehicle, or nowhere while it is silent.
func (s *Service) whereToMeet(v *vehicle) roadindex.Place {
	if s.silent(v, s.config.Clock()) {
		return roadindex.Place{}
	}
	return s.config.Map.Car().Graph().Undirected(v.place)
}

// getWatch returns a watch as it is now, and keeps it from lapsing.
func (s *Service) getWatch(_ events.Caller, ref events.Ref) (events.Watch, error) {
	if err := s.catchUp(); err != nil {
		return events.Watch{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	w, err := s.watch(ref.ID)
	if err != nil {
		return events.Watch{}, err
	}
	w.wanted = s.config.Clock()
	s.updateWatches()
	return w.Watch, nil
}

func (s *Service) deleteWatch(_ events.Caller, ref events.Ref) (events.Empty, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	w, err := s.watch(ref.ID)
	if err == nil {
		s.endWatch(w)
	}
	return events.Empty{}, err
}

func (s *Service) watch(id string) (*watch, error) {
	if w := s.watches.byID[id]; w != nil && !s.lapsed(w) {
		return w, nil
	}
	return nil, events.NotFound("there is no watch %.80q; one lapses %v after it was last asked for", id, events.WatchLease)
}

func (s *Service) lapsed(w *watch) bool { return s.config.Clock().Sub(w.wanted) > events.WatchLease }

func (s *Service) endWatch(w *watch) {
	w.standing.Stop()
	delete(s.watches.byID, w.ID)
	delete(s.watches.byStanding, w.standing)
	if w.follows != nil {
		s.watches.following = slices.DeleteFunc(s.watches.following, func(other *watch) bool { return other == w })
	}
	w.Ended = true
	s.announce(w, []events.NearVehicle{})
}

// dropFromWatches ends the watches that follow a vehicle which has left the monitor. The others
// are told at once, as they would see no change if the next vehicle took both its number and its rank.
func (s *Service) dropFromWatches(v *vehicle) {
	for _, w := range slices.Clone(s.watches.following) {
		if w.follows == v {
			s.endWatch(w)
		}
	}
	if len(s.watches.byID) > 0 {
		s.updateWatches()
	}
}

// updateWatches brings the watches up to date, and publishes those that have changed.
func (s *Service) updateWatches() {
	s.refresh()
	for _, w := range s.watches.following {
		if at := s.whereToMeet(w.follows); at != w.at {
			w.at = at
			w.standing.Move(at)
		}
	}
	for _, standing := range s.monitor.Round() {
		s.announce(s.watches.byStanding[standing], s.name(standing.Answer()))
	}
}

func (s *Service) announce(w *watch, vehicles []events.NearVehicle) {
	w.Version, w.Vehicles = w.Version+1, vehicles
	if err := bus.Publish(s.config.Conn, s.config.Region.Watch(w.ID), w.Watch); err != nil {
		s.config.Logger.Warn("a watch was not published", "error", err)
	}
}

// tendWatches ends the watches that nobody wants, and updates the others.
func (s *Service) tendWatches() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.watches.byID) == 0 {
		return
	}
	for _, w := range s.watches.byID {
		if s.lapsed(w) {
			s.endWatch(w)
		}
	}
	s.updateWatches()
}
