package signature

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// DefaultMaxBytes is enough for about 4,000 objects on a map of 60,000 nodes.
const DefaultMaxBytes = 256 << 20

// ErrTooLarge is the error for a set whose index might not fit in Options.MaxBytes.
var ErrTooLarge = errors.New("too many objects for a signature index")

// Options tune an Index. They change no answer.
type Options struct {
	// MaxBytes refuses a set for which [Bytes] is more. Zero means DefaultMaxBytes,
	// and it counts as 4 GiB at most.
	MaxBytes int64
	// Growth is how much farther each category reaches than the one before, and must
	// be above 1. Zero chooses by the number of objects.
	Growth float64
}

// Index is the signatures of one set under one set of weights, and a [nearby.Finder].
// It never changes, and is safe for concurrent use.
type Index struct {
	g        *roadindex.Graph
	w        *roadindex.Weights
	set      *nearby.Set
	scale    scale
	maxBytes int64

	ids   []nearby.ID        // by slot, rising
	roots [][]roadindex.Link // by slot: where links end, with the time left from there

	// From each object to each. Only compression and the observers' votes use these,
	// and neither needs them to be up to date.
	between []roadindex.Millis
	apart   []category

	signatures bitString
	start      []uint32 // by node, in bytes
}

// Bytes returns the most memory that the index of so many objects can take, whatever
// their places and the weights. Building or updating it borrows up to twice as much.
func Bytes(g *roadindex.Graph, objects int) int64 {
	var links int64
	for n := range roadindex.Node(g.Nodes()) {
		links += int64(linkBits(g.Out(n)))
	}
	nodes, slots := int64(g.Nodes()), int64(objects)
	return overhead(nodes, slots) + (slots*(links+categoryBits*nodes)+(formBits+7)*nodes)/8 + padding
}

// overhead returns the bytes of an index besides its signatures.
func overhead(nodes, slots int64) int64 {
	const perNode, perSlot, perPair = 4, 64, 5
	return perNode*nodes + perSlot*slots + perPair*slots*slots
}

// Build indexes a set, by one search of the whole map for each object.
func Build(ctx context.Context, w *roadindex.Weights, set *nearby.Set, opts Options) (*Index, error) {
	growth := cmp.Or(opts.Growth, growthFor(set.Len()))
	if !(growth > 1) {
		return nil, fmt.Errorf("categories cannot grow by %v: give a number above 1", growth)
	}
	empty := &Index{
		g: w.Graph(), w: w, set: nearby.NewSet(w.Graph(), nil),
		scale: newScale(w, growth), maxBytes: min(cmp.Or(opts.MaxBytes, DefaultMaxBytes), math.MaxUint32),
	}
	return empty.Update(ctx, w, set)
}

// Weights returns the weights under which the index answers.
func (x *Index) Weights() *roadindex.Weights { return x.w }

// Set returns the objects that the index knows.
func (x *Index) Set() *nearby.Set { return x.set }

// Bytes returns the memory that the index takes, without graph, weights and set.
func (x *Index) Bytes() int64 {
	return overhead(int64(len(x.start)), int64(len(x.ids))) + int64(len(x.signatures))
}

func (x *Index) slot(id nearby.ID) (int, bool) { return slices.BinarySearch(x.ids, id) }
