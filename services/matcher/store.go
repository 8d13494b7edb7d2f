package matcher

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
)

const logTimeout = 5 * time.Second

// store keeps a state equal to what its log holds.
type store struct {
	log     *bus.Log
	state   *dispatch.State
	applied uint64 // the end of the last record applied
	end     uint64 // of the log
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
			s.state.Apply(e)
		}
		s.applied = record.Last
		return nil
	})
	s.unsure = err != nil
	return err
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
	journal := slices.Clone(s.state.Journal())
	if len(journal) == 0 {
		return nil, nil
	}
	if err := s.append(journal); err != nil {
		s.state.Rollback()
		s.unsure = true
		return nil, err
	}
	s.state.Commit()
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
		s.applied, s.end = end, end
	}
	return err
}
