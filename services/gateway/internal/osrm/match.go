package osrm

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

const (
	// A track is split at a gap of more than a minute, if that is also ten of its usual ones.
	gapSeconds = 60
	usualGaps  = 10

	usualRadius = 10 // metres, as the matcher takes it
)

// tracepoint is a coordinate that was matched.
type tracepoint struct {
	waypoint
	matching int
	index    int // among the waypoints of its matching, or -1
}

func (q *query) match(ctx context.Context) error {
	if !slices.IsSorted(q.timestamps) {
		return refuse(invalidValue, "timestamps must not fall")
	}
	fixes, points, matchings := q.fixes(), make([]*tracepoint, len(q.points)), 0
	q.out.Raw(`"matchings":[`)
	first := 0
	for _, end := range q.pieceEnds() {
		match, err := q.roads.Matcher(q.g).Match(ctx, fixes[first:end])
		if errors.Is(err, mapmatch.ErrNoMatch) {
			match = new(mapmatch.Match)
		} else if err != nil {
			return events.Unavailable("%v", err)
		}
		for _, part := range match.Parts {
			if part.First < part.Last {
				q.openRoute(q.legsOf(match, part, first, points, matchings))
				q.out.Raw(`"confidence":`).Number(q.confidence(points, first+part.First, first+part.Last), 3).Close("}")
				matchings++
			}
		}
		first = end
	}
	q.out.Close("]")
	if matchings == 0 {
		if _, err := q.g.Snap(q.points[0]); err != nil {
			return refuse(noMatch, "no two coordinates are joined by a road; coordinate 0: %v", err)
		}
		return refuse(noMatch, "no two coordinates are joined by a road")
	}
	if !q.skipWaypoints {
		q.writeTracepoints(points)
	}
	return nil
}

func (q *query) fixes() []mapmatch.Fix {
	fixes := make([]mapmatch.Fix, len(q.points))
	for i, p := range q.points {
		fixes[i] = mapmatch.Fix{Point: p, Accuracy: q.deviation(i)}
		if len(q.timestamps) > 0 {
			fixes[i].Time = time.Unix(int64(q.timestamps[i]), 0)
		}
		if b := q.bearing(i); b != nil {
			fixes[i].Heading, fixes[i].HasHeading = b.degrees, true
		}
	}
	return fixes
}

// deviation returns the usual error of a coordinate, in metres.
func (q *query) deviation(i int) float64 {
	if given := item(q.radiuses, i); given != nil {
		return min(max(*given, 1), roadindex.SnapMeters)
	}
	return usualRadius
}

// pieceEnds returns where each piece of the track ends that has no gap in it.
func (q *query) pieceEnds() (ends []int) {
	if q.gaps != "ignore" && len(q.timestamps) > 0 {
		gaps := make([]int, len(q.timestamps)-1)
		for i := range gaps {
			gaps[i] = q.timestamps[i+1] - q.timestamps[i]
		}
		longest := max(gapSeconds, usualGaps*slices.Sorted(slices.Values(gaps))[(len(gaps)-1)/2])
		for i, gap := range gaps {
			if gap > longest {
				ends = append(ends, i+1)
			}
		}
	}
	return append(ends, len(q.points))
}

// legsOf cuts a part at its waypoints, and sets its tracepoints. The match is of the coordinates from first on.
func (q *query) legsOf(match *mapmatch.Match, part mapmatch.Part, first int, points []*tracepoint, matching int) (legs []leg) {
	var way cutter
	for _, r := range part.Routes {
		way.left = appendStretches(way.left, r, 0)
	}
	var from waypoint
	for i := part.First; i <= part.Last; i++ {
		if match.Places[i].IsZero() {
			continue
		}
		p := &tracepoint{waypoint{q.points[first+i], match.Places[i]}, matching, -1}
		points[first+i] = p
		switch {
		case i == part.First:
			from, p.index = p.waypoint, 0
		case i == part.Last || q.isWaypoint(first+i):
			until := match.Meters[i]
			if i == part.Last {
				until = math.Inf(1)
			}
			l := way.cut(until)
			l.from, l.to = from, p.waypoint
			legs = append(legs, l)
			from, p.index = p.waypoint, len(legs)
		}
	}
	return legs
}

// confidence is the mean of how well some coordinates fit: 1 on the road, a half at about
// two and a half deviations from it, and 0 for one that was left out.
func (q *query) confidence(points []*tracepoint, first, last int) float64 {
	total := 0.0
	for i := first; i <= last; i++ {
		if p := points[i]; p != nil {
			deviations := p.meters() / q.deviation(i)
			total += math.Exp(-deviations * deviations / 8)
		}
	}
	return total / float64(last-first+1)
}

func (q *query) writeTracepoints(points []*tracepoint) {
	q.out.Raw(`"tracepoints":[`)
	var near []roadindex.Candidate
	for i, p := range points {
		if p == nil {
			q.out.Raw("null")
			continue
		}
		q.openWaypoint(p.waypoint)
		q.out.Raw(`"matchings_index":`).Int(p.matching).Raw(`"waypoint_index":`)
		if p.index < 0 {
			q.out.Raw("null")
		} else {
			q.out.Int(p.index)
		}
		near = q.g.Candidates(near[:0], p.asked, p.meters()+q.deviation(i))
		others := slices.DeleteFunc(near, func(c roadindex.Candidate) bool { // each other road, once
			e, own := c.Place.Edge(), p.place.Edge()
			return e == own || e == q.g.Twin(own) || q.g.Twin(e) < e
		})
		q.out.Raw(`"alternatives_count":`).Int(len(others)).Close("}")
	}
	q.out.Close("]")
}

// cutter takes legs off the front of a way.
type cutter struct {
	left   []roadindex.Stretch // never empty: the last stays, used up
	meters float64             // taken so far
}

// cut returns the way up to some metres from its beginning, in one stretch at least.
func (c *cutter) cut(until float64) (l leg) {
	const near = 0.05 // metres, within which a node is not cut off
	for more := true; more; {
		rest := &c.left[0]
		s, whole := *rest, c.meters+rest.Meters <= until+near
		if !whole {
			share := max(0, until-c.meters) / max(s.Meters, near)
			s.To = roadindex.Point{Lon: s.From.Lon + share*(s.To.Lon-s.From.Lon), Lat: s.From.Lat + share*(s.To.Lat-s.From.Lat)}
			s.Meters, s.Time = share*s.Meters, roadindex.Millis(share*float64(s.Time))
		}
		rest.From, rest.Meters, rest.Time, rest.Enters = s.To, rest.Meters-s.Meters, rest.Time-s.Time, rest.Enters && s.Meters == 0
		s.Depart = l.time
		l.stretches, l.meters, l.time, c.meters = append(l.stretches, s), l.meters+s.Meters, l.time+s.Time, c.meters+s.Meters
		more = whole && len(c.left) > 1
		if more {
			c.left, more = c.left[1:], c.meters < until-near
		}
	}
	return l
}
