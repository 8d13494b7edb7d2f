package osrm

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Turn is a manoeuvre on a route, in OSRM's words.
type Turn struct {
	Type     string  `json:"type" doc:"As in OSRM's steps: turn, fork, roundabout and so on."`
	Modifier string  `json:"modifier" doc:"As in OSRM's steps: left, slight right, uturn and so on."`
	Exit     int     `json:"exit,omitempty" doc:"Of a roundabout, from 1."`
	Street   string  `json:"street" doc:"That it leads onto."`
	Meters   float64 `json:"meters" doc:"From the start of the route."`
}

// Turns returns the manoeuvres of a route between its start and its end, without mere changes of name.
func Turns(g *roadindex.Graph, r *roadindex.Route) (turns []Turn) {
	l := leg{stretches: appendStretches(nil, r, 0), time: r.Time}
	if len(l.stretches) == 0 {
		return nil
	}
	steps := stepsOf(g, &l)
	meters := steps[0].meters()
	for _, s := range steps[1 : len(steps)-1] {
		if s.kind != "new name" {
			turns = append(turns, Turn{Type: s.kind, Modifier: s.modifier, Exit: s.exit, Street: s.name, Meters: math.Round(meters)})
		}
		meters += s.meters()
	}
	return turns
}
