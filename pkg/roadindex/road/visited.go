package road

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/tally"
)

// verdict is what a search makes of an Rnet.
type verdict uint32

const (
	unjudged     verdict = iota
	barren               // its abstract rules out the filter
	open                 // it may hold an answer, and everyone has reached it
	firstWaiting         // plus its index in expansion.waiting
)

// waitingRnet may hold an answer, but is bypassed until everyone has reached it.
type waitingRnet struct {
	reached  []roadindex.Millis // by person: the paper's Rnet visited set
	missing  int
	bypasses []bypass // its border visited set
}

// bypass is where a search must resume if the Rnet opens.
type bypass struct {
	tree []branch // the part of the node's shortcut tree for the Rnet
	at   arrival
}

// startVisits forgets the last search, and has each person reach the Rnets around them.
func (e *expansion) startVisits(people []roadindex.Place) {
	o := e.overlay
	for _, r := range e.judged {
		e.verdicts[r] = unjudged
	}
	e.judged, e.waiting = e.judged[:0], e.waiting[:0]
	if len(e.verdicts) < len(o.rnets) {
		e.verdicts = make([]verdict, len(o.rnets))
	}
	if len(people) == 1 {
		return // no Rnet ever waits for one person
	}
	for person, from := range people {
		for r := o.leafOf(from); r != noRnet; r = o.rnets[r].parent {
			e.reach(r, person, 0)
		}
	}
}

// visit brings a person to the border of the Rnet at the root of a tree.
func (e *expansion) visit(tree []branch, at arrival) verdict {
	v := e.reach(tree[0].rnet, at.person, at.time)
	if v >= firstWaiting {
		w := &e.waiting[v-firstWaiting]
		w.bypasses = append(w.bypasses, bypass{tree, at})
	}
	return v
}

// reach notes that a person has reached an Rnet. If that opens it, those who have
// bypassed it backtrack.
func (e *expansion) reach(r rnetID, person int, time roadindex.Millis) verdict {
	if e.verdicts[r] == unjudged {
		e.verdicts[r], e.judged = e.judge(r), append(e.judged, r)
	}
	v := e.verdicts[r]
	if v < firstWaiting {
		return v
	}
	w := &e.waiting[v-firstWaiting]
	if time >= w.reached[person] {
		return v
	}
	if w.reached[person] == roadindex.Unreachable {
		w.missing--
	}
	w.reached[person] = time
	if w.missing > 0 || tally.CostOf(e.objective, w.reached, roadindex.Unreachable) > e.found.Bound() {
		return v
	}
	e.verdicts[r] = open
	for _, b := range w.bypasses {
		e.choosePath(b.tree, b.at)
	}
	return open
}

func (e *expansion) judge(r rnetID) verdict {
	if abstract := e.directory.abstracts.Get(uint32(r)); !abstract.Admits(e.where) {
		return barren
	}
	if e.people == 1 {
		return open
	}
	i := len(e.waiting)
	e.waiting = slices.Grow(e.waiting, 1)[:i+1]
	w := &e.waiting[i] // with the memory of an earlier search
	w.reached, w.missing, w.bypasses = w.reached[:0], e.people, w.bypasses[:0]
	for range e.people {
		w.reached = append(w.reached, roadindex.Unreachable)
	}
	return firstWaiting + verdict(i)
}

// leastWaitingCost returns a cost that no object in a waiting Rnet is below.
func (e *expansion) leastWaitingCost(radius roadindex.Millis) tally.Cost {
	least := tally.Unbounded
	for _, r := range e.judged {
		if v := e.verdicts[r]; v >= firstWaiting {
			least = min(least, tally.CostOf(e.objective, e.waiting[v-firstWaiting].reached, radius))
		}
	}
	return least
}
