package roadindex

import (
	"math"
	"sync"
)

// Junction is a point of the map where edges begin or end, numbered from 0.
type Junction uint32

// Edge is one direction of a road between two junctions, numbered from 0 as added.
type Edge uint32

// NoEdge is the edge of an arc that is a turn, and the twin of a one-way edge.
const NoEdge Edge = math.MaxUint32

// Node is a node of the search graph, numbered from 0.
type Node uint32

// Arc is an arc of the search graph, numbered from 0: an edge driven, or a turn.
type Arc uint32

// Graph is a road network. It never changes, and is safe for concurrent use.
type Graph struct {
	roads
	searchGraph

	traits   []edgeTraits
	twin     []Edge
	bendEdge []Edge // for each vertex past the junctions, an edge that passes it
	grid     grid

	arcMeters []float64 // by arc, which spares a route two lookups for each

	byIDOnce sync.Once
	byID     map[string]Vertex
}

// roads is the map as it was built. An edge is a run of straight segments between
// vertices. The first vertices are the junctions, and the rest are bends.
type roads struct {
	points    []fixedPoint
	ids       texts
	junctions int

	firstSegment []uint32 // by edge
	edgeName     []uint32
	noStopping   []bool
	forms        []Form
	names        texts
	keepsLeft    bool

	segments []segment
	times    []Millis // by segment, without traffic
}

type segment struct {
	from, to Vertex
	meters   float32
}

// searchGraph is the plain directed graph that searches see.
type searchGraph struct {
	firstOut []uint32
	tail     []Node
	head     []Node
	arcEdge  []Edge
	turnTime []Millis // by arc; empty on a map without turns

	// A junction's nodes are its departures and then its arrivals. On a map without
	// turns these are empty, and each junction is the node of its own number.
	firstNode    []uint32
	firstArrival []uint32

	nodeJunction []Junction
	in           arcLists // by node
	edgeArcs     arcLists // by edge; the first of each bears no memory of earlier edges
}

// Junctions returns the number of junctions.
func (g *Graph) Junctions() int { return g.junctions }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.edgeName) }

// Nodes returns the number of nodes of the search graph.
func (g *Graph) Nodes() int { return len(g.firstOut) - 1 }

// Arcs returns the number of arcs of the search graph.
func (g *Graph) Arcs() int { return len(g.head) }

// Out returns the range of the arcs that leave n.
func (g *Graph) Out(n Node) (first, end Arc) { return Arc(g.firstOut[n]), Arc(g.firstOut[n+1]) }

// In returns the arcs that enter n. The caller must not change them.
func (g *Graph) In(n Node) []Arc { return g.in.of(uint32(n)) }

// Tail returns the node that an arc leaves.
func (g *Graph) Tail(a Arc) Node { return g.tail[a] }

// Head returns the node that an arc enters.
func (g *Graph) Head(a Arc) Node { return g.head[a] }

// ArcEdge returns the edge that an arc drives, or NoEdge for a turn.
func (g *Graph) ArcEdge(a Arc) Edge { return g.arcEdge[a] }

// EdgeArcs returns the arcs that drive an edge: one, unless a turn ban reaches
// across it. A journey that begins on the edge takes the first. The caller must not change them.
func (g *Graph) EdgeArcs(e Edge) []Arc { return g.edgeArcs.of(uint32(e)) }

// NodeJunction returns the junction at which a node lies.
func (g *Graph) NodeJunction(n Node) Junction { return g.nodeJunction[n] }

// JunctionNodes returns the range of the nodes that lie at a junction.
func (g *Graph) JunctionNodes(j Junction) (first, end Node) {
	if !g.hasTurns() {
		return Node(j), Node(j) + 1
	}
	return Node(g.firstNode[j]), Node(g.firstNode[j+1])
}

// JunctionPoint returns where a junction lies.
func (g *Graph) JunctionPoint(j Junction) Point { return g.points[j].point() }

// JunctionID returns the id that the map file gives a junction.
func (g *Graph) JunctionID(j Junction) string { return g.ids.at(uint32(j)) }

// Ends returns the junctions at which an edge begins and ends.
func (g *Graph) Ends(e Edge) (from, to Junction) { return g.ends(e) }

// Twin returns the edge that runs the opposite way along the same line, or NoEdge.
// Of several edges along one line, only the fastest each way are twins.
func (g *Graph) Twin(e Edge) Edge { return g.twin[e] }

// Name returns the street name of an edge, if it has one.
func (g *Graph) Name(e Edge) string { return g.names.at(g.edgeName[e]) }

// Meters returns the length of an edge.
func (g *Graph) Meters(e Edge) float64 { return g.metersAlong(e, 0, g.end(e)) }

// Shape returns the points of an edge, from junction to junction.
func (g *Graph) Shape(e Edge) []Point {
	segments := g.segmentsOf(e)
	shape := append(make([]Point, 0, len(segments)+1), g.points[segments[0].from].point())
	for _, s := range segments {
		shape = append(shape, g.points[s.to].point())
	}
	return shape
}

// NodeIDs returns the map file's ids of the junctions and bends of an edge, in order.
func (g *Graph) NodeIDs(e Edge) []string {
	ids := g.appendID(nil, g.segmentsOf(e)[0].from)
	for _, s := range g.segmentsOf(e) {
		ids = g.appendID(ids, s.to)
	}
	return ids
}

func (r *roads) appendID(ids []string, v Vertex) []string {
	if id := r.ids.at(uint32(v)); id != "" {
		return append(ids, id)
	}
	return ids
}

// Main reports whether an edge is part of the main network: the largest part of
// the map in which every edge can be reached from every other, or any such part
// of 1,000 edges or more.
func (g *Graph) Main(e Edge) bool { return g.traits[e]&onMainNetwork != 0 }

// Stoppable reports whether a vehicle may stop on an edge.
func (g *Graph) Stoppable(e Edge) bool { return g.traits[e]&stoppable != 0 }

// Bounds returns the south-west and north-east corners of the map.
func (g *Graph) Bounds() (southWest, northEast Point) { return g.grid.southWest, g.grid.northEast }

func (s *searchGraph) hasTurns() bool { return len(s.firstNode) > 0 }

func (r *roads) segmentsOf(e Edge) []segment {
	return r.segments[r.firstSegment[e]:r.firstSegment[e+1]]
}

func (r *roads) ends(e Edge) (from, to Junction) {
	segments := r.segmentsOf(e)
	return Junction(segments[0].from), Junction(segments[len(segments)-1].to)
}

// vertex returns the vertex with an id of the map file.
func (g *Graph) vertex(id string) (Vertex, bool) {
	g.byIDOnce.Do(func() {
		g.byID = make(map[string]Vertex, len(g.points))
		for v := len(g.points) - 1; v >= 0; v-- {
			if id := g.ids.at(uint32(v)); id != "" {
				g.byID[id] = Vertex(v)
			}
		}
	})
	v, ok := g.byID[id]
	return v, ok
}

// texts is a list of strings in one piece of memory.
type texts struct {
	joined string
	ends   []uint32
}

func joinTexts(list []string) texts {
	t := texts{ends: make([]uint32, len(list))}
	var joined []byte
	for i, s := range list {
		joined = append(joined, s...)
		t.ends[i] = uint32(len(joined))
	}
	t.joined = string(joined)
	return t
}

func (t texts) at(i uint32) string {
	if i == 0 {
		return t.joined[:t.ends[0]]
	}
	return t.joined[t.ends[i-1]:t.ends[i]]
}

// arcLists holds a list of arcs for each node, or for each edge.
type arcLists struct {
	first []uint32
	arcs  []Arc
}

func (l arcLists) of(key uint32) []Arc { return l.arcs[l.first[key]:l.first[key+1]] }

// groupBy sorts the indexes of keys by key, stably, leaving out keys of n or more.
// The indexes with key k are indexes[first[k]:first[k+1]].
func groupBy[I, K ~uint32](n int, keys []K) (first []uint32, indexes []I) {
	first = make([]uint32, n+2)
	for _, key := range keys {
		if uint64(key) < uint64(n) {
			first[key+2]++
		}
	}
	for k := 2; k < len(first); k++ {
		first[k] += first[k-1]
	}
	indexes = make([]I, first[n+1])
	for i, key := range keys {
		if uint64(key) < uint64(n) {
			indexes[first[key+1]] = I(i)
			first[key+1]++
		}
	}
	return first[:n+1], indexes
}
