package subnet

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// Watcher is shown a region while it is decoded, and must copy what it keeps.
type Watcher interface {
	// Junction shows each junction in turn, with the first of its nodes in the net.
	Junction(j *wire.Junction, firstNode uint32)
	// Street shows each street in turn, with its whole Line, and arcs between nodes of the net.
	Street(s *wire.Street)
}

// decoder reads a region three times, so that it allocates nothing but the net itself.
type decoder struct {
	sections  [][]byte
	turns     bool
	net       *Net
	firstNode []uint32 // by junction; nil without turns, where each junction is one node
	line      []wire.Point
}

// Decode returns the net of a region's sections, which must hold the given number of nodes.
func Decode(sections [][]byte, turns bool, nodes int, watchers ...Watcher) (*Net, error) {
	d := decoder{sections: sections, turns: turns}
	size, junctions, err := d.measure()
	if err != nil || size.nodes != nodes {
		return nil, wire.ErrMalformed
	}
	d.net = size.allocate()
	if turns {
		d.firstNode = make([]uint32, 1, junctions+1)
	}
	if err := d.placeNodes(); err != nil {
		return nil, err
	}
	return d.net, d.placeArcs(watchers)
}

func (d *decoder) measure() (size extent, junctions int, err error) {
	var packed []byte
	err = wire.Walk(d.sections, d.turns, func(j *wire.Junction) {
		junctions++
		size.nodes += int(j.Nodes())
		size.arcs += len(j.Turns)
		if j.Border {
			size.gates += int(j.Nodes())
		}
	}, func(s *wire.Street) {
		for _, w := range s.Ways {
			if w.Time() < roadindex.Unreachable {
				size.arcs += len(w.Arcs)
			}
		}
		if len(s.Line) > 0 {
			packed = wire.AppendBends(packed[:0], d.lineOf(s, wire.Point{}, wire.Point{}))
			size.bendBytes += len(packed)
		}
	})
	return size, junctions, err
}

// lineOf returns the whole line of a street as Walk shows it.
func (d *decoder) lineOf(s *wire.Street, from, to wire.Point) []wire.Point {
	d.line = append(d.line[:0], from)
	for _, bend := range s.Line {
		d.line = append(d.line, from.Plus(bend))
	}
	d.line = append(d.line, to)
	return d.line
}

func (d *decoder) node(junction, ordinal uint32) uint32 {
	if d.firstNode == nil {
		return junction
	}
	return d.firstNode[junction] + ordinal
}

// placeNodes fills in the nodes, and leaves first at the end of each one's arcs.
func (d *decoder) placeNodes() error {
	n, sound := d.net, true
	err := wire.Walk(d.sections, d.turns, func(j *wire.Junction) {
		first := uint32(len(n.points))
		for i := range j.Nodes() {
			n.points = append(n.points, j.At)
			if j.Border {
				n.Gates = append(n.Gates, Gate{GateName{j.Name, i}, first + i, j.Neighbour})
			}
		}
		if d.turns {
			d.firstNode = append(d.firstNode, first+j.Nodes())
		}
		for _, t := range j.Turns {
			n.first[first+t.Tail]++
		}
	}, func(s *wire.Street) {
		for i, w := range s.Ways {
			from, to := s.Ends(i)
			for _, a := range w.Arcs {
				sound = sound && d.node(from, a.Tail) < d.node(from+1, 0) && d.node(to, a.Head) < d.node(to+1, 0)
				if sound && w.Time() < roadindex.Unreachable {
					n.first[d.node(from, a.Tail)]++
				}
			}
		}
	})
	if err != nil || !sound {
		return wire.ErrMalformed
	}
	for i := 1; i < len(n.first); i++ {
		n.first[i] += n.first[i-1]
	}
	return nil
}

func (d *decoder) placeArcs(watchers []Watcher) error {
	n, first := d.net, uint32(0)
	var whole wire.Street
	return wire.Walk(d.sections, d.turns, func(j *wire.Junction) {
		for _, t := range j.Turns {
			d.addArc(wire.Arc{Tail: first + t.Tail, Head: first + t.Head}, t.Time, 0)
		}
		for _, w := range watchers {
			w.Junction(j, first)
		}
		first += j.Nodes()
	}, func(s *wire.Street) {
		whole = *s
		whole.Line = d.lineOf(s, n.points[d.node(s.From, 0)], n.points[d.node(s.To, 0)])
		bends := n.addBends(whole.Line)
		for i, w := range s.Ways {
			from, to := s.Ends(i)
			for k, a := range w.Arcs {
				w.Arcs[k] = wire.Arc{Tail: d.node(from, a.Tail), Head: d.node(to, a.Head)}
				if time := w.Time(); time < roadindex.Unreachable {
					d.addArc(w.Arcs[k], time, bends+min(bends, uint32(i)))
				}
			}
		}
		for _, w := range watchers {
			w.Street(&whole)
		}
	})
}

func (d *decoder) addArc(a wire.Arc, time roadindex.Millis, bends uint32) {
	n := d.net
	n.first[a.Tail]--
	n.arcs[n.first[a.Tail]] = arc{a.Head, time}
	if bends > 0 {
		n.bendsAt[n.first[a.Tail]] = bends
	}
}
