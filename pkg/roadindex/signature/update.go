package signature

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Update returns the index under other weights, or of another version of the set, or both.
//
// If only attributes differ, it takes a microsecond or so. Otherwise it grows the trees of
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

// column is where one object's part of all signatures comes from.
type column struct {
	grown   bitString // node by node: a category, and a link
	oldSlot int       // otherwise
}

func (c column) isGrown() bool { return c.grown != nil }

// gather gives each object its slot and its tree, which it keeps from the old index if that still holds.
func (x *Index) gather(ctx context.Context, old *Index) ([]column, error) {
	var changed []roadindex.Arc
	if x.w != old.w {
		changed = x.w.ChangedSince(old.w)
	}
	x.ids, x.roots = nil, nil
	var columns []column
	var t tree
	for id, o := range x.set.All() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x.ids = append(x.ids, id)
		entries := x.w.Entries(nil, o.Place)
		slot, had := old.slot(id)
		if had && slices.Equal(entries, old.w.Entries(nil, old.set.Object(id).Place)) && old.treeHolds(slot, x.w, changed) {
			x.roots, columns = append(x.roots, old.roots[slot]), append(columns, column{oldSlot: slot})
		} else {
			x.roots = append(x.roots, t.grow(x.w, entries))
			columns = append(columns, column{grown: t.pack(x.g, &x.scale)})
		}
	}
	return columns, nil
}

// treeHolds reports whether an object's links and times stay the same when some arcs
// change: if none is in its tree, and none opens a faster way. The links are
// themselves the paper's reverse index, from an arc to the trees that use it.
func (x *Index) treeHolds(slot int, w *roadindex.Weights, changed []roadindex.Arc) bool {
	const nodesPerCheck = 128 // a tree grows by as many in the time of one check
	if len(changed) > max(x.g.Nodes()/nodesPerCheck, 16) {
		return false
	}
	var s signature
	timeFrom := func(n roadindex.Node) roadindex.Millis {
		x.decodeCategories(&s, n)
		t := trail{node: n, Range: x.scale[s.categories[slot]]}
		x.follow(&t, slot, x.g.Nodes(), roadindex.Unreachable)
		return t.Low
	}
	for _, a := range changed {
		tail := x.g.Tail(a)
		if w.Arc(a) < x.w.Arc(a) {
			if w.Arc(a).Plus(timeFrom(x.g.Head(a))) < timeFrom(tail) {
				return false
			}
		} else if x.link(tail, slot) == a && timeFrom(tail) < roadindex.Unreachable {
			return false
		}
	}
	return true
}

// tree is the scratch space for the shortest ways from all nodes to one object.
type tree struct {
	frontier search.Frontier
	arcs     []roadindex.Arc // by node
	packed   bitWriter
}

// grow searches backwards from an object's entries, and returns those at which ways end.
func (t *tree) grow(w *roadindex.Weights, entries []roadindex.Link) (roots []roadindex.Link) {
	g := w.Graph()
	t.arcs = slices.Grow(t.arcs[:0], g.Nodes())
	for n := range roadindex.Node(g.Nodes()) {
		first, _ := g.Out(n)
		t.arcs = append(t.arcs, first)
	}
	t.frontier.Reset(g.Nodes())
	for _, entry := range entries {
		t.frontier.Reach(entry.Node, entry.Time)
	}
	for n, time, ok := t.frontier.Next(); ok; n, time, ok = t.frontier.Next() {
		for _, a := range g.In(n) {
			if t.frontier.Reach(g.Tail(a), time+w.Arc(a)) {
				t.arcs[g.Tail(a)] = a
			}
		}
	}
	return slices.DeleteFunc(entries, func(entry roadindex.Link) bool { return t.frontier.Time(entry.Node) < entry.Time })
}

func (t *tree) pack(g *roadindex.Graph, s *scale) bitString {
	for n := range roadindex.Node(g.Nodes()) {
		first, end := g.Out(n)
		t.packed.write(uint32(t.arcs[n]-first)<<categoryBits|uint32(s.of(t.frontier.Time(n))), categoryBits+linkBits(first, end))
	}
	return t.packed.finish()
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
	w := bitWriter{bytes: make([]byte, 0, Bytes(x.g, len(columns))-overhead(int64(x.g.Nodes()), int64(len(columns))))}
	x.start = make([]uint32, x.g.Nodes())
	var at uint // in each grown column
	for n := range roadindex.Node(x.g.Nodes()) {
		if n%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if keeps {
			old.decodeCategories(&was, n)
			old.decodeLinks(&was, n)
		}
		width := linkBits(x.g.Out(n))
		for slot := range columns {
			if c := &columns[slot]; c.isGrown() {
				both := c.grown.field(at, categoryBits+width)
				s.categories[slot], s.links[slot] = category(both%(1<<categoryBits)), both>>categoryBits
			} else {
				s.categories[slot], s.links[slot] = was.categories[c.oldSlot], was.links[c.oldSlot]
			}
		}
		at += categoryBits + width
		x.start[n] = uint32(w.align())
		x.encode(&w, &s, width)
	}
	x.signatures = w.finish()
	return nil
}
