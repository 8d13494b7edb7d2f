package bus

import (
	"context"
	"log/slog"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

// Book is a state that changes of type C make. A Ledger calls its methods one at a time.
type Book[C any] interface {
	// Apply makes a stored change, and may keep it.
	Apply(change C)
	// Checkpoint returns a change that makes the present state of any other.
	Checkpoint() C
}

// minGarbage is how many bytes of changes a ledger takes before a checkpoint is worth its cost.
const minGarbage = 4 << 20

// Ledger keeps a Book in a log to which every replica appends, and which all follow. Once the
// changes outweigh the last checkpoint, it stores a new one and drops all that came before.
type Ledger[C any] struct {
	*Follower
	logger  *slog.Logger
	writing sync.Mutex

	mu         sync.Mutex
	book       Book[C]
	last       uint64 // the sequence applied
	incomplete bool   // records were dropped before it could read them
	checkpoint uint64 // where the last one begins
	keptBytes  int    // in it
	sinceBytes int    // after it
}

// entry is a record of a ledger.
type entry[C any] struct {
	Change     C    `json:"change"`
	Checkpoint bool `json:"checkpoint,omitempty"`
}

// OpenLedger applies all that a log holds to a book, and follows it until Stop.
func OpenLedger[C any](ctx context.Context, conn *nats.Conn, region events.Region, name string, book Book[C], logger *slog.Logger) (*Ledger[C], error) {
	log, err := OpenLog(ctx, conn, region, name)
	if err != nil {
		return nil, err
	}
	l := &Ledger[C]{book: book, logger: logger}
	if l.Follower, err = log.Follow(ctx, 0, l.apply); err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Ledger[C]) apply(record Record) error {
	var e entry[C]
	if err := Decode(record.Data, &e); err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.incomplete = l.incomplete || record.First != l.last+1
	l.last = record.Last
	if !e.Checkpoint {
		l.sinceBytes += len(record.Data)
		l.book.Apply(e.Change)
		return nil
	}
	if l.incomplete { // or else it holds nothing new
		l.book.Apply(e.Change)
	}
	l.checkpoint, l.keptBytes, l.sinceBytes, l.incomplete = record.First, len(record.Data), 0, false
	return nil
}

// Change stores the change that decide returns, and waits until the book has it. The
// book is up to date when decide is called, which happens again if another replica gets in first.
func (l *Ledger[C]) Change(ctx context.Context, decide func() (C, error)) error {
	l.writing.Lock()
	defer l.writing.Unlock()
	err := l.Append(ctx, func() ([]byte, error) {
		change, err := decide()
		if err != nil {
			return nil, err
		}
		return Encode(entry[C]{Change: change})
	})
	if err == nil {
		if err := l.compact(ctx); err != nil {
			l.logger.Warn("a log could not be compacted", "log", l.log.stream, "error", err)
		}
	}
	return err
}

func (l *Ledger[C]) compact(ctx context.Context) error {
	stored := false
	err := l.Append(ctx, func() ([]byte, error) {
		l.mu.Lock()
		defer l.mu.Unlock()
		stored = l.sinceBytes > max(minGarbage, 2*l.keptBytes)
		if !stored {
			return nil, nil
		}
		return Encode(entry[C]{Change: l.book.Checkpoint(), Checkpoint: true})
	})
	if err != nil || !stored {
		return err
	}
	l.mu.Lock()
	first := l.checkpoint
	l.mu.Unlock()
	return l.log.DropBefore(ctx, first)
}
