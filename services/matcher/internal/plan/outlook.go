package plan

import (
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Outlook knows the mean drive from anywhere to a sample of pickups. It is safe for concurrent use.
type Outlook struct {
	weights *roadindex.Weights
	pickups []roadindex.Node
	means   []atomic.Uint32 // by node, plus one; found when first needed
}

// farthest is the most that one pickup counts for: beyond it, no vehicle is of use to it.
const farthest roadindex.Millis = 3_600_000

// NewOutlook returns the outlook on some pickups, of which there must be one at least.
func NewOutlook(w *roadindex.Weights, pickups []roadindex.Place) *Outlook {
	o := &Outlook{weights: w, means: make([]atomic.Uint32, w.Graph().Nodes())}
	for _, p := range pickups {
		if entries := w.Entries(nil, p); len(entries) > 0 {
			o.pickups = append(o.pickups, entries[0].Node)
		}
	}
	return o
}

func (o *Outlook) from(at *roadindex.Origin) roadindex.Millis {
	least := farthest
	for _, exit := range at.Exits() {
		mean := o.means[exit.Node].Load()
		if mean == 0 {
			sum := 0
			for _, pickup := range o.pickups {
				sum += int(min(o.weights.NodeTime(exit.Node, pickup), farthest))
			}
			mean = uint32(sum/max(len(o.pickups), 1)) + 1
			o.means[exit.Node].Store(mean)
		}
		least = min(least, exit.Time+roadindex.Millis(mean-1))
	}
	return least
}
