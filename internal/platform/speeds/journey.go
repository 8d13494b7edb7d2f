package speeds

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/hailway/hailway/pkg/roadindex"
)

// journey is a trip with the route that it is taken to have driven.
type journey struct {
	legs  []leg
	turns float64 // seconds, which no traffic file can change
	took  float64
}

// leg is a share of an edge: all of it, except at the ends of a journey.
type leg struct {
	edge  roadindex.Edge
	share float32
}

// route puts each trip on its fastest route.
func route(ctx context.Context, w *roadindex.Weights, trips []Trip) ([]journey, error) {
	const nodesPerTrip = 8 // with fewer trips, labels take longer to fill than they save
	if nodesPerTrip*len(trips) > w.Graph().Nodes() {
		if err := w.FillLabels(ctx); err != nil {
			return nil, err
		}
	}
	const batch = 256
	journeys := make([]journey, len(trips))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for first := 0; first < len(trips) && ctx.Err() == nil; first += batch {
		group.Go(func() error {
			for i := first; i < min(first+batch, len(trips)); i++ {
				r, err := w.Route(trips[i].From, trips[i].To)
				if err != nil {
					return err
				}
				journeys[i] = newJourney(w, trips[i], r)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(journeys, func(j journey) bool { return len(j.legs) == 0 }), ctx.Err()
}

func newJourney(w *roadindex.Weights, t Trip, r *roadindex.Route) journey {
	edges := r.Edges()
	j := journey{legs: make([]leg, len(edges)), turns: r.Time.Seconds(), took: t.Took.Seconds()}
	for i, e := range edges {
		from, to := 0.0, 1.0
		if i == 0 {
			from = shareBefore(w.Graph(), e, t.From, from)
		}
		if i == len(edges)-1 {
			to = shareBefore(w.Graph(), e, t.To, to)
		}
		share := max(0, to-from)
		j.legs[i] = leg{e, float32(share)}
		j.turns -= share * w.Arc(w.Graph().EdgeArcs(e)[0]).Seconds()
	}
	j.turns = max(0, j.turns)
	return j
}

// shareBefore returns the share of an edge that lies before a place on it.
func shareBefore(g *roadindex.Graph, e roadindex.Edge, p roadindex.Place, ifJunction float64) float64 {
	if p.Edge() == roadindex.NoEdge || g.Meters(p.Edge()) == 0 {
		return ifJunction
	}
	share := g.MetersInto(p) / g.Meters(p.Edge())
	if p.Edge() != e { // it is measured along the twin
		return 1 - share
	}
	return share
}

// predicted returns the time of the journey, given that of each edge. It is never zero.
func (j *journey) predicted(seconds []float64) float64 {
	total := j.turns
	for _, l := range j.legs {
		total += float64(l.share) * seconds[l.edge]
	}
	return max(total, 1e-3)
}
