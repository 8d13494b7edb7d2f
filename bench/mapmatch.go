package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

func init() {
	register("mapmatch", "map matching, of real tracks and of simulated drives as they go", func(ctx context.Context, l *lab) error {
		if err := matchTracks(ctx, l); err != nil {
			return err
		}
		return followDrives(ctx, l)
	})
}

func percent(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }

func matchTracks(ctx context.Context, l *lab) error {
	tracks, err := readLabelledTracks(l.data("gps/kubicka"))
	if err != nil {
		return err
	}
	l.table("Length wrongly added plus length missed, as a share of the labelled route", "track", "fixes", "all fixes", "one in ten", "time a fix")
	defer l.end()
	var meanDense, meanSparse float64
	for _, t := range tracks {
		dense, perFix, err := t.mismatch(ctx, 1)
		if err != nil {
			return err
		}
		sparse, _, err := t.mismatch(ctx, 10)
		if err != nil {
			return err
		}
		l.row(t.name, len(t.fixes), percent(dense), percent(sparse), perFix)
		meanDense += dense / float64(len(tracks))
		meanSparse += sparse / float64(len(tracks))
	}
	l.row("mean", "", percent(meanDense), percent(meanSparse), "")
	return nil
}

// labelledFix is a fix of a simulated vehicle, with where it really was.
type labelledFix struct {
	vehicle int
	fix     mapmatch.Fix
	actual  roadindex.Place
	goal    roadindex.Place
}

// noisyDrives returns the fixes of vehicles that drive between random places, in the
// order of time: one every 4 s, with 10 m of noise on each axis. Headings, if given, have 10 degrees.
func noisyDrives(w *roadindex.Weights, vehicles int, headed bool) []labelledFix {
	const interval, noise, headingNoise, fixesEach = 4000, 10, 10, 150
	rng, g := rand.New(rand.NewPCG(1, 1)), w.Graph()
	type drive struct {
		route *roadindex.Route
		goal  roadindex.Place
	}
	var drives []drive
	for len(drives) < vehicles {
		from, to := mainPlace(rng, g), mainPlace(rng, g)
		if route, err := w.Route(from, to); err == nil {
			drives = append(drives, drive{route, to})
		}
	}
	var all []labelledFix
	for elapsed := roadindex.Millis(interval); elapsed <= fixesEach*interval; elapsed += interval {
		for vehicle, d := range drives {
			if elapsed >= d.route.Time {
				continue
			}
			actual := d.route.At(elapsed)
			p := actual.Point()
			fix := mapmatch.Fix{Point: shifted(p, noise*rng.NormFloat64(), noise*rng.NormFloat64()), Time: time.UnixMilli(int64(elapsed))}
			if heading, ok := g.Heading(actual); ok && headed {
				fix.Heading, fix.HasHeading = heading+headingNoise*rng.NormFloat64(), true
				fix.Speed, fix.HasSpeed = p.MetersTo(d.route.At(elapsed-1000).Point()), true
			}
			all = append(all, labelledFix{vehicle, fix, actual, d.goal})
		}
	}
	return all
}

// shifted returns the point some metres east and north of another.
func shifted(p roadindex.Point, east, north float64) roadindex.Point {
	const metersPerDegree = 111_195
	return roadindex.Point{Lon: p.Lon + east/metersPerDegree/math.Cos(p.Lat*math.Pi/180), Lat: p.Lat + north/metersPerDegree}
}

// mainPlace returns a directed place on a random edge of the main network.
func mainPlace(rng *rand.Rand, g *roadindex.Graph) roadindex.Place {
	for {
		if e := roadindex.Edge(rng.IntN(g.Edges())); g.Main(e) {
			return g.EdgePlace(e, rng.Float64(), true)
		}
	}
}

// placing is how well a way of placing fixes did.
type placing struct {
	rightEdge float64 // the share on the very edge, in its direction
	misled    float64 // the share whose drive to the vehicle's goal is over 20 s off
	perFix    time.Duration
}

func judgePlacing(w *roadindex.Weights, drives []labelledFix, place func(*labelledFix) (roadindex.Place, error)) placing {
	places := make([]roadindex.Place, len(drives))
	result := placing{perFix: each(len(drives), func(i int) { places[i], _ = place(&drives[i]) })} // a failure is nowhere, and counts as wrong
	for i, d := range drives {
		if places[i].Directed() && places[i].Edge() == d.actual.Edge() {
			result.rightEdge += 1 / float64(len(drives))
		}
		if math.Abs(w.Time(places[i], d.goal).Seconds()-w.Time(d.actual, d.goal).Seconds()) > 20 {
			result.misled += 1 / float64(len(drives))
		}
	}
	return result
}

// compareLive places the same noisy drives by snapping, and by following.
func compareLive(w *roadindex.Weights, vehicles int, headed bool) (snapped, followed placing) {
	g, drives := w.Graph(), noisyDrives(w, vehicles, headed)
	snapped = judgePlacing(w, drives, func(s *labelledFix) (roadindex.Place, error) {
		return g.SnapWith(s.fix.Point, roadindex.Hint{AnyRoad: true, Heading: s.fix.Heading, HasHeading: s.fix.HasHeading, Moving: s.fix.Speed > 0})
	})
	matcher, followers := mapmatch.New(g), make([]mapmatch.Follower, vehicles)
	return snapped, judgePlacing(w, drives, func(s *labelledFix) (roadindex.Place, error) {
		return matcher.Follow(&followers[s.vehicle], s.fix)
	})
}

func followDrives(ctx context.Context, l *lab) error {
	l.table("Live: 2,000 vehicles, 10 m of noise, a fix every 4 s",
		"map", "heading and speed", "placed by", "on the right edge and way", "time to goal over 20 s off", "time a fix")
	defer l.end()
	for _, name := range manhattanMaps {
		index, err := l.index(ctx, "maps/"+name)
		if err != nil {
			return err
		}
		for _, headed := range []bool{true, false} {
			snapped, followed := compareLive(index.Weights(), 2000, headed)
			l.row(name, headed, "snapping", percent(snapped.rightEdge), percent(snapped.misled), snapped.perFix)
			l.row(name, headed, "following", percent(followed.rightEdge), percent(followed.misled), followed.perFix)
		}
	}
	return nil
}
