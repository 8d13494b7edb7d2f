package core

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// receipts is the room of the idempotency keys with which the jobs in memory were made, and their steps taken.
type receipts struct {
	jobs  map[string]string            // the id of the newest, by key
	byJob map[string]*events.Receipt   // by id
	steps map[string][]*events.Receipt // of each job, by its id
}

func newReceipts() *receipts {
	return &receipts{jobs: map[string]string{}, byJob: map[string]*events.Receipt{}, steps: map[string][]*events.Receipt{}}
}

func (r *receipts) Apply(e *events.Event) (undo func()) {
	if e.Step != nil {
		job := (&records.Record{Ride: e.Step.Ride, Task: e.Step.Task}).ID()
		r.steps[job] = append(r.steps[job], e.Step)
		return func() { r.steps[job] = r.steps[job][:len(r.steps[job])-1] }
	}
	if e.Receipt == nil {
		return nil
	}
	key, job := e.Receipt.Key, (&records.Record{Ride: e.Ride, Task: e.Task}).ID()
	r.jobs[key], r.byJob[job] = job, e.Receipt
	return func() { r.forget(job) } // any older job with the key is past the life of its receipt
}

func (r *receipts) forget(job string) {
	if receipt := r.byJob[job]; receipt != nil && r.jobs[receipt.Key] == job {
		delete(r.jobs, receipt.Key)
	}
	delete(r.byJob, job)
	delete(r.steps, job)
}

// ReceiptKey returns what a caller's idempotency key is stored as, and whether a job in memory was made with it.
// If none was, one that has been retired may have been.
func (c *Core) ReceiptKey(caller events.Caller, key string) (stored string, known bool) {
	stored = caller.String() + " " + key
	return stored, c.receipts.jobs[stored] != ""
}

// checkKey returns what an earlier request with this key made, or else the receipt to store
// with this one. With no key there is neither.
func (c *Core) checkKey(caller events.Caller, key string, request any, retired *records.Record) (fresh *events.Receipt, made *records.Record, err error) {
	if key == "" {
		return nil, nil, nil
	}
	if err := limits.Text("the idempotency key", key); err != nil {
		return nil, nil, err
	}
	body, err := json.Marshal(request)
	if err != nil {
		return nil, nil, events.Invalid("%v", err)
	}
	digest := sha256.Sum256(body)
	stored, known := c.ReceiptKey(caller, key)
	fresh, made = &events.Receipt{Key: stored, Request: base64.RawStdEncoding.EncodeToString(digest[:12])}, retired
	if known {
		made = c.show(c.receipts.jobs[stored])
	}
	if made == nil {
		return fresh, nil, nil
	}
	if at, _ := made.Times(); c.journal.Now().Sub(at) > records.ReceiptLife {
		return fresh, nil, nil
	}
	if made.Receipt.Request != fresh.Request {
		return nil, nil, events.CodeKeyReused.Errorf("the idempotency key %q was used for a different request", key)
	}
	return nil, made, nil
}

// show returns a job in memory with its receipt, and with its ETAs as they are now.
func (c *Core) show(id string) *records.Record {
	record := &records.Record{Receipt: c.receipts.byJob[id]}
	if r := c.rides.Get(id); r != nil {
		record.Ride = new(c.dispatch.ShowRide(r))
	} else {
		record.Task = c.tasks.Get(id).Task
	}
	return record
}
