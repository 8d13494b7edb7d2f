package signature

import (
	"slices"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/tally"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Time returns the time from a place to an object, or Unreachable: the exact retrieval.
func (x *Index) Time(from roadindex.Place, id nearby.ID) roadindex.Millis {
	slot, ok := x.slot(id)
	if !ok {
		return roadindex.Unreachable
	}
	p := x.probe(from)
	defer p.release()
	return p.time(slot, roadindex.Unreachable)
}

// Estimate is the approximate retrieval. It returns a range that holds the time from a
// place to an object, and lies either wholly within another range or wholly outside it.
func (x *Index) Estimate(from roadindex.Place, id nearby.ID, against Range) Range {
	slot, ok := x.slot(id)
	if !ok {
		return x.scale[noWay]
	}
	p := x.probe(from)
	defer p.release()
	return p.estimate(slot, against)
}

// trail is the way from one exit of a place to one object, as far as it was followed.
type trail struct {
	Range // of the time for the whole way
	node  roadindex.Node
	gone  roadindex.Millis
}

// follow takes some links. It stops early at the object, or once it has gone past a limit.
func (x *Index) follow(t *trail, slot, links int, limit roadindex.Millis) {
	if t.exact() {
		return
	}
	n, gone, tree := t.node, t.gone, &x.trees[slot]
	for ; links > 0 && gone <= limit; links-- {
		first, end := x.g.Out(n)
		a := tree.link(first, end)
		if a >= end {
			time := gone.Plus(tree.timeLeft(n))
			t.Range = Range{time, time}
			return
		}
		n, gone = x.g.Head(a), gone.Plus(x.w.Arc(a))
	}
	t.node, t.gone, t.Low = n, gone, max(t.Low, gone)
}

// probe is what a query has learnt of the times from one place to all objects.
type probe struct {
	*Index
	ranges []Range // by slot
	exits  []roadindex.Link
	first  []signature // by exit
	trails []trail     // by slot and exit, where begun
	begun  []bool      // by slot
	passed signature

	runners  []runner
	arrived  []bool // by slot
	arrivals tally.Best
}

var probes = sync.Pool{New: func() any { return new(probe) }}

// probe reads the signatures at the exits of a place.
func (x *Index) probe(from roadindex.Place) *probe {
	p := probes.Get().(*probe)
	p.Index, p.exits = x, x.w.Exits(p.exits[:0], from)
	p.ranges, p.begun = sized(p.ranges, len(x.ids)), sized(p.begun, len(x.ids))
	p.first, p.trails = sized(p.first, len(p.exits)), sized(p.trails, len(x.ids)*len(p.exits))
	clear(p.begun)
	for slot := range p.ranges {
		p.ranges[slot] = x.scale[noWay]
	}
	if len(x.ids) == 0 {
		return p
	}
	for i, exit := range p.exits {
		x.decode(&p.first[i], exit.Node)
		for slot, c := range p.first[i].categories {
			r, way := &p.ranges[slot], x.scale[c%(noWay+1)]
			r.Low, r.High = min(r.Low, way.Low+exit.Time), min(r.High, way.High+exit.Time)
		}
	}
	for id := range x.set.Beside(from) {
		slot, _ := x.slot(id)
		r, time := &p.ranges[slot], x.w.Along(from, x.set.Object(id).Place)
		r.Low, r.High = min(r.Low, time), min(r.High, time)
	}
	return p
}

func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (p *probe) release() {
	p.Index = nil
	probes.Put(p)
}

func (p *probe) trailsTo(slot int) []trail {
	trails := p.trails[slot*len(p.exits):][:len(p.exits)]
	if !p.begun[slot] {
		p.begun[slot] = true
		for i, exit := range p.exits {
			trails[i] = trail{p.scale[p.first[i].categories[slot]].after(exit.Time), exit.Node, exit.Time}
		}
	}
	return trails
}

// advance follows the most promising trail to an object whose time is not yet exact.
// It returns that trail, of which learn must then take note.
func (p *probe) advance(slot, links int, limit roadindex.Millis) *trail {
	trails := p.trailsTo(slot)
	best := &trails[0]
	for i := range trails {
		if trails[i].Low < best.Low {
			best = &trails[i]
		}
	}
	p.follow(best, slot, links, min(limit, p.ranges[slot].High))
	return best
}

func (p *probe) learn(slot int) {
	r := &p.ranges[slot]
	r.Low = r.High
	for _, t := range p.trailsTo(slot) {
		r.Low, r.High = min(r.Low, t.Low), min(r.High, t.High)
	}
}

// time returns the time to an object, or else some time above limit.
func (p *probe) time(slot int, limit roadindex.Millis) roadindex.Millis {
	r := &p.ranges[slot]
	for !r.exact() && r.Low <= limit {
		p.advance(slot, p.g.Nodes(), limit)
		p.learn(slot)
	}
	return r.Low
}

// refine narrows the range of an object whose time is not yet exact. It follows
// links in batches, since to read a category costs as much as several of them.
func (p *probe) refine(slot int) {
	t := p.advance(slot, 16+len(p.ids)/4, roadindex.Unreachable)
	if !t.exact() {
		p.decode(&p.passed, t.node)
		r := p.scale[p.passed.categories[slot]].after(t.gone)
		t.Low, t.High = max(t.Low, r.Low), min(t.High, r.High)
	}
	p.learn(slot)
}

func (p *probe) estimate(slot int, against Range) Range {
	for {
		r := p.ranges[slot]
		if r.High < against.Low || r.Low > against.High || r.Low >= against.Low && r.High <= against.High {
			return r
		}
		p.refine(slot)
	}
}
