package roadindex

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex/internal/cch"
)

// Matrix returns the time from each source, a row, to each target.
func (w *Weights) Matrix(sources, targets []Place) [][]Millis {
	roads := make([]uint32, len(targets))
	for j, target := range targets {
		roads[j] = w.g.roadOf(target)
	}
	rows, cells := make([][]Millis, len(sources)), make([]Millis, len(sources)*len(targets))
	for i, source := range sources {
		row, road := cells[i*len(targets):][:len(targets):len(targets)], w.g.roadOf(source)
		for j := range row {
			row[j] = Unreachable
			if roads[j] == road {
				row[j] = w.Along(source, targets[j])
			}
		}
		rows[i] = row
	}
	cch.Table(w.metric, rows, tableEnds(sources, w.Exits), tableEnds(targets, w.Entries))
	return rows
}

// MetersTo returns the length of the Route to a destination under the same weights, or +Inf. It is
// faster than Route where many are asked for, as the weights then remember the lengths of their shortcuts.
func (o *Origin) MetersTo(d *Destination) float64 {
	w, time := o.weights, o.TimeTo(d)
	if time == Unreachable {
		return math.Inf(1)
	}
	if w.Along(o.place, d.place) == time {
		r, _ := w.RouteAlong(o.place, nil, d.place) // there is a way
		return r.Meters
	}
	q := questions.Get().(*question)
	defer q.done()
	i, j := o.linksTo(d, time)
	ends := Route{weights: w, from: o.place, to: d.place, legs: q.legs[:0]}
	ends.depart(o.links[i].Node)
	ends.arrive(d.links[j].Node)
	return ends.Meters + q.path.Length(w.metric, &o.labels[i], &d.labels[j], w.g.arcMeters)
}

// roadOf returns a number that two places share if Along can find a way between them.
func (g *Graph) roadOf(p Place) uint32 {
	if e := p.Edge(); e != NoEdge {
		return uint32(min(e, g.twin[e]))
	}
	return p.index()
}

func tableEnds(places []Place, linksOf func([]Link, Place) []Link) []cch.End {
	ends := make([]cch.End, 0, len(places))
	var links []Link
	for i, p := range places {
		links = linksOf(links[:0], p)
		for _, link := range links {
			ends = append(ends, cch.End{Index: uint32(i), Node: uint32(link.Node), Time: uint32(link.Time)})
		}
	}
	return ends
}
