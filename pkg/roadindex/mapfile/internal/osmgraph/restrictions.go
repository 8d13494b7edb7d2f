package osmgraph

import (
	"slices"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex"
)

// A real manoeuvre is a few edges long, and its ways can be followed in one way only.
const (
	maxManoeuvreEdges = 64
	maxTraceSteps     = 1000
)

// restriction is a relation that bans a manoeuvre, or all others that begin as it does.
type restriction struct {
	id            osm.RelationID
	only          bool
	from, via, to []osm.WayID
	viaNodes      []osm.NodeID
}

func newRestriction(relation *osm.Relation, only bool) restriction {
	r := restriction{id: relation.ID, only: only}
	for _, m := range relation.Members {
		switch {
		case m.Type == osm.TypeNode && m.Role == "via":
			r.viaNodes = append(r.viaNodes, osm.NodeID(m.Ref))
		case m.Type != osm.TypeWay:
		case m.Role == "from":
			r.from = append(r.from, osm.WayID(m.Ref))
		case m.Role == "via":
			r.via = append(r.via, osm.WayID(m.Ref))
		case m.Role == "to":
			r.to = append(r.to, osm.WayID(m.Ref))
		}
	}
	return r
}

// restrict bans what a restriction bans, or else says why it cannot.
func (n *network) restrict(r restriction) (leftOut string) {
	onMap := func(w osm.WayID) bool { return len(n.wayEdges[w]) > 0 }
	switch {
	case len(r.from) == 0 || len(r.to) == 0 || len(r.via)+len(r.viaNodes) == 0:
		return "a from, via or to is missing"
	case !slices.ContainsFunc(r.from, onMap) || !slices.ContainsFunc(r.to, onMap),
		slices.ContainsFunc(r.via, func(w osm.WayID) bool { return !onMap(w) }):
		return "a way is not in the file, or not for cars"
	}
	t := tracer{network: n, restriction: r}
	for _, from := range r.from {
		for _, e := range n.wayEdges[from] {
			if len(r.via) > 0 || slices.Contains(r.viaNodes, n.edges[e].to.id) {
				t.follow([]roadindex.Edge{e})
				t.followAgainstTraffic(e)
			}
		}
	}
	if len(t.manoeuvres) == 0 {
		return "its ways do not join, or not in that direction"
	}
	for _, manoeuvre := range t.manoeuvres {
		if r.only {
			n.banDepartures(manoeuvre, t.manoeuvres)
		} else {
			n.b.Ban(manoeuvre...)
		}
	}
	return ""
}

// banDepartures bans leaving a manoeuvre once its first edge is driven, unless for another that is allowed.
func (n *network) banDepartures(manoeuvre []roadindex.Edge, allowed [][]roadindex.Edge) {
	for driven := 1; driven < len(manoeuvre); driven++ {
		for _, onward := range n.edges[manoeuvre[driven-1]].to.leaving {
			path := append(slices.Clone(manoeuvre[:driven]), onward)
			if !slices.ContainsFunc(allowed, func(a []roadindex.Edge) bool { return slices.Equal(a[:min(len(a), len(path))], path) }) {
				n.b.Ban(path...)
			}
		}
	}
}

// tracer finds the sequences of edges that a restriction names. It takes the via ways
// in any order, and copes with ways that were not split where the manoeuvre meets them.
type tracer struct {
	*network
	restriction
	manoeuvres [][]roadindex.Edge
	steps      int
}

func (t *tracer) follow(path []roadindex.Edge) {
	last := path[len(path)-1]
	for _, onward := range t.edges[last].to.leaving {
		way, longer := t.edges[onward].way, append(slices.Clip(path), onward)
		switch {
		case way == t.edges[last].way && len(t.via) == 0 && !t.isUTurn(last, onward):
			// From a way to itself means turning round, and not driving on.
		case slices.Contains(t.to, way) && t.passesAllVia(path[1:]):
			t.manoeuvres = append(t.manoeuvres, longer)
		case slices.Contains(t.via, way) && !t.isUTurn(last, onward) && !slices.Contains(path, onward):
			t.steps++
			if t.steps < maxTraceSteps && len(longer) < maxManoeuvreEdges {
				t.follow(longer)
			}
		}
	}
}

// followAgainstTraffic finds the manoeuvre of a restriction that allows only a turn into the exit
// of a one-way street. The map contradicts itself there, and the one legal course is to keep away.
func (t *tracer) followAgainstTraffic(from roadindex.Edge) {
	if !t.only || len(t.via) > 0 || len(t.to) > 1 {
		return
	}
	at, to := t.edges[from].to, t.to[0]
	arrives := slices.ContainsFunc(t.wayEdges[to], func(e roadindex.Edge) bool { return e != from && t.edges[e].to == at })
	if arrives && !slices.ContainsFunc(at.leaving, func(e roadindex.Edge) bool { return t.edges[e].way == to }) {
		t.manoeuvres = append(t.manoeuvres, []roadindex.Edge{from, roadindex.NoEdge})
	}
}

func (t *tracer) passesAllVia(path []roadindex.Edge) bool {
	return !slices.ContainsFunc(t.via, func(via osm.WayID) bool {
		return !slices.ContainsFunc(path, func(e roadindex.Edge) bool { return t.edges[e].way == via })
	})
}
