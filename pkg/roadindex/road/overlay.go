package road

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"unsafe"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Options shape the hierarchy. They change speed and size, but no answer.
type Options struct {
	// Fanout is the most children of an Rnet, a power of two. Zero means 2.
	Fanout int
	// LeafArcs is the size from which an Rnet is divided no further. Zero means 32.
	LeafArcs int
}

// Overlay is the route overlay under one set of weights. It never changes, and is
// safe for concurrent use.
type Overlay struct {
	*hierarchy
	w *roadindex.Weights

	// An Rnet's table lists the ranks of its borders, and then a row for each with the
	// times to all, by ways that stay inside. One slice saves a search a cache miss.
	tables [][]uint32
}

// Build makes the overlay of a road network, which takes seconds for a city.
func Build(ctx context.Context, w *roadindex.Weights, opts Options) (*Overlay, error) {
	opts.Fanout, opts.LeafArcs = cmp.Or(opts.Fanout, 2), cmp.Or(opts.LeafArcs, 32)
	if opts.Fanout < 2 || opts.Fanout&(opts.Fanout-1) != 0 {
		return nil, fmt.Errorf("a fanout of %d will not do: give 2, 4, 8 or another power of two", opts.Fanout)
	}
	h, err := newHierarchy(ctx, w.Graph(), opts)
	if err != nil {
		return nil, err
	}
	o := &Overlay{hierarchy: h, w: w, tables: make([][]uint32, len(h.rnets))}
	var c closure
	for r := range slices.Backward(h.rnets) {
		o.refresh(rnetID(r), &c)
	}
	return o, nil
}

// Weights returns the weights under which the overlay answers.
func (o *Overlay) Weights() *roadindex.Weights { return o.w }

// Repair returns the overlay under other weights of the same graph. It works out anew
// the Rnets in which an arc has changed, and goes up only as far as shortcuts change.
func (o *Overlay) Repair(w *roadindex.Weights) *Overlay {
	if w == o.w {
		return o
	}
	mustShareGraph(o.g, w.Graph())
	var leaves []rnetID
	for _, a := range w.ChangedSince(o.w) {
		leaves = append(leaves, o.arcLeaf[a])
	}
	next := &Overlay{hierarchy: o.hierarchy, w: w, tables: slices.Clone(o.tables)}
	var c closure
	o.climb(leaves, func(r rnetID) bool { return next.refresh(r, &c) })
	return next
}

// Bytes returns the memory that the overlay takes, without graph and weights.
func (o *Overlay) Bytes() int64 {
	words := len(o.arcLeaf) + len(o.junctionLeaf) + len(o.rank) + len(o.node) + len(o.firstBranch)
	for r, net := range o.rnets {
		words += cap(net.borders) + cap(net.nodes) + cap(net.arcs) + cap(o.tables[r])
	}
	perRnet := int(unsafe.Sizeof(rnet{}) + unsafe.Sizeof(o.tables[0]))
	return int64(4*words + len(o.rnets)*perRnet + len(o.branches)*int(unsafe.Sizeof(branch{})))
}

func mustShareGraph(a, b *roadindex.Graph) {
	if a != b {
		panic("road: the overlay belongs to another graph")
	}
}
