package roadindex

import (
	"errors"
	"fmt"
	"slices"
)

// ErrNoEdge is the error for two nodes that no edge joins in that direction.
var ErrNoEdge = errors.New("no edge leads from the one to the other")

// Report gives new times to some roads of one graph.
//
// Its methods name a stretch of road by the ids of two nodes, in the direction
// driven. These are neighbours in the map file, or else lie on one edge. Parallel
// stretches between them are all meant. A method that fails changes nothing.
type Report struct {
	// Baseline marks usual times, such as calibrated ones. They stand in for the map's
	// own, and so give way to any other report, faster or slower. They open no road that
	// the map has closed.
	Baseline bool

	g     *Graph
	times []segmentTime
}

type segmentTime struct {
	segment uint32
	time    Millis
}

// NewReport returns a report that names no road yet.
func (g *Graph) NewReport() *Report { return &Report{g: g} }

// SetTime sets the time of a stretch. Unreachable closes it.
func (r *Report) SetTime(from, to string, time Millis) error {
	return r.set(from, to, func([]segment) Millis { return time })
}

// SetSpeed sets the speed on a stretch, in km/h. Zero closes it.
func (r *Report) SetSpeed(from, to string, kmh float64) error {
	if kmh <= 0 {
		return r.SetTime(from, to, Unreachable)
	}
	return r.set(from, to, func(segments []segment) Millis {
		meters := 0.0
		for _, s := range segments {
			meters += float64(s.meters)
		}
		return AtSpeed(meters, kmh)
	})
}

func (r *Report) set(from, to string, timeOf func([]segment) Millis) error {
	stretches, err := r.g.stretches(make([]stretch, 0, 4), from, to)
	for _, s := range stretches {
		segments := r.g.segments[s.first:s.end]
		total := timeOf(segments)
		for i, time := range spread(make([]Millis, 0, 8), min(total, Unreachable), segments) {
			if total >= Unreachable {
				time = Unreachable
			}
			r.times = append(r.times, segmentTime{s.first + uint32(i), time})
		}
	}
	return err
}

// stretch is a range of the segments of one edge.
type stretch struct {
	first, end uint32
	direct     bool // no node with an id lies within it
}

// stretches returns the stretches between two nodes, in the memory of found, which is empty.
func (g *Graph) stretches(found []stretch, fromID, toID string) ([]stretch, error) {
	var ends [2]Vertex
	for i, id := range [...]string{fromID, toID} {
		var ok bool
		if ends[i], ok = g.vertex(id); !ok {
			return nil, fmt.Errorf("node %q: %w", id, ErrUnknownNode)
		}
	}
	var edges [2][]Edge
	if from := int(ends[0]); from < g.junctions {
		edges[0] = g.leaving(Junction(from))
	} else {
		start, end := g.ends(g.bendEdge[from-g.junctions])
		edges = [2][]Edge{g.leaving(start), g.leaving(end)}
	}
	for _, leaving := range edges {
		for _, e := range leaving {
			if s, ok := g.stretchOf(e, ends[0], ends[1]); ok && !slices.Contains(found, s) {
				found = append(found, s)
			}
		}
	}
	if slices.ContainsFunc(found, func(s stretch) bool { return s.direct }) {
		found = slices.DeleteFunc(found, func(s stretch) bool { return !s.direct })
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("nodes %q and %q: %w", fromID, toID, ErrNoEdge)
	}
	return found, nil
}

func (g *Graph) stretchOf(e Edge, from, to Vertex) (stretch, bool) {
	if e == NoEdge {
		return stretch{}, false
	}
	start := slices.IndexFunc(g.segmentsOf(e), func(s segment) bool { return s.from == from })
	if start < 0 {
		return stretch{}, false
	}
	s := stretch{first: g.firstSegment[e] + uint32(start), direct: true}
	for i := s.first; i < g.firstSegment[e+1]; i++ {
		if g.segments[i].to == to {
			s.end = i + 1
			return s, true
		}
		s.direct = s.direct && g.ids.at(uint32(g.segments[i].to)) == ""
	}
	return stretch{}, false
}

// SetTraffic puts the given reports in force, in place of all earlier ones, and
// returns the new weights. It is Weigh without factors, and then SetWeights.
func (x *Index) SetTraffic(reports ...*Report) *Weights {
	w := x.Weigh(nil, reports...)
	x.SetWeights(w)
	return w
}

// SetWeights puts in force weights that Weigh has made. Queries go on meanwhile.
//
// The labels of the old weights are let go, so that two sets need never take memory
// at once. Call FillLabels on the new ones.
func (x *Index) SetWeights(w *Weights) {
	old := x.weights.Swap(w)
	if old != w {
		old.metric.DropLabels()
	}
}

// Weigh makes weights without putting them in force. If their times are those now in
// force, it returns those very weights.
//
// The times come in layers: the map's; those of the baselines; these multiplied by the
// factors, of which there is one for each edge or none at all; and those of the other
// reports. Where one layer names a road more than once, the slower time holds. Only the
// last layer opens a road that is closed. A factor closes none, and one that is not a
// positive number counts as 1.
func (x *Index) Weigh(factors []float32, reports ...*Report) *Weights {
	g := x.graph
	times := slices.Clone(g.times)
	overlay(times, reports, true)
	g.scale(times, factors)
	overlay(times, reports, false)

	// Beyond so many edges it is faster to customize everything than to follow each change.
	many := 16 + g.Nodes()/256
	w := x.Weights()
	switch changed := g.differingEdges(times, w.segments, many); len(changed) {
	case 0:
		return w
	case many:
		return x.weigh(times)
	default:
		return x.reweigh(w, times, changed)
	}
}

// overlay gives each segment that the baselines name, or the other reports, the slowest of their times.
func overlay(times []Millis, reports []*Report, baseline bool) {
	for _, r := range reports {
		if r.Baseline == baseline {
			for _, t := range r.times {
				if !baseline || times[t.segment] != Unreachable {
					times[t.segment] = 0
				}
			}
		}
	}
	for _, r := range reports {
		if r.Baseline == baseline {
			for _, t := range r.times {
				times[t.segment] = max(times[t.segment], t.time)
			}
		}
	}
}

// maxScaled is the longest time, a day, to which a factor can slow an edge. It is far
// enough below Unreachable that a route over such an edge still has a time.
const maxScaled = 24 * 60 * 60 * 1000

// scale multiplies the times of each edge's open segments by its factor.
func (r *roads) scale(times []Millis, factors []float32) {
	for e, factor := range factors {
		if factor == 1 || !(factor > 0) {
			continue
		}
		segments := times[r.firstSegment[e]:r.firstSegment[e+1]]
		most := float64(maxScaled / len(segments))
		for i, time := range segments {
			if time != 0 && time != Unreachable {
				before := float64(time)
				segments[i] = Millis(min(before*float64(factor), max(before, most)) + 0.5)
			}
		}
	}
}
