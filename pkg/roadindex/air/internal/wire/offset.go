package wire

import "github.com/hailway/hailway/pkg/roadindex"

// Offset is a position along a way: a segment's index, and a binary fraction of it. It
// is the low bits of a Place's Code, so that a client rounds times as the map does.
type Offset uint64

const (
	// WholeSegment is the length of each segment.
	WholeSegment Offset = 1 << 20
	offsetRange         = 1 << 34
)

// OffsetOf returns how far along its edge a place lies.
func OffsetOf(p roadindex.Place) Offset { return Offset(p.Code() % offsetRange) }

// PlaceAt returns the directed place at an offset of an edge.
func PlaceAt(g *roadindex.Graph, e roadindex.Edge, o Offset) roadindex.Place {
	onEdge := g.EdgePlace(e, 0, true).Code()
	p, _ := g.Decode(onEdge - onEdge%offsetRange + uint64(o))
	return p
}

// End returns the offset at which a way ends.
func (w *Way) End() Offset { return Offset(len(w.Segments)) * WholeSegment }

// Drive returns the time between two offsets. A vehicle that is leaving, and stands
// within a closed stretch, may drive out of that.
func (w *Way) Drive(from, to Offset, leaving bool) (total roadindex.Millis) {
	trapped := leaving && from%WholeSegment != 0
	for from < to {
		s, start := w.Segments[from/WholeSegment], from-from%WholeSegment
		trapped = trapped && s.Closed
		if s.Closed && !trapped {
			return roadindex.Unreachable
		}
		upTo := func(o Offset) roadindex.Millis {
			return roadindex.Millis((Offset(s.Time)*(o-start) + WholeSegment/2) / WholeSegment)
		}
		next := min(to, start+WholeSegment)
		total, from = total.Plus(upTo(next)-upTo(from)), next
	}
	return total
}
