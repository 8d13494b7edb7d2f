package road

import (
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/tally"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Finder returns the searches of a directory under the overlay's weights. It costs
// nothing to make. The directory must stem from the same call of Build.
func (o *Overlay) Finder(d *Directory) nearby.Finder {
	if d.h != o.hierarchy {
		panic("road: the directory belongs to another overlay")
	}
	return tally.Finder(finder{o, d}.expand)
}

type finder struct {
	overlay   *Overlay
	directory *Directory
}

// expansion is the concurrent network expansion of the paper's section 5. With one
// person it is the search of section 4.
type expansion struct {
	finder
	where     nearby.Filter
	objective nearby.Objective
	people    int

	crowd tally.Crowd
	via   []rnetID // by state: the Rnet whose shortcut led there, or noRnet
	found tally.Tally

	verdicts []verdict // by Rnet
	judged   []rnetID
	waiting  []waitingRnet
}

var expansions = sync.Pool{New: func() any { return new(expansion) }}

func (f finder) expand(people []roadindex.Place, objective nearby.Objective, q nearby.Query, read func(*tally.Tally)) {
	o, e := f.overlay, expansions.Get().(*expansion)
	defer e.release()
	e.finder, e.where, e.objective, e.people = f, q.Where, objective, len(people)
	e.crowd.Start(o.w, people, o.rank)
	e.found.Start(o.w, f.directory.set, people, objective, q)
	if states := int(e.crowd.State(roadindex.Node(o.g.Nodes()), 0)); len(e.via) < states {
		e.via = make([]rnetID, states)
	}
	for _, state := range e.crowd.Reached() {
		e.via[state] = noRnet
	}
	e.startVisits(people)
	putOff := e.leastWaitingCost
	for {
		state, time, _ := e.crowd.Next()
		if e.found.Finished(time, putOff) {
			read(&e.found)
			return
		}
		rank, person := e.crowd.Split(state)
		if tree := o.branches[o.firstBranch[rank]:o.firstBranch[rank+1]]; len(tree) > 0 {
			e.choosePath(tree, arrival{rank, person, time})
		} else {
			e.drive(noRnet, arrival{rank, person, time})
		}
	}
}

func (e *expansion) release() {
	e.finder, e.where = finder{}, nil
	e.found.Release()
	expansions.Put(e)
}

// arrival is a person at a node.
type arrival struct {
	rank   roadindex.Node
	person int
	time   roadindex.Millis
}

// choosePath goes down a shortcut tree. It enters the Rnets that are open, and
// bypasses each of the others as a whole.
func (e *expansion) choosePath(tree []branch, at arrival) {
	via := e.via[e.crowd.State(at.rank, at.person)]
	for len(tree) > 0 {
		b := &tree[0]
		v := e.verdicts[b.rnet]
		if v != barren && v != open {
			v = e.visit(tree[:b.size], at)
		}
		if v == open {
			if b.size == 1 {
				e.drive(b.rnet, at)
			}
			tree = tree[1:]
			continue
		}
		// Two shortcuts of one Rnet in a row are never faster than one.
		if b.rnet != via {
			e.bypass(b, at)
		}
		tree = tree[b.size:]
	}
}

func (e *expansion) bypass(b *branch, at arrival) {
	table := e.overlay.tables[b.rnet]
	borders, times := table[:b.borders], table[(b.row+1)*b.borders:][:b.borders]
	known, stride, person := e.crowd.Table(), e.crowd.Stride(), uint32(at.person)
	for i, rank := range borders {
		if state, time := rank*stride+person, at.time+roadindex.Millis(times[i]); time < known[state] {
			e.crowd.Reach(roadindex.Node(state), time)
			e.via[state] = b.rnet
		}
	}
}

// drive looks for objects beyond a node, and follows its arcs in one leaf, or all for noRnet.
func (e *expansion) drive(leaf rnetID, at arrival) {
	o, n := e.overlay, e.overlay.node[at.rank]
	e.found.Pass(n, at.person, at.time)
	for a, end := o.g.Out(n); a < end; a++ {
		if leaf != noRnet && o.arcLeaf[a] != leaf {
			continue
		}
		if state := e.crowd.State(o.rank[o.g.Head(a)], at.person); e.crowd.Reach(state, at.time+o.w.Arc(a)) {
			e.via[state] = noRnet
		}
	}
}
