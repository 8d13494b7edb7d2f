package osrm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// step is a manoeuvre, and the way from it to the next.
type step struct {
	maneuver
	name          string
	intersections []intersection // the first is that of the manoeuvre
	stretches     []roadindex.Stretch
	time          roadindex.Millis
}

func (s *step) meters() (meters float64) {
	for i := range s.stretches {
		meters += s.stretches[i].Meters
	}
	return meters
}

// stepsOf returns the directions for a leg, from "depart" to "arrive".
func stepsOf(g *roadindex.Graph, l *leg) []step {
	all := l.stretches
	if len(all) == 0 {
		name := nameAt(g, l.from.place)
		return []step{endStep("depart", name, l.from, l.from.place.Point(), 0), endStep("arrive", name, l.to, l.to.place.Point(), 0)}
	}
	first, last := &all[0], &all[len(all)-1]
	steps := []step{endStep("depart", g.Name(first.Edge), l.from, first.From, first.From.HeadingTo(first.To))}
	start, began, exits := 0, roadindex.Millis(0), 0
	finish := func(end int, at roadindex.Millis) {
		steps[len(steps)-1].stretches, steps[len(steps)-1].time = all[start:end], at-began
		start, began, exits = end, at, 0
	}
	for i := 1; i < len(all); i++ {
		before, after, current := &all[i-1], &all[i], &steps[len(steps)-1]
		if !after.Enters && after.Edge == before.Edge {
			continue
		}
		x := intersectionOf(g, before, after)
		p := passage{&x, g, before.Edge, after.Edge, current.name}
		next := step{maneuver: p.maneuver(), name: g.Name(after.Edge), intersections: []intersection{x}}
		if next.kind == "" {
			if len(x.arms) > 2 {
				current.intersections = append(current.intersections, x)
			}
			if p.passesExit() {
				exits++
			}
			continue
		}
		if next.kind == "exit roundabout" {
			next.exit = exits + 1
			if current.kind == "roundabout" {
				current.exit, current.name = next.exit, next.name
			}
		}
		finish(i, after.Depart)
		steps = append(steps, next)
	}
	finish(len(all), l.time)
	return append(steps, endStep("arrive", g.Name(last.Edge), l.to, last.To, last.From.HeadingTo(last.To)))
}

// endStep returns the first or the last step. It says on which side the coordinate lies,
// unless that is on the road or far from it.
func endStep(kind, name string, w waypoint, at roadindex.Point, heading float64) step {
	const nearest, farthest = 5, 300 // metres
	x := intersection{at: at, arms: []arm{{bearing: heading, open: true}}, in: -1}
	if kind == "arrive" {
		x.arms[0].bearing, x.in, x.out = heading+180, 0, -1
	}
	s := step{maneuver: maneuver{kind: kind}, name: name, intersections: []intersection{x}}
	if meters := w.meters(); meters >= nearest && meters <= farthest {
		s.modifier = sideOf(turnBetween(heading, at.HeadingTo(w.asked)))
	}
	return s
}

// summary names the two streets on which most of the way lies, in the order driven.
func summary(steps []step) string {
	if len(steps) == 0 {
		return ""
	}
	var names []string
	meters := map[string]float64{}
	for i := range steps {
		if name := steps[i].name; name != "" {
			if _, seen := meters[name]; !seen {
				names = append(names, name)
			}
			meters[name] += steps[i].meters()
		}
	}
	longest := slices.SortedStableFunc(slices.Values(names), func(a, b string) int { return cmp.Compare(meters[b], meters[a]) })
	longest = longest[:min(2, len(longest))]
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(longest, name) }), ", ")
}

func (q *query) writeStep(s *step) {
	mode, side := "driving", "right"
	if q.profile == events.Foot {
		mode = "walking"
	}
	if q.g.KeepsLeft() {
		side = "left"
	}
	x, before, after := &s.intersections[0], 0, 0
	if x.in >= 0 {
		before = wholeDegrees(x.arms[x.in].bearing + 180)
	}
	if x.out >= 0 {
		after = wholeDegrees(x.arms[x.out].bearing)
	}
	out := q.out.Raw(`{"name":`).String(s.name).Raw(`"mode":`).String(mode).Raw(`"driving_side":`).String(side)
	out.Raw(`"maneuver":{"type":`).String(s.kind).Raw(`"location":`).Point(x.at, decimals)
	out.Raw(`"bearing_before":`).Int(before).Raw(`"bearing_after":`).Int(after)
	if s.modifier != "" {
		out.Raw(`"modifier":`).String(s.modifier)
	}
	if s.exit > 0 {
		out.Raw(`"exit":`).Int(s.exit)
	}
	out.Close("}")
	q.writeCost(s.meters(), s.time)
	q.writeGeometry(lineOf(s.stretches, x.at))
	out.Raw(`"intersections":[`)
	for i := range s.intersections {
		q.writeIntersection(&s.intersections[i])
	}
	out.Close("]}")
}
