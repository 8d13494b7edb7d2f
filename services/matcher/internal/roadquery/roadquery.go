// Package roadquery answers the matcher's queries that need nothing of the fleet, and so run beside
// its loop: detours, by ROAM (package roam), and meetings, by ROAD (package road).
package roadquery

import (
	"context"
	"sync"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

// Queries holds the indexes of each profile's graph, which are built when first needed. It is safe for concurrent use.
type Queries struct {
	weights func(events.Profile) (*roadindex.Weights, error)

	ctx      context.Context // ends with Close, and with it the building of indexes
	stop     context.CancelFunc
	building sync.WaitGroup

	mu        sync.Mutex
	finders   map[*roadindex.Graph]*roam.Finder
	junctions sync.Map // from *roadindex.Graph to *junctions
}

// New returns queries on the weights that a function gives for each profile. Close them when done.
func New(weights func(events.Profile) (*roadindex.Weights, error)) *Queries {
	qs := &Queries{weights: weights, finders: map[*roadindex.Graph]*roam.Finder{}}
	qs.ctx, qs.stop = context.WithCancel(context.Background())
	return qs
}

// Areas returns the finder of a graph's areas.
func (qs *Queries) Areas(g *roadindex.Graph) *roam.Finder {
	qs.mu.Lock()
	defer qs.mu.Unlock()
	if qs.finders[g] == nil {
		qs.finders[g] = roam.NewFinder(g, roam.Options{})
	}
	return qs.finders[g]
}

// Close stops the work in the background. No query may be running.
func (qs *Queries) Close() {
	qs.stop()
	qs.building.Wait()
	qs.mu.Lock()
	defer qs.mu.Unlock()
	for _, finder := range qs.finders {
		finder.Close()
	}
}
