package roadindex

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Vertex is a point given to a Builder: a junction, or a bend of a road.
type Vertex uint32

// Road describes one direction of a road between two junctions.
type Road struct {
	// Vertices lists two or more points in the order driven. The first and the last
	// become junctions; those between them must not be junctions of other roads.
	Vertices []Vertex
	// Time is the time for the whole edge, and is spread over it by length.
	Time Millis
	// Meters is the length. Zero means the length of the line through the vertices.
	Meters float64
	// Name is the street's name, if it has one.
	Name string
	// NoStopping marks where nobody gets in or out, such as motorways and tunnels.
	NoStopping bool
	// Form is the kind of road.
	Form Form
}

// Builder makes a Graph. The zero value is ready for use. Faults in what it is
// given are kept, and the first is returned by Build.
type Builder struct {
	roads     roads
	ids       []string
	names     []string
	nameIndex map[string]uint32
	turnTime  func(from, to Edge) Millis
	bans      [][]Edge
	err       error
}

// AddVertex adds a point. Its id, which may be empty, is how places and traffic name it.
// A vertex that no road uses becomes a junction from which there is no way.
func (b *Builder) AddVertex(id string, p Point) Vertex {
	if !p.Valid() {
		b.fail(fmt.Errorf("node %q: %v is not a longitude and a latitude", id, p))
	}
	b.roads.points = append(b.roads.points, fix(p))
	b.ids = append(b.ids, id)
	return Vertex(len(b.ids) - 1)
}

// AddRoad adds an edge, and keeps nothing of r. A two-way street is two edges.
func (b *Builder) AddRoad(r Road) Edge {
	e := Edge(len(b.roads.edgeName))
	if err := b.check(r); err != nil {
		b.fail(fmt.Errorf("edge %d: %w", e, err))
		return e
	}
	first := len(b.roads.segments)
	b.roads.firstSegment = append(b.roads.firstSegment, uint32(first))
	b.roads.edgeName = append(b.roads.edgeName, b.name(r.Name))
	b.roads.noStopping = append(b.roads.noStopping, r.NoStopping)
	b.roads.forms = append(b.roads.forms, r.Form)

	line := 0.0
	for i, to := range r.Vertices[1:] {
		from := r.Vertices[i]
		meters := b.roads.points[from].point().MetersTo(b.roads.points[to].point())
		b.roads.segments = append(b.roads.segments, segment{from: from, to: to, meters: float32(meters)})
		line += meters
	}
	segments := b.roads.segments[first:]
	b.roads.times = spread(b.roads.times, r.Time, segments)
	if r.Meters > 0 {
		for i := range segments {
			share := 1 / float64(len(segments))
			if line > 0 {
				share = float64(segments[i].meters) / line
			}
			segments[i].meters = float32(r.Meters * share)
		}
	}
	return e
}

// SetTurnTimes gives the map turn costs. Build calls time for each edge that ends
// where another begins, U-turns included. Unreachable bans the turn.
func (b *Builder) SetTurnTimes(time func(from, to Edge) Millis) { b.turnTime = time }

// Ban forbids driving two or more edges straight after one another.
func (b *Builder) Ban(edges ...Edge) {
	if len(edges) < 2 {
		b.fail(errors.New("a turn ban needs two edges or more"))
		return
	}
	b.bans = append(b.bans, slices.Clone(edges))
}

// Build returns the graph. The builder must not be used again.
func (b *Builder) Build() (*Graph, error) {
	if b.err != nil {
		return nil, b.err
	}
	if len(b.ids) == 0 {
		return nil, errors.New("the map has no roads")
	}
	g := &Graph{roads: b.roads}
	g.firstSegment = append(g.firstSegment, uint32(len(g.segments)))
	g.names = joinTexts(b.names)
	if err := g.putJunctionsFirst(b.ids); err != nil {
		return nil, err
	}
	if b.turnTime == nil && len(b.bans) == 0 {
		g.searchGraph = withoutTurns(&g.roads)
	} else {
		g.searchGraph = withTurns(&g.roads, b.turnTime, b.bans)
	}
	g.derive()
	return g, nil
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *Builder) check(r Road) error {
	switch {
	case len(r.Vertices) < 2 || len(r.Vertices) > maxSegments+1:
		return fmt.Errorf("it has %d points, and needs 2 to %d", len(r.Vertices), maxSegments+1)
	case int(slices.Max(r.Vertices)) >= len(b.ids):
		return errors.New("it names a vertex that was not added")
	case r.Time >= Unreachable:
		return errors.New("it takes twelve days or more")
	case !(r.Meters >= 0 && r.Meters <= math.MaxFloat32):
		return fmt.Errorf("%v is not a length", r.Meters)
	case len(b.roads.edgeName) >= maxEdges:
		return fmt.Errorf("a map has at most %d edges", maxEdges)
	}
	return nil
}

func (b *Builder) name(name string) uint32 {
	index, ok := b.nameIndex[name]
	if !ok {
		if b.nameIndex == nil {
			b.nameIndex = map[string]uint32{}
		}
		index = uint32(len(b.names))
		b.nameIndex[name] = index
		b.names = append(b.names, name)
	}
	return index
}

// spread appends a time for each segment, by its length, so that they add up to total.
func spread(times []Millis, total Millis, segments []segment) []Millis {
	length := 0.0
	for _, s := range segments {
		length += float64(s.meters)
	}
	soFar, given := 0.0, Millis(0)
	for _, s := range segments[:len(segments)-1] {
		soFar += float64(s.meters)
		due := given
		if length > 0 {
			due = Millis(math.Round(float64(total) * soFar / length))
		}
		times, given = append(times, due-given), due
	}
	return append(times, total-given)
}

// putJunctionsFirst numbers the vertices anew: junctions and then bends, each as added.
func (r *roads) putJunctionsFirst(ids []string) error {
	isBend := make([]uint32, len(ids))
	for e := range Edge(len(r.edgeName)) {
		for _, s := range r.segmentsOf(e)[1:] {
			isBend[s.from] = 1
		}
	}
	for e := range Edge(len(r.edgeName)) {
		from, to := r.ends(e)
		for _, v := range [...]Junction{from, to} {
			if isBend[v] == 1 {
				return fmt.Errorf("node %q ends one edge and lies in the middle of another, which must be split there", ids[v])
			}
		}
	}
	first, order := groupBy[Vertex](2, isBend)
	r.junctions = int(first[1])
	r.points, r.ids = pick(r.points, order), joinTexts(pick(ids, order))
	renumbered := positions(order)
	for i := range r.segments {
		s := &r.segments[i]
		s.from, s.to = renumbered[s.from], renumbered[s.to]
	}
	return nil
}

// pick returns the items at the given indexes.
func pick[T any, I ~uint32](items []T, indexes []I) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = items[index]
	}
	return picked
}

// positions returns where each number stands in a permutation.
func positions[I ~uint32](order []I) []I {
	at := make([]I, len(order))
	for i, v := range order {
		at[v] = I(i)
	}
	return at
}
