package matcher

import (
	"context"
	"errors"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/archive"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

const (
	// A checkpoint is due after so many events, or as many as the last had jobs; or after so long.
	checkpointEvents = 20_000
	checkpointEvery  = 10 * time.Minute
	checkpointRetry  = 10 * time.Second
	// keptSpans is how many spans between checkpoints the dispatch log keeps, for streams to resume from.
	keptSpans = 6
)

// checkpoint is a record of the checkpoints' log.
type checkpoint struct {
	Through uint64   `json:"through"` // the sequence of the dispatch log whose state it is
	Earlier []uint64 `json:"earlier"` // the same of those before it, the oldest first
	records.Checkpoint
}

// checkpoints bound the time to start, the memory and the disk.
type checkpoints struct {
	log     *bus.Log // nil in a simulation, which stores none
	loaded  uint64   // where that log began at the start
	spans   []uint64
	jobs    int       // in the last
	last    time.Time // when that was begun
	retryAt time.Time
	writing bool
}

// read brings the state, and the archive, up to what is stored. It begins at the newest checkpoint.
func (s *Service) read(ctx context.Context) (err error) {
	c := s.config
	if s.store.log == nil {
		if err := s.load(ctx); err != nil {
			return err
		}
	}
	if c.Keep == 0 {
		return s.store.catchUp(ctx)
	}
	if s.archive == nil {
		if s.archive, err = archive.Open(ctx, c.Conn, c.Region, c.Keep); err != nil {
			return err
		}
	}
	first, _, err := s.store.log.Span(ctx)
	if err != nil {
		return err
	}
	if first > s.store.applied+1 {
		return errors.New("the dispatch log begins after its last checkpoint; restore a backup")
	}
	return errors.Join(s.archive.Refresh(ctx), s.store.catchUp(ctx))
}

// load opens the logs, and gives the state that of the newest checkpoint, if there is one. If it fails, it has not.
func (s *Service) load(ctx context.Context) error {
	log, err := bus.OpenLog(ctx, s.config.Conn, s.config.Region, events.DispatchLog)
	if err != nil {
		return err
	}
	var c checkpoint
	cs := &s.checkpoints
	if s.config.Keep > 0 {
		if cs.log, err = bus.OpenLog(ctx, s.config.Conn, s.config.Region, events.CheckpointLog); err != nil {
			return err
		}
		if cs.loaded, _, err = cs.log.Span(ctx); err != nil {
			return err
		}
		if err := cs.log.UnpackLast(ctx, &c); err != nil {
			return err
		}
		cs.spans = append(c.Earlier, c.Through) //nolint:gocritic // c is ours
	}
	s.core.Load(c.Checkpoint)
	s.store = store{log: log, core: s.core, applied: c.Through}
	return nil
}

// hasNewerCheckpoint reports whether one has been stored since load.
func (s *Service) hasNewerCheckpoint(ctx context.Context) (bool, error) {
	if s.checkpoints.log == nil {
		return false, nil
	}
	first, _, err := s.checkpoints.log.Span(ctx)
	return first != s.checkpoints.loaded, err
}

// checkpoint begins one, if it is due. Jobs that have ended leave the memory once it is stored.
func (s *Service) checkpoint() {
	cs, now := &s.checkpoints, s.now()
	if cs.last.IsZero() {
		cs.last = now
	}
	due := s.store.events >= max(checkpointEvents, cs.jobs) || now.Sub(cs.last) >= checkpointEvery
	if !due || cs.writing || s.store.unsure || now.Before(cs.retryAt) {
		return
	}
	c, count := checkpoint{Through: s.store.applied, Earlier: cs.spans[max(0, len(cs.spans)-keptSpans):]}, s.store.events
	var retiring []records.Record
	c.Checkpoint, retiring = s.core.Checkpoint()
	finish := func() {
		s.core.Retire(retiring)
		s.store.events -= count
		cs.last, cs.jobs, cs.spans = now, len(c.Jobs), append(c.Earlier, c.Through) //nolint:gocritic // c is done with
	}
	if s.archive == nil {
		finish()
		return
	}
	cs.writing = true
	s.inBackground(func() func() {
		err := s.write(c, retiring, now, count > 0)
		return func() {
			cs.writing = false
			if err != nil {
				s.config.Logger.Warn("a checkpoint could not be stored", "error", err)
				cs.retryAt = s.now().Add(checkpointRetry)
			} else {
				finish()
			}
		}
	})
}

// write stores the retiring jobs before the checkpoint that lacks them, and that before it drops anything.
func (s *Service) write(c checkpoint, retiring []records.Record, now time.Time, changed bool) error {
	ctx, cancel := context.WithTimeout(s.ctx, 5*time.Minute)
	defer cancel()
	if err := errors.Join(s.archive.Expire(ctx, now), s.archive.Add(ctx, retiring)); err != nil || !changed && len(retiring) == 0 {
		return err
	}
	data, err := bus.Pack(c)
	if err != nil {
		return err
	}
	_, end, err := s.checkpoints.log.Span(ctx)
	if err != nil {
		return err
	}
	if !s.leads() { // and if it is deposed from here on, it cannot append after its successor
		return errDeposed
	}
	if _, err = s.checkpoints.log.Append(ctx, end, data); err == nil {
		err = s.checkpoints.log.DropBefore(ctx, end+1)
	}
	if err == nil && len(c.Earlier) == keptSpans && c.Earlier[0] > 0 {
		err = s.store.log.DropBefore(ctx, c.Earlier[0]) // its last message stays, to show that none is missing
	}
	return err
}
