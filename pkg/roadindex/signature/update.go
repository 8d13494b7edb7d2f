package signature

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Update returns the index under other weights, or of another version of the set, or both.
//
// If only attributes differ, it takes microseconds. Otherwise it grows the trees of
// new and moved objects, and those that the weights have changed, and writes the
// signatures anew. It fails with ErrTooLarge, or if ctx ends.
func (x *Index) Update(ctx context.Context, w *roadindex.Weights, set *nearby.Set) (*Index, error) {
	if w.Graph() != x.g || set.Graph() != x.g {
		return nil, errors.New("the weights, the objects and the index are not all of one graph")
	}
	next := *x
	next.w, next.set = w, set
	moved := func(id nearby.ID) bool { return set.Object(id).Place != x.set.Object(id).Place }
	if w == x.w && !slices.ContainsFunc(set.ChangedSince(x.set), moved) {
		return &next, nil
	}
	if need := Bytes(x.g, set.Len()); need > x.maxBytes {
		return nil, fmt.Errorf("%w: %d on this map need up to %.1f MiB, and the limit is %.1f MiB",
			ErrTooLarge, set.Len(), float64(need)/(1<<20), float64(x.maxBytes)/(1<<20))
	}
	columns, err := next.gather(ctx, x)
	if err != nil {
		return nil, err
	}
	if len(columns) == len(x.ids) && !slices.ContainsFunc(columns, column.isGrown) {
		return &next, nil
	}
	next.measureObjects()
	if err := next.write(ctx, x, columns); err != nil {
		return nil, err
	}
	return &next, nil
}

// column is where one object's categories come from.
type column struct {
	grown   bitString // the category of each node
	oldSlot int       // otherwise
}

func (c column) isGrown() bool { return c.grown != nil }

// gather gives each object its slot and its tree, which it keeps from the old index if that still holds.
func (x *Index) gather(ctx context.Context, old *Index) ([]column, error) {
	var changed []roadindex.Arc
	if x.w != old.w {
		changed = x.w.ChangedSince(old.w)
	}
	x.ids, x.trees = nil, nil
	var columns []column
	var r grower
	for id, o := range x.set.All() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x.ids = append(x.ids, id)
		entries := x.w.Entries(nil, o.Place)
		slot, had := old.slot(id)
		if had && slices.Equal(entries, old.w.Entries(nil, old.set.Object(id).Place)) && old.treeHolds(slot, x.w, changed) {
			x.trees, columns = append(x.trees, old.trees[slot]), append(columns, column{oldSlot: slot})
		} else {
			x.trees = append(x.trees, r.grow(x.w, entries))
			columns = append(columns, column{grown: r.categories(x.g, &x.scale)})
		}
	}
	return columns, nil
}

// treeHolds reports whether an object's links and times stay the same when some arcs
// change: if none is in its tree, and none opens a faster way.
func (x *Index) treeHolds(slot int, w *roadindex.Weights, changed []roadindex.Arc) bool {
	const nodesPerCheck = 128 // a tree grows by as many in the time of one check
	if len(changed) > max(x.g.Nodes()/nodesPerCheck, 16) {
		return false
	}
	timeFrom := func(n roadindex.Node) roadindex.Millis {
		t := trail{node: n, Range: Range{High: roadindex.Unreachable}}
		x.follow(&t, slot, x.g.Nodes(), roadindex.Unreachable)
		return t.Low
	}
	for _, a := range changed {
		if x.trees[slot].uses(a) || w.Arc(a) < x.w.Arc(a) && w.Arc(a).Plus(timeFrom(x.g.Head(a))) < timeFrom(x.g.Tail(a)) {
			return false
		}
	}
	return true
}

func (x *Index) measureObjects() {
	places := make([]roadindex.Place, len(x.ids))
	for slot, id := range x.ids {
		places[slot] = x.set.Object(id).Place
	}
	x.between = slices.Concat(x.w.Matrix(places, places)...)
	x.apart = make([]category, len(x.between))
	for i, time := range x.between {
		x.apart[i] = x.scale.of(time)
	}
}

// write encodes the signature of each node from the columns.
func (x *Index) write(ctx context.Context, old *Index, columns []column) error {
	var s, was signature
	s.resize(len(columns))
	keeps := slices.ContainsFunc(columns, func(c column) bool { return !c.isGrown() })
	w := bitWriter{bytes: make([]byte, 0, mostSignatureBytes(x.g, len(columns)))}
	x.start = make([]uint32, x.g.Nodes())
	for n := range roadindex.Node(x.g.Nodes()) {
		if n%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if keeps {
			old.decode(&was, n)
		}
		for slot := range columns {
			if c := &columns[slot]; c.isGrown() {
				s.categories[slot] = category(c.grown.field(uint(n)*categoryBits, categoryBits))
			} else {
				s.categories[slot] = was.categories[c.oldSlot]
			}
		}
		x.start[n] = uint32(w.align())
		x.encode(&w, &s, n)
	}
	x.signatures = w.finish()
	return nil
}
