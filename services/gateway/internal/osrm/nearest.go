package osrm

import (
	"context"
	"strconv"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

func (q *query) nearest(context.Context) error {
	number := max(q.number, 1)
	if number > events.MaxK {
		return refuse(tooBig, "number is %d, and may be up to %d", number, events.MaxK)
	}
	found := q.candidates(0, func(found []roadindex.Candidate) bool { return len(found) >= number })
	if len(found) == 0 {
		far, err := q.snap(0)
		if err != nil {
			return err
		}
		found = append(found, roadindex.Candidate{Place: far})
	}
	if q.skipWaypoints {
		return nil
	}
	q.out.Raw(`"waypoints":[`)
	for _, c := range found[:min(number, len(found))] {
		place := q.approach(0, c.Place)
		from, to := nodesAround(q.g, place)
		q.openWaypoint(waypoint{q.points[0], place})
		q.out.Raw(`"nodes":[`)
		q.writeNode(from)
		q.writeNode(to)
		q.out.Close("]}")
	}
	q.out.Close("]")
	return nil
}

// nodesAround returns the ids of the map's nodes between which a place lies.
func nodesAround(g *roadindex.Graph, p roadindex.Place) (from, to string) {
	if j, ok := p.Junction(); ok {
		return g.JunctionID(j), g.JunctionID(j)
	}
	p = directions(g, p)[0]
	if standing, err := g.RouteOver(p, []roadindex.Edge{p.Edge()}, p); err == nil {
		for s := range standing.Stretches() {
			from, to = s.FromID, s.ToID
		}
	}
	return from, to
}

// writeNode writes a node's id, which for OSRM is a number, or 0 if it is none.
func (q *query) writeNode(id string) {
	n, err := strconv.Atoi(id)
	if err != nil {
		n = 0
	}
	q.out.Int(n)
}
