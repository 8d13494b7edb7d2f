package tracker

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/hailway/hailway/internal/formats/polygon"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
)

const maxFences = 10_000

type fence struct {
	id       string
	geometry json.RawMessage
	shape    *polygon.Shape
}

// fenceChange is a record of the fences' log.
type fenceChange struct {
	Reset  bool           `json:"reset,omitempty"`
	Put    []events.Fence `json:"put,omitempty"`
	Delete string         `json:"delete,omitempty"`
}

func newFence(f events.Fence) (*fence, error) {
	parts, err := locate.Polygons(f.Geometry)
	if err != nil {
		return nil, err
	}
	shape, err := polygon.New(parts...)
	if err != nil {
		return nil, events.Invalid("%v", err)
	}
	return &fence{id: f.ID, geometry: f.Geometry, shape: shape}, nil
}

func (s *Service) putFence(c events.Caller, q events.Fence) (events.Fence, error) {
	if err := events.CheckID("a fence's id", q.ID); err != nil {
		return events.Fence{}, err
	}
	f, err := newFence(q)
	if err != nil {
		return events.Fence{}, err
	}
	if err := locate.Overlaps(s.config.Map.Car().Graph(), "the fence", f.shape.Bound()); err != nil {
		return events.Fence{}, err
	}
	err = s.changeFences(func() (fenceChange, error) {
		if s.fences[q.ID] == nil && len(s.fences) >= maxFences {
			return fenceChange{}, events.CodeLimitReached.Errorf("there are %d fences, which is the most", maxFences)
		}
		return fenceChange{Put: []events.Fence{{ID: q.ID, Geometry: q.Geometry}}}, nil
	})
	if err != nil {
		return events.Fence{}, err
	}
	return s.getFence(c, events.Ref{ID: q.ID})
}

func (s *Service) deleteFence(_ events.Caller, ref events.Ref) (events.Empty, error) {
	return events.Empty{}, s.changeFences(func() (fenceChange, error) {
		_, err := s.fence(ref.ID)
		return fenceChange{Delete: ref.ID}, err
	})
}

func (s *Service) changeFences(decide func() (fenceChange, error)) error {
	ctx, cancel := context.WithTimeout(context.Background(), logTimeout)
	defer cancel()
	return s.fenceLog.Change(ctx, func() (fenceChange, error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		return decide()
	})
}

func (s *Service) fence(id string) (*fence, error) {
	if f := s.fences[id]; f != nil {
		return f, nil
	}
	return nil, events.NotFound("there is no fence %.80q", id)
}

func (s *Service) getFence(_ events.Caller, ref events.Ref) (events.Fence, error) {
	if err := s.log.SyncWithin(logTimeout); err != nil { // a vehicle may just have been deleted
		return events.Fence{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	f, err := s.fence(ref.ID)
	if err != nil {
		return events.Fence{}, err
	}
	shown := events.Fence{ID: f.id, Geometry: f.geometry}
	for _, v := range s.fleet {
		if slices.Contains(v.inside, f.id) {
			shown.Vehicles = append(shown.Vehicles, v.ID)
		}
	}
	return shown, nil
}

func (s *Service) listFences(events.Caller, events.Empty) (events.FenceList, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	list := events.FenceList{Fences: []events.Fence{}}
	for _, id := range slices.Sorted(maps.Keys(s.fences)) {
		list.Fences = append(list.Fences, events.Fence{ID: id})
	}
	return list, nil
}

// fenceBook is the tracker as the ledger of its fences sees it.
type fenceBook struct{ *Service }

func (b fenceBook) Apply(c fenceChange) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if c.Reset {
		clear(b.fences)
	}
	for _, stored := range c.Put {
		if f, err := newFence(stored); err != nil {
			b.config.Logger.Error("a stored fence cannot be used", "fence", stored.ID, "error", err)
		} else {
			b.fences[f.id] = f
		}
	}
	delete(b.fences, c.Delete)
	b.fenceGrid = nil
	if c.Delete != "" {
		for _, v := range b.fleet {
			b.forgetRemovedFences(v)
		}
	}
}

func (b fenceBook) Checkpoint() fenceChange {
	b.mu.Lock()
	defer b.mu.Unlock()
	c := fenceChange{Reset: true}
	for _, f := range b.fences {
		c.Put = append(c.Put, events.Fence{ID: f.id, Geometry: f.geometry})
	}
	return c
}
