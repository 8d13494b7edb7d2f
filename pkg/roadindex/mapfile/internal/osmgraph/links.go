package osmgraph

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
)

// maxLinkNodes keeps a link within what an edge can hold.
const maxLinkNodes = 10_000

// link is a stretch of one way.
type link struct {
	way   *way
	nodes []*node
}

func (l link) ends() (first, last *node) { return l.nodes[0], l.nodes[len(l.nodes)-1] }

func (l link) meters() (meters float64) {
	for i, n := range l.nodes[1:] {
		meters += l.nodes[i].point().MetersTo(n.point())
	}
	return meters
}

// isJunction reports whether links end at the node: where ways meet, and at signals and barriers.
func (n *node) isJunction() bool { return n.passes > 1 || n.Signal != [2]bool{} || n.blocks() }

// blocks reports whether the node is a barrier that cannot be passed. A private gate
// lets through those who may use the private road on which it stands.
func (n *node) blocks() bool {
	return n.Barrier == profile.Closed || n.Barrier == profile.Private && !n.private
}

// links cuts the ways at their junctions.
func (x *extract) links() []link {
	runs := x.runs()
	for _, run := range runs {
		for _, n := range run.nodes {
			n.passes = min(n.passes+1, 2)
			n.private = n.private || run.way.Private
		}
		first, last := run.ends()
		first.passes, last.passes = 2, 2
	}
	var links []link
	for _, run := range runs {
		start := 0
		for i := 1; i < len(run.nodes); i++ {
			if run.nodes[i].isJunction() || i-start == maxLinkNodes {
				links, start = append(links, link{run.way, run.nodes[start : i+1]}), i
			}
		}
	}
	return links
}

// runs returns the stretches of ways whose nodes are all in the file. A gap is
// never bridged, since the road may go anywhere in between.
func (x *extract) runs() []link {
	runs := make([]link, 0, len(x.ways))
	for i := range x.ways {
		w := &x.ways[i]
		nodes := make([]*node, len(w.nodes), len(w.nodes)+1)
		for j, id := range w.nodes {
			nodes[j] = x.node(id)
		}
		if slices.Contains(nodes, nil) {
			x.report.leaveOut("ways", "in whole or in part, for nodes that the file lacks")
		}
		start := 0
		for j, n := range append(nodes, nil) {
			if n == nil {
				if j-start >= 2 {
					runs = append(runs, link{w, nodes[start:j]})
				}
				start = j + 1
			}
		}
	}
	return runs
}

// withoutPrivateShortcuts leaves out as few private links as it takes for no private road
// to lead from one junction of public roads to another. What remains hangs on one
// entrance each, so it is driven only to and from the places on it.
func withoutPrivateShortcuts(links []link, report *Report) []link {
	var private []link
	for _, l := range links {
		if l.way.Private {
			private = append(private, l)
		} else {
			first, last := l.ends()
			first.public, last.public = true, true
		}
	}
	links = slices.DeleteFunc(links, func(l link) bool { return l.way.Private })

	// As in Kruskal's algorithm, estates grow by their shortest links. The root of an estate is its entrance.
	slices.SortStableFunc(private, func(a, b link) int { return cmp.Compare(a.meters(), b.meters()) })
	parent := map[*node]*node{}
	root := func(n *node) *node {
		for parent[n] != nil {
			if above := parent[parent[n]]; above != nil {
				parent[n] = above
			}
			n = parent[n]
		}
		return n
	}
	for _, l := range private {
		a, b := l.ends()
		a, b = root(a), root(b)
		switch {
		case a == b:
		case a.public && b.public:
			report.leaveOut("stretches", "private, and a shortcut between public roads")
			continue
		case a.public:
			parent[b] = a
		default:
			parent[a] = b
		}
		links = append(links, l)
	}
	return links
}
