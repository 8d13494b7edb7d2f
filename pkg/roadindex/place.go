package roadindex

import (
	"errors"
	"fmt"
)

// ErrUnknownNode is the error for an id that no road of the map has.
var ErrUnknownNode = errors.New("no road of the map has this node")

// Place is a junction, or a point along a road together with the directions in
// which it is driven. It belongs to one Graph and holds under all its weights.
// Places can be compared. The zero Place is nowhere, and cannot be reached.
type Place struct {
	code uint64 // the kind, the junction or edge, and the offset
	at   fixedPoint
}

type placeKind uint8

const (
	nowhere placeKind = iota
	atJunction
	oneWay // on an edge
	twoWay // on an edge and its twin
)

// offset is a position along an edge: a segment's index, and a binary fraction of it.
type offset uint64

const (
	fractionBits = 20
	offsetBits   = fractionBits + 14
	edgeBits     = 28

	wholeSegment offset = 1 << fractionBits
	maxSegments         = 1<<(offsetBits-fractionBits) - 1
	maxEdges            = 1 << edgeBits
)

func (o offset) segment() uint32 { return uint32(o >> fractionBits) }

func placeCode(kind placeKind, index uint32, o offset) uint64 {
	return uint64(kind)<<(edgeBits+offsetBits) | uint64(index)<<offsetBits | uint64(o)
}

func (p Place) kind() placeKind { return placeKind(p.code >> (edgeBits + offsetBits)) }
func (p Place) index() uint32   { return uint32(p.code >> offsetBits % maxEdges) }
func (p Place) offset() offset  { return offset(p.code % (1 << offsetBits)) }

// IsZero reports whether the place is nowhere.
func (p Place) IsZero() bool { return p.code == 0 }

// Point returns where the place lies.
func (p Place) Point() Point { return p.at.point() }

// Junction returns the junction that the place is, if it is one.
func (p Place) Junction() (Junction, bool) { return Junction(p.index()), p.kind() == atJunction }

// Edge returns the edge on which the place lies, or NoEdge for a junction. Unless
// the place is directed, it lies on that edge's twin too.
func (p Place) Edge() Edge {
	if p.kind() < oneWay {
		return NoEdge
	}
	return Edge(p.index())
}

// Directed reports whether the place lies on one edge alone, and so is left and reached one way.
func (p Place) Directed() bool { return p.kind() == oneWay }

// Code returns the place as a number for Graph.Decode. It is for passing a place
// between processes that have loaded the same map, and not for storing.
func (p Place) Code() uint64 { return p.code }

// Decode returns the place with the given Code, if this graph has one.
func (g *Graph) Decode(code uint64) (Place, bool) {
	p := Place{code: code}
	if j, ok := p.Junction(); ok && int(j) < g.junctions {
		return g.JunctionPlace(j), true
	}
	e := p.Edge()
	if uint64(e) >= uint64(g.Edges()) || p.offset() > g.end(e) {
		return Place{}, false
	}
	return g.edgePlace(e, p.offset(), p.Directed()), true
}

// JunctionPlace returns a junction as a place.
func (g *Graph) JunctionPlace(j Junction) Place {
	return Place{code: placeCode(atJunction, uint32(j), 0), at: g.points[j]}
}

// NodePlace returns the place of a junction or a bend, by its id in the map file.
func (g *Graph) NodePlace(id string) (Place, error) {
	v, ok := g.vertex(id)
	if !ok {
		return Place{}, fmt.Errorf("node %q: %w", id, ErrUnknownNode)
	}
	if int(v) < g.junctions {
		return g.JunctionPlace(Junction(v)), nil
	}
	e := g.bendEdge[int(v)-g.junctions]
	o := offset(0)
	for g.segmentsOf(e)[o.segment()].from != v {
		o += wholeSegment
	}
	return g.edgePlace(e, o, false), nil
}

// EdgePlace returns the place at a share, from 0 to 1, of the length of an edge. If
// it is not directed and the edge has a twin, it lies on both.
func (g *Graph) EdgePlace(e Edge, share float64, directed bool) Place {
	left := max(share, 0) * g.Meters(e)
	o := offset(0)
	for _, s := range g.segmentsOf(e) {
		if left < float64(s.meters) {
			o += offset(left / float64(s.meters) * float64(wholeSegment))
			break
		}
		left -= float64(s.meters)
		o += wholeSegment
	}
	return g.edgePlace(e, o, directed)
}

// Undirected returns the same point, to be left and reached in either direction that its road allows.
func (g *Graph) Undirected(p Place) Place {
	if !p.Directed() {
		return p
	}
	return g.edgePlace(p.Edge(), p.offset(), false)
}

// Heading returns the direction of travel at a directed place, in degrees clockwise from north.
func (g *Graph) Heading(p Place) (degrees float64, ok bool) {
	if !p.Directed() {
		return 0, false
	}
	s := g.segmentsOf(p.Edge())[(max(p.offset(), 1) - 1).segment()]
	return g.points[s.from].point().HeadingTo(g.points[s.to].point()), true
}

// MetersInto returns how far along its Edge a place lies, or 0 for a junction.
func (g *Graph) MetersInto(p Place) float64 {
	if p.Edge() == NoEdge {
		return 0
	}
	return g.metersAlong(p.Edge(), 0, p.offset())
}

func (g *Graph) edgePlace(e Edge, o offset, directed bool) Place {
	kind := oneWay
	if twin := g.twin[e]; !directed && twin != NoEdge {
		kind = twoWay
		if twin < e { // one point has one code
			e, o = twin, g.end(e)-o
		}
	}
	return Place{code: placeCode(kind, uint32(e), o), at: g.pointAt(e, o)}
}

// end returns the offset at which an edge ends.
func (r *roads) end(e Edge) offset {
	return offset(r.firstSegment[e+1]-r.firstSegment[e]) * wholeSegment
}

func (r *roads) pointAt(e Edge, o offset) fixedPoint {
	segments := r.segmentsOf(e)
	if o == r.end(e) {
		return r.points[segments[len(segments)-1].to]
	}
	s := segments[o.segment()]
	from, to := r.points[s.from], r.points[s.to]
	between := func(a, b int32) int32 {
		return int32(int64(a) + ((int64(b)-int64(a))*int64(o%wholeSegment)+int64(wholeSegment/2))>>fractionBits)
	}
	return fixedPoint{between(from.lon, to.lon), between(from.lat, to.lat)}
}

func (r *roads) metersAlong(e Edge, from, to offset) (meters float64) {
	segments := r.segmentsOf(e)
	for from < to {
		next := min(to, nextVertex(from))
		meters += float64(segments[from.segment()].meters) * float64(next-from) / float64(wholeSegment)
		from = next
	}
	return meters
}

// nextVertex returns the offset of the end of the segment in which o lies.
func nextVertex(o offset) offset { return offset(o.segment()+1) * wholeSegment }

// position is a place on one edge.
type position struct {
	edge   Edge
	offset offset
}

// positions returns the one or two positions of a place along a road, or none for any other.
func (g *Graph) positions(p Place, room *[2]position) []position {
	e := p.Edge()
	if e == NoEdge {
		return nil
	}
	room[0] = position{e, p.offset()}
	if p.Directed() {
		return room[:1]
	}
	room[1] = position{g.twin[e], g.end(e) - p.offset()}
	return room[:]
}
