package osmgraph

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
)

// maxJunctionLinks is far beyond any real junction. The turns at one grow with the square of its links.
const maxJunctionLinks = 100

// network is a graph being built, with what its turns need to know of each edge.
type network struct {
	b         roadindex.Builder
	junctions map[*node]*junction
	edges     []edge
	wayEdges  map[osm.WayID][]roadindex.Edge
	// withTurns tells that a barrier can be a ban on turns. Otherwise it is a gap.
	withTurns bool
	// kerb is 1 where traffic keeps to the right, and -1 where to the left.
	kerb float64
}

type junction struct {
	*node
	vertex  roadindex.Vertex
	links   int // that end here
	leaving []roadindex.Edge
}

type edge struct {
	way       osm.WayID
	link      int
	direction profile.Direction
	to        *junction
	// The headings with which it leaves its first junction and reaches its last.
	departure, arrival float64
}

func newNetwork(links []link, withTurns bool) *network {
	n := &network{
		junctions: make(map[*node]*junction, len(links)), wayEdges: map[osm.WayID][]roadindex.Edge{},
		withTurns: withTurns, kerb: kerbSide(links),
	}
	if n.kerb < 0 {
		n.b.KeepLeft()
	}
	for i, l := range links {
		n.addLink(i, l)
	}
	return n
}

func (n *network) addLink(index int, l link) {
	first, last := l.ends()
	from, to := n.junction(first), n.junction(last)
	vertices := append(make([]roadindex.Vertex, 0, len(l.nodes)), from.vertex)
	for _, bend := range l.nodes[1 : len(l.nodes)-1] {
		vertices = append(vertices, n.addVertex(bend))
	}
	vertices = append(vertices, to.vertex)

	meters := l.meters()
	departure := first.point().HeadingTo(l.nodes[1].point())
	arrival := l.nodes[len(l.nodes)-2].point().HeadingTo(last.point())
	for d, kmh := range l.way.KMH {
		if kmh > 0 {
			time := min(roadindex.AtSpeed(meters, kmh), roadindex.Unreachable-1)
			e := n.b.AddRoad(roadindex.Road{Vertices: vertices, Time: time, Name: l.way.Name, NoStopping: l.way.NoStopping, Form: l.way.Form})
			if n.withTurns {
				n.edges = append(n.edges, edge{l.way.id, index, profile.Direction(d), to, departure, arrival})
				n.wayEdges[l.way.id] = append(n.wayEdges[l.way.id], e)
				from.leaving = append(from.leaving, e)
			}
		}
		slices.Reverse(vertices)
		from, to, departure, arrival = to, from, arrival+180, departure+180
	}
}

// junction returns the junction at which one more link ends.
func (n *network) junction(at *node) *junction {
	j := n.junctions[at]
	if j == nil || at.blocks() && !n.withTurns {
		j = &junction{node: at, vertex: n.addVertex(at)}
		n.junctions[at] = j
	}
	j.links++
	return j
}

func (n *network) checkJunctions(links []link) error {
	for _, l := range links {
		first, last := l.ends()
		for _, at := range [...]*node{first, last} {
			if count := n.junctions[at].links; count > maxJunctionLinks {
				return fmt.Errorf("%d roads meet at node %d, and at most %d may; do its ways name the right nodes?", count, at.id, maxJunctionLinks)
			}
		}
	}
	return nil
}

func (n *network) addVertex(at *node) roadindex.Vertex {
	return n.b.AddVertex(strconv.FormatInt(int64(at.id), 10), at.point())
}

func (n *network) isUTurn(from, to roadindex.Edge) bool {
	return from != to && n.edges[from].link == n.edges[to].link
}

func (n *network) turnTime(from, to roadindex.Edge) roadindex.Millis {
	in, out := &n.edges[from], &n.edges[to]
	at, seconds := in.to, 0.0
	switch uTurn := n.isUTurn(from, to); {
	case uTurn && at.links == 2 && len(at.leaving) == 2 && !at.blocks():
		seconds = profile.MidRoadUTurnSeconds
	case uTurn:
		seconds = profile.UTurnSeconds
	case at.blocks():
		return roadindex.Unreachable
	case at.links > 2:
		seconds = profile.TurnSeconds(n.kerb * rightTurn(in.arrival, out.departure))
	}
	if at.Signal[in.direction] {
		seconds += profile.SignalSeconds
	}
	return roadindex.Seconds(seconds)
}

// rightTurn returns how many degrees to the right, from -180 to 180, one heading is of another.
func rightTurn(from, to float64) float64 { return math.Remainder(to-from, 360) }

// kerbSide tells the side of the road from the roundabouts, which run clockwise where traffic keeps left.
func kerbSide(links []link) float64 {
	clockwise := 0.0
	for _, l := range links {
		if l.way.Form != roadindex.Roundabout || l.way.KMH[profile.Backward] > 0 {
			continue
		}
		for i := 2; i < len(l.nodes); i++ {
			a, b, c := l.nodes[i-2].point(), l.nodes[i-1].point(), l.nodes[i].point()
			clockwise += rightTurn(a.HeadingTo(b), b.HeadingTo(c))
		}
	}
	if clockwise > 0 {
		return -1
	}
	return 1
}
