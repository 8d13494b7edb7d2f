package osrm

import (
	"context"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

func (q *query) route(context.Context) error {
	stops, err := q.snapAll()
	if err != nil {
		return err
	}
	places := make([]roadindex.Place, len(stops))
	for i := range stops {
		places[i] = stops[i].place
	}
	if len(stops) > 2 && (q.continueStraight == "true" || q.continueStraight != "false" && q.profile == events.Car) {
		driveOn(q.w, places)
	}
	var legs []leg
	waypoints, next := stops[:1:1], leg{from: stops[0]}
	for i := 1; i < len(stops); i++ {
		r, err := q.w.Route(places[i-1], places[i])
		if err != nil {
			return refuse(noRoute, "%v from coordinate %d to %d", err, i-1, i)
		}
		q.extend(&next, r)
		if q.isWaypoint(i) {
			next.to = stops[i]
			legs, waypoints, next = append(legs, next), append(waypoints, stops[i]), leg{from: stops[i]}
		}
	}
	q.out.Raw(`"routes":[`)
	q.openRoute(legs)
	q.out.Close("}]")
	q.writeWaypoints(`"waypoints":`, waypoints)
	return nil
}

// driveOn gives the places between the ends the directions that make the whole route fastest, so
// that each is left as it was reached. Where no route does that, it leaves them as they are.
func driveOn(w *roadindex.Weights, places []roadindex.Place) {
	type passing struct {
		place  roadindex.Place
		time   roadindex.Millis
		before *passing
	}
	last, reached := len(places)-1, []*passing{{place: places[0]}}
	for i := 1; i <= last; i++ {
		var next []*passing
		choices := places[last:]
		switch {
		case places[i] == places[i-1]:
			for _, from := range reached {
				next = append(next, &passing{from.place, from.time, from})
			}
			choices = nil
		case i < last:
			choices = directions(w.Graph(), places[i])
		}
		for _, place := range choices {
			best := &passing{place: place, time: roadindex.Unreachable}
			for _, from := range reached {
				if time := from.time.Plus(w.Time(from.place, place)); time < best.time {
					best.time, best.before = time, from
				}
			}
			if best.before != nil {
				next = append(next, best)
			}
		}
		reached = next
	}
	var best *passing
	for _, end := range reached {
		if best == nil || end.time < best.time {
			best = end
		}
	}
	for i := last; best != nil; i, best = i-1, best.before {
		places[i] = best.place
	}
}
