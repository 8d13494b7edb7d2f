package matcher

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/core"
)

const logTimeout = 3 * time.Second

// store keeps a core equal to what its log holds.
type store struct {
	log     *bus.Log
	core    *core.Core
	applied uint64 // the end of the last record applied
	end     uint64 // of the log
	events  int    // since the last checkpoint
	unsure  bool   // an append failed, and may have been stored all the same
}

// catchUp applies the records that the state lacks.
func (s *store) catchUp(ctx context.Context) (err error) {
	s.end, err = s.log.Read(ctx, s.applied, func(record bus.Record) error {
		var stored []events.Event
		if err := bus.Decode(record.Data, &stored); err != nil {
			return err
		}
		for _, e := range stored {
			s.core.Apply(e)
		}
		s.applied, s.events = record.Last, s.events+len(stored)
		return nil
	})
	s.unsure = err != nil
	return err
}

// fence appends a record of no events, after which no append of an earlier leader can succeed.
func (s *store) fence(ctx context.Context) error {
	for {
		if err := s.append([]events.Event{}); !errors.Is(err, bus.ErrBehind) {
			return err
		}
		if err := s.catchUp(ctx); err != nil {
			return err
		}
	}
}

// transact runs decide, and returns the events that it caused once they are stored.
func (s *store) transact(decide func()) ([]events.Event, error) {
	if s.unsure {
		ctx, cancel := context.WithTimeout(context.Background(), logTimeout)
		defer cancel()
		if err := s.catchUp(ctx); err != nil {
			return nil, err
		}
	}
	decide()
	journal := slices.Clone(s.core.Journal())
	if len(journal) == 0 {
		return nil, nil
	}
	if err := s.append(journal); err != nil {
		s.core.Rollback()
		s.unsure = true
		return nil, err
	}
	s.core.Commit()
	return journal, nil
}

func (s *store) append(journal []events.Event) error {
	data, err := bus.Encode(journal)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), logTimeout)
	defer cancel()
	end, err := s.log.Append(ctx, s.end, data)
	if err == nil {
		s.applied, s.end, s.events = end, end, s.events+len(journal)
	}
	return err
}
