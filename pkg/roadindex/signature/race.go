package signature

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/tally"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// runner is a trail in a race.
type runner struct {
	*trail
	tree *tree
	slot int
}

// race follows the trails to all candidates side by side, until each has arrived or
// fallen behind k others. A link mostly waits on memory, and this way the waits overlap.
func (p *probe) race(candidates []candidate, q nearby.Query) {
	running, limit := p.runners[:0], tally.Limit(q)
	for _, c := range candidates {
		trails := p.trailsTo(c.slot)
		for i := range trails {
			if !trails[i].exact() && !p.doublesBack(&trails[i], c.slot) {
				running = append(running, runner{&trails[i], &p.trees[c.slot], c.slot})
			}
		}
	}
	p.runners = running
	defer clear(running)
	p.arrivals.Reset(q.K)
	p.arrived = sized(p.arrived, len(p.ids))
	clear(p.arrived)
	for g, w := p.g, p.w; len(running) > 0; {
		for i := len(running) - 1; i >= 0; i-- {
			r := running[i]
			first, end := g.Out(r.node)
			a := r.tree.link(first, end)
			if a < end && max(r.gone, r.Low) <= limit {
				r.node, r.gone = g.Head(a), r.gone.Plus(w.Arc(a))
				continue
			}
			p.follow(r.trail, r.slot, 1, limit)
			if r.exact() && !p.arrived[r.slot] {
				p.arrived[r.slot] = true
				p.arrivals.Offer(p.ids[r.slot], tally.Cost(r.Low))
				limit = roadindex.Millis(min(tally.Cost(limit), p.arrivals.Bound()))
			}
			running[i], running = running[len(running)-1], running[:len(running)-1]
		}
	}
	for _, c := range candidates {
		p.learn(c.slot)
	}
}

// doublesBack gives up a trail whose next node is an exit that is reached sooner directly.
func (p *probe) doublesBack(t *trail, slot int) bool {
	first, end := p.g.Out(t.node)
	if a := p.trees[slot].link(first, end); a < end {
		for _, exit := range p.exits {
			if exit.Node == p.g.Head(a) && exit.Time < t.gone+p.w.Arc(a) {
				t.Range = p.scale[noWay]
				return true
			}
		}
	}
	return false
}
