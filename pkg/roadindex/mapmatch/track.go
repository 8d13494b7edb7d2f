package mapmatch

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// ErrNoMatch is the error for a track of which no fix is near a road.
var ErrNoMatch = errors.New("no fix of the track is near a road of the map")

// Match is a track laid on the roads.
type Match struct {
	// Parts are the ways driven, in order: one, unless the track jumps where no road leads.
	Parts []Part
	// Places has a directed place for each fix, or the zero Place for one that was left out.
	Places []roadindex.Place
	// Meters has, for each fix with a place, how far along its part it lies. Within a part they never fall.
	Meters []float64
}

// Part is an unbroken way by road.
type Part struct {
	// First and Last are the indexes of the fixes at its ends.
	First, Last int
	// Geometry has two points at least.
	Geometry []roadindex.Point
	// NodeIDs are the map file's ids of the junctions and bends passed.
	NodeIDs []string
	// Edges are those driven; at the ends and at a U-turn, perhaps in part.
	Edges  []roadindex.Edge
	Meters float64
	// Routes are the way as routes: one, and another after each U-turn in the middle of a road.
	Routes []*roadindex.Route
}

const (
	trackStates          = 24
	trackDeviations      = 5
	trackBeam       cost = 15

	// A fix may be left out, as may up to mostSkipped in a row. A break costs more than those.
	skipCost    cost = 10
	mostSkipped      = 3
	breakCost   cost = 40

	// longestLink is the straight line, in metres, across which a way is no longer guessed.
	longestLink = 10_000
)

// trellis is the table of Viterbi's algorithm.
type trellis struct {
	*model
	fixes  []Fix
	layers []layer
	nodes  []node
}

// layer is the states of one fix: a range of the nodes, likeliest first.
type layer struct {
	fix        int
	first, end int32
	total      float64 // the cost of the likeliest, from which those of its nodes are counted
}

type node struct {
	state
	layer int32
}

// Match returns the likeliest way of a whole track, whose fixes are in the order taken.
// It leaves out those that are wild or off the map. It fails with ErrNoMatch, or if ctx ends.
func (m *Matcher) Match(ctx context.Context, fixes []Fix) (*Match, error) {
	md := m.models.Get().(*model)
	defer m.models.Put(md)
	t := trellis{model: md, fixes: withTrustedTimes(fixes)}
	for _, i := range informativeFixes(t.fixes) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t.add(i)
	}
	if len(t.layers) == 0 {
		return nil, ErrNoMatch
	}
	match := &Match{Places: make([]roadindex.Place, len(fixes)), Meters: make([]float64, len(fixes))}
	for _, chain := range t.chains() {
		part, err := t.draw(ctx, chain, match)
		if err != nil {
			return nil, err
		}
		match.Parts = append(match.Parts, part)
	}
	return match, nil
}

// add appends the layer of a fix, if a road is near it.
func (t *trellis) add(i int) {
	fix := &t.fixes[i]
	t.observe(fix, trackDeviations*fix.noise(), trackStates, false)
	if len(t.states) == 0 {
		t.observe(fix, roadindex.SnapMeters, trackStates, false)
	}
	t.addLayer(i)
}

// addLayer appends the states that have been observed for a fix, if there are any.
func (t *trellis) addLayer(i int) {
	if len(t.states) == 0 {
		return
	}
	fix := &t.fixes[i]
	last, base := len(t.layers)-1, 0.0
	if last >= 0 {
		base = t.layers[last].total
	}
	t.enter(breakCost)
	for skipped := range min(mostSkipped, last) + 1 {
		from := t.layers[last-skipped]
		t.linkFrom(from, fix, cost(from.total-base)+cost(skipped)*skipCost)
	}
	slices.SortStableFunc(t.states, func(a, b state) int { return cmp.Compare(a.cost, b.cost) })
	first, least := len(t.nodes), t.states[0].cost
	for _, s := range t.states {
		s.cost -= least
		if s.cost <= trackBeam {
			t.nodes = append(t.nodes, node{s, int32(len(t.layers))})
		}
	}
	t.layers = append(t.layers, layer{i, int32(first), int32(len(t.nodes)), base + float64(least)})
}

func (t *trellis) linkFrom(l layer, fix *Fix, extra cost) {
	s := stepBetween(&t.fixes[l.fix], fix)
	if !s.possible() || s.meters > longestLink {
		return
	}
	mv := t.moveTo(fix, s, trackBeam)
	for n := l.first; n < l.end; n++ {
		from := t.nodes[n].guess
		from.cost += extra
		t.link(&mv, from, n)
	}
}

// chains returns the likeliest states in order, cut at the breaks. A fix that joins no
// other is wild, unless none does.
func (t *trellis) chains() [][]node {
	var joined, all [][]node
	for l := len(t.layers) - 1; l >= 0; {
		var chain []node
		for n := t.layers[l].first; n != none; n = t.nodes[n].before {
			chain = append(chain, t.nodes[n])
		}
		slices.Reverse(chain)
		all = append(all, chain)
		if len(chain) > 1 {
			joined = append(joined, chain)
		}
		l = int(chain[0].layer) - 1
	}
	if len(joined) == 0 {
		joined = all
	}
	slices.Reverse(joined)
	return joined
}
