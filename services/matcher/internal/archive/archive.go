// Package archive keeps the rides and tasks that have ended, on disk and for a set time.
//
// They lie in compressed pages, in one log. Another log has a card for each page, with hashes of the
// terms by which its jobs are looked for. Only the cards are in memory: some 20 bytes a job.
package archive

import (
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// The names of the two logs. A backup copies logs in the order of their names, and so has the page of every card.
const (
	cardLog = "index"
	pageLog = "pages"
)

const pageSize = 512

// card describes a page.
type card struct {
	First  uint64    `json:"first"` // the messages that hold it
	Last   uint64    `json:"last"`
	Low    int       `json:"low"` // the numbers of its jobs
	High   int       `json:"high"`
	Since  time.Time `json:"since"` // when they were made
	Until  time.Time `json:"until"`
	Ended  time.Time `json:"ended"`  // the last of them
	Hashes []byte    `json:"hashes"` // CRC-32 of each term, big-endian and in order

	sequence uint64 // of the card itself
}

func hash(term string) uint32 { return crc32.ChecksumIEEE([]byte(term)) }

// mayHave is asked of a day's cards for each new idempotency key. Hashes are spread evenly, so it looks
// first where this one should stand, and reads far less memory than a binary search would.
func (c *card) mayHave(h uint32) bool {
	n := len(c.Hashes) / 4
	at := func(i int) uint32 { return binary.BigEndian.Uint32(c.Hashes[4*i:]) }
	i := int(uint64(h) * uint64(n) >> 32)
	for i > 0 && at(i-1) >= h {
		i--
	}
	for i < n && at(i) < h {
		i++
	}
	return i < n && at(i) == h
}

// Archive may be read by many goroutines, while one at a time writes.
type Archive struct {
	keep         time.Duration
	cards, pages *bus.Log
	index        atomic.Pointer[[]*card] // the oldest first
}

// Open opens a region's archive, in which jobs can be read for keep after their end. It seems empty until Refresh.
func Open(ctx context.Context, conn *nats.Conn, region events.Region, keep time.Duration) (a *Archive, err error) {
	a = &Archive{keep: keep}
	if a.pages, err = bus.OpenLog(ctx, conn, region, pageLog); err != nil {
		return nil, err
	}
	if a.cards, err = bus.OpenLog(ctx, conn, region, cardLog); err != nil {
		return nil, err
	}
	a.index.Store(new([]*card))
	return a, nil
}

// Refresh reads the cards that another process has added, and forgets those that it has removed.
func (a *Archive) Refresh(ctx context.Context) error {
	first, _, err := a.cards.Span(ctx)
	if err != nil {
		return err
	}
	index, known := slices.DeleteFunc(slices.Clone(*a.index.Load()), func(c *card) bool { return c.sequence < first }), uint64(0)
	if len(index) > 0 {
		known = index[len(index)-1].sequence
	}
	_, err = a.cards.Read(ctx, known, func(r bus.Record) error {
		index = append(index, &card{sequence: r.First})
		return bus.Decode(r.Data, index[len(index)-1])
	})
	if err == nil {
		a.index.Store(&index)
	}
	return err
}

// Add stores records, which are in the order of their numbers. After a failure they may be added again.
func (a *Archive) Add(ctx context.Context, retired []records.Record) error {
	for page := range slices.Chunk(retired, pageSize) {
		c := describe(page)
		data, err := bus.Pack(page)
		if err != nil {
			return err
		}
		if c.First, c.Last, err = a.pages.AppendAtEnd(ctx, data); err != nil {
			return err
		}
		if data, err = bus.Encode(c); err != nil {
			return err
		}
		if c.sequence, _, err = a.cards.AppendAtEnd(ctx, data); err != nil {
			return err
		}
		a.index.Store(new(append(*a.index.Load(), c)))
	}
	return nil
}

func describe(page []records.Record) *card {
	c := &card{Low: page[0].Number, High: page[len(page)-1].Number}
	c.Since, _ = page[0].Times()
	c.Until, _ = page[len(page)-1].Times()
	var hashes []uint32
	for _, r := range page {
		if _, ended := r.Times(); ended.After(c.Ended) {
			c.Ended = ended
		}
		for _, term := range r.Terms() {
			hashes = append(hashes, hash(term))
		}
	}
	slices.Sort(hashes)
	for _, h := range slices.Compact(hashes) {
		c.Hashes = binary.BigEndian.AppendUint32(c.Hashes, h)
	}
	return c
}

// Expire removes the pages that are past their time, and past that of their idempotency keys.
func (a *Archive) Expire(ctx context.Context, now time.Time) error {
	index := *a.index.Load()
	kept := slices.IndexFunc(index, func(c *card) bool { return now.Sub(c.Ended) <= max(a.keep, records.ReceiptLife) })
	if kept < 0 {
		kept = len(index)
	}
	if kept == 0 {
		return nil
	}
	a.index.Store(new(slices.Clone(index[kept:])))
	if err := a.cards.DropBefore(ctx, index[kept-1].sequence+1); err != nil {
		return err
	}
	return a.pages.DropBefore(ctx, index[kept-1].Last+1)
}

// read returns the jobs of a page that ended after a time.
func (a *Archive) read(ctx context.Context, c *card, after time.Time) ([]records.Record, error) {
	data, err := a.pages.Get(ctx, c.First, c.Last)
	var page []records.Record
	if err == nil {
		err = bus.Unpack(data, &page)
	}
	if err != nil && !errors.Is(err, bus.ErrDropped) {
		return nil, events.Unavailable("the archive cannot be read: %v", err)
	}
	return slices.DeleteFunc(page, func(r records.Record) bool {
		_, ended := r.Times()
		return ended.Before(after)
	}), nil
}

// ByID returns the job that has an id, or had an offer with it, or nil.
func (a *Archive) ByID(ctx context.Context, id string, now time.Time) (*records.Record, error) {
	return a.find(ctx, id, now.Add(-a.keep), func(r records.Record) bool {
		return r.ID() == id || slices.ContainsFunc(r.Offers, func(o *events.Offer) bool { return o.ID == id })
	})
}

// MayHaveKey reports, with no I/O, whether ByKey could find anything. It seldom does for a new key.
func (a *Archive) MayHaveKey(key string, now time.Time) bool {
	h, after := hash(key), now.Add(-records.ReceiptLife)
	return slices.ContainsFunc(*a.index.Load(), func(c *card) bool { return !c.Ended.Before(after) && c.mayHave(h) })
}

// ByKey returns the newest job that was made with a receipt's key within its life, or nil.
func (a *Archive) ByKey(ctx context.Context, key string, now time.Time) (*records.Record, error) {
	return a.find(ctx, key, now.Add(-records.ReceiptLife), func(r records.Record) bool { return r.Receipt != nil && r.Receipt.Key == key })
}

func (a *Archive) find(ctx context.Context, term string, after time.Time, is func(records.Record) bool) (*records.Record, error) {
	h := hash(term)
	for _, c := range slices.Backward(*a.index.Load()) {
		if c.Ended.Before(after) || !c.mayHave(h) {
			continue
		}
		page, err := a.read(ctx, c, after)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(page, is); i >= 0 {
			return &page[i], nil
		}
	}
	return nil, nil
}

// Complete adds to a listing the jobs that belong on its page.
func (a *Archive) Complete(ctx context.Context, l *records.Listing, now time.Time) error {
	after := now.Add(-a.keep)
	for _, c := range slices.Backward(*a.index.Load()) {
		lacks := func(terms []string) bool {
			return !slices.ContainsFunc(terms, func(term string) bool { return c.mayHave(hash(term)) })
		}
		outside := c.Ended.Before(after) || c.Until.Before(l.Since) || !l.Until.IsZero() && !c.Since.Before(l.Until)
		if outside || !l.Wants(c.Low, c.High) || slices.ContainsFunc(l.Terms, lacks) {
			continue
		}
		page, err := a.read(ctx, c, after)
		if err != nil {
			return err
		}
		l.Add(page)
	}
	return nil
}
