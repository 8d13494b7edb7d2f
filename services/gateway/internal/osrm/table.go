package osrm

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// The most cells of a table. A distance takes the shortcuts of a route to find, and a time only labels.
const (
	maxCells         = 1_000_000
	maxDistanceCells = 250_000
)

// table is the answer to a query for one.
type table struct {
	sources, targets []waypoint
	times            [][]roadindex.Millis
}

func (q *query) table(ctx context.Context) error {
	cells := cmp.Or(len(q.sources), len(q.points)) * cmp.Or(len(q.destinations), len(q.points))
	if cells > maxCells || cells > maxDistanceCells && q.annotates("distance") {
		return refuse(tooBig, "the table has %d cells, and may have %d, or %d with distances", cells, maxCells, maxDistanceCells)
	}
	all, err := q.snapAll()
	if err != nil {
		return err
	}
	t := table{sources: pick(all, q.sources), targets: pick(all, q.destinations)}
	t.times = q.w.Matrix(placesOf(t.sources), placesOf(t.targets))
	if len(q.annotations) == 0 || q.annotates("duration") {
		q.writeDurations(&t)
	}
	if q.annotates("distance") {
		meters := t.distances(ctx, q.w)
		if ctx.Err() != nil {
			return events.Unavailable("%v", ctx.Err())
		}
		q.writeCells(`"distances":`, &t, 1, 1, func(i, j int) float64 { return meters[i*len(t.targets)+j] })
	}
	if q.fallbackSpeed > 0 {
		q.writeFallbackCells(&t)
	}
	q.writeWaypoints(`"sources":`, t.sources)
	q.writeWaypoints(`"destinations":`, t.targets)
	return nil
}

// pick returns the waypoints with some indexes, or all if there are none.
func pick(all []waypoint, indexes []int) []waypoint {
	if len(indexes) == 0 {
		return all
	}
	picked := make([]waypoint, len(indexes))
	for i, index := range indexes {
		picked[i] = all[index]
	}
	return picked
}

func placesOf(all []waypoint) []roadindex.Place {
	places := make([]roadindex.Place, len(all))
	for i, w := range all {
		places[i] = w.place
	}
	return places
}

// distances returns the lengths of the fastest routes, row after row.
func (t *table) distances(ctx context.Context, w *roadindex.Weights) []float64 {
	meters := make([]float64, len(t.sources)*len(t.targets))
	targets := make([]roadindex.Destination, len(t.targets))
	for j := range targets {
		targets[j].Set(w, t.targets[j].place)
	}
	const leastShare = 256 // cells
	workers := min(runtime.GOMAXPROCS(0), 1+len(meters)/leastShare)
	var working sync.WaitGroup
	for n := range workers {
		working.Go(func() {
			var from roadindex.Origin
			for c := n * len(meters) / workers; c < (n+1)*len(meters)/workers && ctx.Err() == nil; c++ {
				from.Set(w, t.sources[c/len(targets)].place)
				meters[c] = from.MetersTo(&targets[c%len(targets)])
			}
		})
	}
	working.Wait()
	return meters
}

func (q *query) writeDurations(t *table) {
	if q.scale == 0 && q.fallbackSpeed == 0 {
		q.out.Raw(`"durations":`).Matrix(t.times)
		return
	}
	scale := cmp.Or(q.scale, 1)
	q.writeCells(`"durations":`, t, 3, scale/q.fallbackSpeed, func(i, j int) float64 { return scale * t.times[i][j].Seconds() })
}

// writeCells writes a value for each cell that has a way. The others are null or, with a
// fallback speed, so much for each metre of the straight line.
func (q *query) writeCells(key string, t *table, places int, perMeter float64, value func(i, j int) float64) {
	q.out.Raw(key).Raw("[")
	for i, from := range t.sources {
		q.out.Raw("[")
		for j, to := range t.targets {
			cell := math.NaN()
			switch {
			case t.times[i][j] < roadindex.Unreachable:
				cell = value(i, j)
			case q.fallbackSpeed > 0 && q.fallbackCoordinate == "snapped":
				cell = perMeter * from.place.Point().MetersTo(to.place.Point())
			case q.fallbackSpeed > 0:
				cell = perMeter * from.asked.MetersTo(to.asked)
			}
			q.out.Number(cell, places)
		}
		q.out.Close("]")
	}
	q.out.Close("]")
}

func (q *query) writeFallbackCells(t *table) {
	q.out.Raw(`"fallback_speed_cells":[`)
	for i, row := range t.times {
		for j, time := range row {
			if time == roadindex.Unreachable {
				q.out.Raw("[").Int(i).Int(j).Close("]")
			}
		}
	}
	q.out.Close("]")
}
