package bus

import (
	"bytes"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
)

func sizes(t *testing.T, log *Log) (all []int, end uint64) {
	end = must(log.Read(t.Context(), 0, func(r Record) error {
		all = append(all, len(r.Data))
		return nil
	}))
	return all, end
}

func TestAWriterThatIsBehindCannotAppend(t *testing.T) {
	log := must(OpenLog(t.Context(), connect(startServer(t)), region, "test"))
	must(log.Append(t.Context(), 0, []byte("first")))
	if _, err := log.Append(t.Context(), 0, []byte("stale")); !errors.Is(err, ErrBehind) {
		t.Errorf("the error is %v", err)
	}
	if got, _ := sizes(t, log); len(got) != 1 {
		t.Errorf("the log has %d records", len(got))
	}
}

func TestALargeRecordIsReadWholeOrNotAtAll(t *testing.T) {
	log := must(OpenLog(t.Context(), connect(startServer(t)), region, "test"))
	large := bytes.Repeat([]byte("x"), 5<<19)
	breakOff := func() uint64 {
		part := split(log.subject, large)[0]
		part.Header.Set(formatHeader, format)
		return must(log.js.PublishMsg(t.Context(), part)).Sequence
	}
	must(log.Append(t.Context(), breakOff(), large))
	must(log.Append(t.Context(), breakOff(), []byte("small")))
	last := breakOff()
	if got, end := sizes(t, log); !slices.Equal(got, []int{len(large), 5}) || end != last {
		t.Errorf("records of %v bytes, up to %d", got, end)
	}
}

// tally is a book that counts its changes.
type tally struct {
	mu    sync.Mutex
	count int
}

type recount struct {
	To      int
	Ballast string
}

func (b *tally) Apply(c recount) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.count = c.To
}

func (b *tally) Checkpoint() recount {
	b.mu.Lock()
	defer b.mu.Unlock()
	return recount{To: b.count}
}

func TestReplicasOfALedgerLoseNoChangeAndKeepItsLogShort(t *testing.T) {
	server := startServer(t)
	open := func() (*Ledger[recount], *tally) {
		book := new(tally)
		ledger := must(OpenLedger(t.Context(), connect(server), region, "test", book, slog.Default()))
		t.Cleanup(ledger.Stop)
		return ledger, book
	}
	const replicas, changes = 2, 15
	var running sync.WaitGroup
	for range replicas {
		ledger, book := open()
		running.Go(func() {
			for range changes {
				if err := ledger.Change(t.Context(), func() (recount, error) {
					return recount{To: book.Checkpoint().To + 1, Ballast: strings.Repeat("x", minGarbage/8)}, nil
				}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	running.Wait()
	ledger, book := open()
	if records, _ := sizes(t, ledger.log); book.Checkpoint().To != replicas*changes || len(records) > 12 {
		t.Errorf("a new replica counts %d changes, in %d records", book.Checkpoint().To, len(records))
	}
}
