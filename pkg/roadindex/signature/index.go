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

// DefaultMaxBytes is enough for about 3,500 objects on a map of 60,000 nodes.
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

	ids   []nearby.ID // by slot, rising
	trees []tree      // by slot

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
	return fixedBytes(g, objects) + mostSignatureBytes(g, objects)
}

// fixedBytes returns the size of all but the categories.
func fixedBytes(g *roadindex.Graph, objects int) int64 {
	const perNode, perSlot, perPair = 4, 96, 5
	slots := int64(objects)
	return perNode*int64(g.Nodes()) + (perSlot+int64(g.Arcs())/8)*slots + perPair*slots*slots
}

func mostSignatureBytes(g *roadindex.Graph, objects int) int64 {
	return int64(g.Nodes())*((formBits+categoryBits*int64(objects)+7)/8) + padding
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
	return fixedBytes(x.g, len(x.ids)) + int64(len(x.signatures))
}

func (x *Index) slot(id nearby.ID) (int, bool) { return slices.BinarySearch(x.ids, id) }
