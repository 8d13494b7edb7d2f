package roadindex

import (
	"slices"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex/internal/cch"
)

// NodeTime returns the shortest travel time between two nodes, or Unreachable.
func (w *Weights) NodeTime(from, to Node) Millis {
	return Millis(w.metric.Time(uint32(from), uint32(to)))
}

// Time returns the shortest travel time from a to b, or Unreachable.
func (w *Weights) Time(a, b Place) Millis {
	if a.kind() == atJunction && b.kind() == atJunction && !w.g.hasTurns() {
		return w.NodeTime(Node(a.index()), Node(b.index()))
	}
	q := w.ask(a, b)
	defer q.done()
	return q.from.TimeTo(&q.to)
}

// Origin is a place with its labels at hand, for asking many times from it. The zero
// value is ready for Set, which reuses its memory. It must not be copied after that.
type Origin struct{ anchor }

// Destination is to arriving what Origin is to leaving.
type Destination struct{ anchor }

type anchor struct {
	weights *Weights
	place   Place
	links   []Link
	labels  []cch.Label

	// Most places have one link, which then lies beside the rest in memory.
	firstLink  [1]Link
	firstLabel [1]cch.Label
}

// reset returns the anchor's links, emptied.
func (a *anchor) reset() []Link {
	if a.links == nil {
		a.links, a.labels = a.firstLink[:], a.firstLabel[:]
	}
	return a.links[:0]
}

// Set makes o the place p under the weights w.
func (o *Origin) Set(w *Weights, p Place) {
	if o.weights != w || o.place != p {
		o.set(w, p, w.Exits(o.reset(), p), cch.Out)
	}
}

// Set makes d the place p under the weights w.
func (d *Destination) Set(w *Weights, p Place) {
	if d.weights != w || d.place != p {
		d.set(w, p, w.Entries(d.reset(), p), cch.In)
	}
}

func (a *anchor) set(w *Weights, p Place, links []Link, dir cch.Direction) {
	a.weights, a.place, a.links = w, p, links
	a.labels = slices.Grow(a.labels[:0], len(links))[:len(links)]
	for i, link := range links {
		w.metric.Label(&a.labels[i], uint32(link.Node), dir)
	}
	a.release(len(links))
}

// release keeps the spare labels, from the given one on, from holding on to old weights.
func (a *anchor) release(first int) {
	spare := a.labels[first:cap(a.labels)]
	for i := range spare {
		spare[i].Release()
	}
}

// Exits returns Weights.Exits of the place. The caller must not change them.
func (o *Origin) Exits() []Link { return o.links }

// TimeTo returns the shortest travel time to a destination under the same weights, or Unreachable.
func (o *Origin) TimeTo(d *Destination) Millis {
	best, metric := Unreachable, o.weights.metric
	if d.place.kind() != atJunction || d.place.code == o.place.code {
		best = o.weights.Along(o.place, d.place)
	}
	for i, exit := range o.links {
		for j, entry := range d.links {
			between := Millis(metric.Between(&o.labels[i], &d.labels[j]))
			best = min(best, exit.Time+between+entry.Time)
		}
	}
	return best
}

// question is the scratch space of one query between places.
type question struct {
	from Origin
	to   Destination
	path cch.Path
	legs [2]leg
}

var questions = sync.Pool{New: func() any { return new(question) }}

func (w *Weights) ask(a, b Place) *question {
	q := questions.Get().(*question)
	q.from.Set(w, a)
	q.to.Set(w, b)
	return q
}

func (q *question) done() {
	q.from.weights, q.to.weights = nil, nil
	q.from.release(0)
	q.to.release(0)
	questions.Put(q)
}
