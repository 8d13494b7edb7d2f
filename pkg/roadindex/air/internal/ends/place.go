package ends

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/subnet"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// Place is a junction, or a point along a street. All its exits and entries are in its Region.
type Place struct {
	Region int
	Point  roadindex.Point

	junction *junction
	street   *street
	offset   wire.Offset // along the street's first way
}

// Leg is a stretch between a place and a node, or another place on its street.
type Leg struct {
	subnet.Link
	Bends []wire.Point
}

// Exits returns the legs to the nodes that are reached first on leaving the place.
func (p *Place) Exits() (legs []Leg) {
	if j := p.junction; j != nil {
		return j.legs(0, j.Nodes()-j.Arrivals)
	}
	for i, w := range p.street.Ways {
		if leg := p.street.leg(i, p.along(i), w.End(), true); leg.Time < roadindex.Unreachable {
			leg.Node = w.Arcs[0].Head
			legs = append(legs, leg)
		}
	}
	return legs
}

// Entries returns the legs from the nodes that are passed last on reaching the place.
func (p *Place) Entries() (legs []Leg) {
	if j := p.junction; j != nil {
		return j.legs(j.Departures, j.Nodes())
	}
	for i, w := range p.street.Ways {
		if leg := p.street.leg(i, 0, p.along(i), false); leg.Time < roadindex.Unreachable {
			for _, a := range w.Arcs {
				leg.Node = a.Tail
				legs = append(legs, leg)
			}
		}
	}
	return legs
}

// Direct returns the fastest leg to another place that passes no node. Its time may be Unreachable.
func (p *Place) Direct(to *Place) (best Leg) {
	if p.junction != nil && to.junction != nil && p.junction.Name == to.junction.Name {
		return best
	}
	best.Time = roadindex.Unreachable
	if p.street == nil || to.street == nil || p.Region != to.Region || p.street.number != to.street.number {
		return best
	}
	for i := range p.street.Ways {
		if p.along(i) <= to.along(i) {
			if leg := p.street.leg(i, p.along(i), to.along(i), true); leg.Time < best.Time {
				best = leg
			}
		}
	}
	return best
}

// Links returns the links of some legs.
func Links(legs []Leg) []subnet.Link {
	links := make([]subnet.Link, len(legs))
	for i, leg := range legs {
		links[i] = leg.Link
	}
	return links
}

// along returns the place's offset on one way of its street.
func (p *Place) along(way int) wire.Offset {
	if way == 0 {
		return p.offset
	}
	return p.street.Ways[way].End() - p.offset
}

func (j *junction) legs(first, end uint32) (legs []Leg) {
	for ordinal := first; ordinal < end; ordinal++ {
		legs = append(legs, Leg{Link: subnet.Link{Node: j.firstNode + ordinal}})
	}
	return legs
}

func (s *street) leg(way int, from, to wire.Offset, leaving bool) Leg {
	line := slices.Clone(s.Line)
	if way == 1 {
		slices.Reverse(line)
	}
	return Leg{subnet.Link{Time: s.Ways[way].Drive(from, to, leaving)}, line[from/wire.WholeSegment+1 : to/wire.WholeSegment+1]}
}
