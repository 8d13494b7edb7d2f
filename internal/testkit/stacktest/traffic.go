package stacktest

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Traffic is vans that drive about a server's map on roads of their own, and send their fixes.
type Traffic struct {
	Vans []*Van
	// Interval is the time between a van's fixes: 5 s, unless it is changed.
	Interval time.Duration
	// Noise is the standard deviation of a fix's error, in metres.
	Noise float64
	// Slowdown returns how many times as long as the map says an edge takes now. Nil is the map's time.
	Slowdown func(roadindex.Edge) float64
	// Wait returns the seconds that a van stands at the end of an edge, if it is not nil.
	Wait func(*rand.Rand) float64

	s    *Server
	rng  *rand.Rand
	own  *roadindex.Weights // the map's times, by which vans choose their ways
	sent time.Time          // of the last fixes
}

// Van is one vehicle of some Traffic.
type Van struct {
	ID string
	// Slowdown multiplies all its times: 1, unless it is changed.
	Slowdown float64
	// Stands keeps it where it is.
	Stands bool
	// Round is the junctions that it goes to in turn, by id, from the first. Without any it goes to random ones.
	Round []string
	// Tamper may change each of its fixes, if it is not nil.
	Tamper func(*events.Fix)

	at      roadindex.Junction // at the end of its way
	visits  int
	way     []roadindex.Edge // from the one that it is on
	share   float64          // of that edge, behind it
	waiting float64          // seconds left at the end of that edge
}

// NewTraffic adds vans at random junctions. The map must have no turn bans, and a way between all of its junctions.
func (s *Server) NewTraffic(vans int) *Traffic {
	s.tb.Helper()
	t := &Traffic{Interval: 5 * time.Second, s: s, rng: rand.New(rand.NewPCG(1, 1)), own: s.Map.Car().Weigh(nil), sent: s.Now()}
	for i := range vans {
		v := &Van{ID: fmt.Sprintf("van%d", i), Slowdown: 1, at: t.anywhere()}
		s.Dispatcher.Put("/v1/vehicles/"+v.ID, JSON{}).OK()
		t.Vans = append(t.Vans, v)
	}
	return t
}

func (t *Traffic) anywhere() roadindex.Junction {
	return roadindex.Junction(t.rng.IntN(t.own.Graph().Junctions()))
}

// Drive moves the clock and the vans on, and sends their fixes twice a minute.
func (t *Traffic) Drive(d time.Duration) {
	t.s.tb.Helper()
	for end := t.s.Now().Add(d); t.s.Now().Before(end); {
		t.s.elapsed.Add(int64(30 * time.Second))
		t.Report()
	}
}

// Report sends the fixes that the vans have taken since the last, in one request.
func (t *Traffic) Report() {
	t.s.tb.Helper()
	fixes := []events.Fix{}
	for ; !t.sent.Add(t.Interval).After(t.s.Now()); t.sent = t.sent.Add(t.Interval) {
		for _, v := range t.Vans {
			t.move(v, t.Interval.Seconds())
			fixes = append(fixes, t.fix(v, t.sent.Add(t.Interval)))
		}
	}
	t.s.Send(fixes...)
}

// Rest moves the clock on while no van reports.
func (t *Traffic) Rest(d time.Duration) {
	t.s.elapsed.Add(int64(d))
	t.sent = t.s.Now()
}

func (t *Traffic) move(v *Van, seconds float64) {
	t.chooseWay(v)
	for !v.Stands {
		whole := v.Slowdown * t.own.Arc(t.own.Graph().EdgeArcs(v.way[0])[0]).Seconds()
		if t.Slowdown != nil {
			whole *= t.Slowdown(v.way[0])
		}
		driven := min(seconds, (1-v.share)*whole)
		v.share, seconds = v.share+driven/whole, seconds-driven
		if seconds <= v.waiting {
			v.waiting -= seconds
			return
		}
		seconds, v.way, v.share, v.waiting = seconds-v.waiting, v.way[1:], 0, 0
		if t.Wait != nil {
			v.waiting = t.Wait(t.rng)
		}
		t.chooseWay(v)
	}
}

func (t *Traffic) chooseWay(v *Van) {
	g := t.own.Graph()
	for len(v.way) == 0 {
		goal := t.anywhere()
		if len(v.Round) > 0 {
			goal, _ = roadtest.Node(t.s.tb, g, v.Round[v.visits%len(v.Round)]).Junction()
		}
		if len(v.Round) > 0 && v.visits == 0 {
			v.at = goal
		}
		route, err := t.own.Route(g.JunctionPlace(v.at), g.JunctionPlace(goal))
		must(t.s.tb, err)
		v.at, v.visits, v.way = goal, v.visits+1, route.Edges()
	}
}

// Place returns where a van is that has reported.
func (t *Traffic) Place(v *Van) events.Place { return t.noisy(v, 0) }

func (t *Traffic) noisy(v *Van, meters float64) events.Place {
	at, origin := t.own.Graph().EdgePlace(v.way[0], min(v.share, 1), true).Point(), roadtest.At(0, 0)
	off := roadtest.At(meters*t.rng.NormFloat64(), meters*t.rng.NormFloat64())
	return events.Place{Lon: new(at.Lon + off.Lon - origin.Lon), Lat: new(at.Lat + off.Lat - origin.Lat)}
}

func (t *Traffic) fix(v *Van, at time.Time) events.Fix {
	f := events.Fix{Vehicle: v.ID, Place: t.noisy(v, t.Noise), Time: at, Accuracy: new(max(t.Noise, 0.05))}
	if v.Tamper != nil {
		v.Tamper(&f)
	}
	return f
}
