package sketch

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// arc is an arc of a region.
type arc struct {
	tail, head roadindex.Node
	time       roadindex.Millis
}

// sketchNodes returns the nodes that the central cell selects (Strategy 1, Algorithm 1).
func (r *region) sketchNodes() []roadindex.Node {
	var toRim, stack []arc
	for tail := range r.onRim {
		for _, l := range r.next(tail, Forward) {
			if l.Node >= r.onRim {
				toRim = append(toRim, arc{tail, l.Node, l.Time})
			}
		}
	}
	var selected []roadindex.Node
	leavesCentre := func(l roadindex.Link) bool { return l.Node >= r.centreEnd }
	for from := range r.centreEnd {
		if len(toRim) > 0 && slices.ContainsFunc(r.next(from, Forward), leavesCentre) {
			r.searchAll(from)
			stack = append(stack[:0], toRim...)
			selected = r.appendTransitNodes(selected, stack)
		}
	}
	slices.Sort(selected)
	return slices.Clone(slices.Compact(selected))
}

func (r *region) searchAll(from roadindex.Node) {
	r.begin(from)
	for n, time, ok := r.frontier.Next(); ok; n, time, ok = r.frontier.Next() {
		for _, l := range r.next(n, Forward) {
			r.frontier.Reach(l.Node, time+l.Time)
		}
	}
}

// appendTransitNodes walks back along the cover paths of the last search, from the
// arcs on the stack. It takes all paths that tie: with one alone, two nodes that are
// no time apart could each leave it to the other to cover a way out.
func (r *region) appendTransitNodes(selected []roadindex.Node, stack []arc) []roadindex.Node {
	for len(stack) > 0 {
		a := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if end := r.frontier.Time(a.head); end == roadindex.Unreachable || r.frontier.Time(a.tail)+a.time != end {
			continue
		}
		if a.tail < r.innerEnd && a.head >= r.innerEnd {
			selected = append(selected, r.nodes[a.tail])
			if a.tail < r.centreEnd {
				selected = append(selected, r.nodes[a.head])
			}
		}
		if r.marked[a.tail] {
			continue
		}
		r.marked[a.tail] = true
		for _, l := range r.next(a.tail, Backward) {
			if l.Node < r.onRim {
				stack = append(stack, arc{l.Node, a.tail, l.Time})
			}
		}
	}
	return selected
}
