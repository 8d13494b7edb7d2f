package osrm

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// leg is the way between two waypoints. It has either its stretches or, where no more is
// asked for, just its line.
type leg struct {
	from, to  waypoint
	meters    float64
	time      roadindex.Millis
	stretches []roadindex.Stretch
	line      []roadindex.Point
}

// extend adds a route to the end of a leg.
func (q *query) extend(l *leg, r *roadindex.Route) {
	if q.steps || len(q.annotations) > 0 {
		l.stretches = appendStretches(l.stretches, r, l.time)
	} else if q.overview != "false" {
		l.line = joinLines(l.line, r.Geometry())
	}
	l.meters, l.time = l.meters+r.Meters, l.time+r.Time
}

// appendStretches appends those of a route that begins at some time. One of no length is kept
// only while it is the only one.
func appendStretches(all []roadindex.Stretch, r *roadindex.Route, begins roadindex.Millis) []roadindex.Stretch {
	empty := func(s *roadindex.Stretch) bool { return s.From == s.To && s.Meters < 0.05 }
	const usualMeters = 25
	all = slices.Grow(all, int(min(r.Meters/usualMeters, 1000)))
	for s := range r.Stretches() {
		if len(all) == 1 && empty(&all[0]) {
			all = all[:0]
		}
		s.Depart += begins
		if len(all) == 0 || !empty(&s) {
			all = append(all, s)
		}
	}
	return all
}

func joinLines(line, more []roadindex.Point) []roadindex.Point {
	if line == nil {
		return more
	}
	return append(line, more[1:]...)
}

// lineOf returns the line of some stretches or, if there are none, a line that stays at a point.
func lineOf(stretches []roadindex.Stretch, at roadindex.Point) []roadindex.Point {
	if len(stretches) == 0 {
		return []roadindex.Point{at, at}
	}
	line := append(make([]roadindex.Point, 0, len(stretches)+1), stretches[0].From)
	for i := range stretches {
		line = append(line, stretches[i].To)
	}
	return line
}

func (l *leg) geometry() []roadindex.Point {
	if l.line == nil {
		return lineOf(l.stretches, l.from.place.Point())
	}
	return l.line
}

// openRoute writes a route but for its closing bracket.
func (q *query) openRoute(legs []leg) {
	var whole leg
	q.out.Raw(`{"legs":[`)
	for i := range legs {
		l := &legs[i]
		q.writeLeg(l)
		whole.meters, whole.time = whole.meters+l.meters, whole.time+l.time
		if q.overview != "false" && q.overview != "by_legs" {
			whole.line = joinLines(whole.line, l.geometry())
		}
	}
	q.out.Close("]").Raw(`"weight_name":"duration"`)
	q.writeCost(whole.meters, whole.time)
	if q.overview == "full" {
		q.writeGeometry(whole.line)
	} else if whole.line != nil {
		q.writeGeometry(simplified(whole.line))
	}
}

func (q *query) writeLeg(l *leg) {
	var steps []step
	if q.steps {
		steps = stepsOf(q.g, l)
	}
	q.out.Raw(`{"summary":`).String(summary(steps)).Raw(`"steps":[`)
	for i := range steps {
		q.writeStep(&steps[i])
	}
	q.out.Close("]")
	q.writeCost(l.meters, l.time)
	if len(q.annotations) > 0 {
		q.writeAnnotation(l.stretches)
	}
	if q.overview == "by_legs" {
		q.writeGeometry(l.geometry())
	}
	q.out.Close("}")
}

func (q *query) writeCost(meters float64, time roadindex.Millis) {
	q.out.Raw(`"distance":`).Number(meters, 1).Raw(`"duration":`).Seconds(time).Raw(`"weight":`).Seconds(time)
}

func (q *query) writeGeometry(line []roadindex.Point) {
	q.out.Raw(`"geometry":`)
	switch q.geometries {
	case "geojson":
		q.out.LineString(line, decimals)
	case "polyline6":
		q.out.Polyline(line, 6)
	default:
		q.out.Polyline(line, 5)
	}
}

func (q *query) writeAnnotation(stretches []roadindex.Stretch) {
	out := q.out.Raw(`"annotation":{`)
	for _, name := range slices.Compact(slices.Sorted(slices.Values(q.annotations))) {
		out.Raw(`"` + name + `":[`)
		if name == "nodes" && len(stretches) > 0 {
			q.writeNode(stretches[0].FromID)
		}
		for i := range stretches {
			switch s := &stretches[i]; {
			case name == "nodes":
				q.writeNode(s.ToID)
			case name == "distance":
				out.Number(s.Meters, 2)
			case name == "duration", name == "weight":
				out.Seconds(s.Time)
			case name == "speed" && s.Time > 0:
				out.Number(s.Meters/s.Time.Seconds(), 1)
			case name == "datasources" && s.Reported:
				out.Int(1)
			default:
				out.Int(0)
			}
		}
		out.Close("]")
	}
	if q.annotates("datasources") {
		out.Raw(`"metadata":{"datasource_names":["map","traffic"]}`)
	}
	out.Close("}")
}
