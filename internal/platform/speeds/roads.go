package speeds

import (
	"slices"
	"sync"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Roads is a map as the model sees it. What takes long to prepare is made when first needed. It is
// safe for concurrent use.
type Roads struct {
	graph  *roadindex.Graph
	zone   *time.Location
	base   func(time.Time) *roadindex.Weights
	groups func() *groups
	keys   func() *keys

	mu sync.Mutex
	// seconds has the base times by hour of the week, as weights are slow to make. Hours that agree share a slice.
	seconds [7 * 24][]float32
}

// NewRoads takes the zone of local hours, or nil for UTC, and a function that returns the base
// times: those that factors multiply. These may differ by the hour of the week.
func NewRoads(g *roadindex.Graph, zone *time.Location, base func(time.Time) *roadindex.Weights) *Roads {
	if zone == nil {
		zone = time.UTC
	}
	r := &Roads{graph: g, zone: zone, base: base}
	wednesdayNoon := time.Date(2025, time.January, 1, 12, 0, 0, 0, zone)
	r.groups = sync.OnceValue(func() *groups { return newGroups(g, r.BaseSeconds(wednesdayNoon)) })
	r.keys = sync.OnceValue(func() *keys { return newKeys(g, r.BaseSeconds(wednesdayNoon)) })
	return r
}

// Graph returns the road network.
func (r *Roads) Graph() *roadindex.Graph { return r.graph }

// BaseSeconds returns the base time of each edge in a time's hour, or 0 for one that is closed then.
// The caller must not change them.
func (r *Roads) BaseSeconds(at time.Time) []float32 {
	local := at.In(r.zone)
	r.mu.Lock()
	defer r.mu.Unlock()
	known := &r.seconds[24*int(local.Weekday())+local.Hour()]
	if *known == nil {
		seconds := edgeSeconds(r.base(at))
		if same := slices.IndexFunc(r.seconds[:], func(other []float32) bool { return slices.Equal(other, seconds) }); same >= 0 {
			seconds = r.seconds[same]
		}
		*known = seconds
	}
	return *known
}

func edgeSeconds(w *roadindex.Weights) []float32 {
	g := w.Graph()
	seconds := make([]float32, g.Edges())
	for e := range roadindex.Edge(len(seconds)) {
		if time := w.Arc(g.EdgeArcs(e)[0]); time < roadindex.Unreachable {
			seconds[e] = float32(time.Seconds())
		}
	}
	return seconds
}

// HourOf returns when a time's local hour began.
func (r *Roads) HourOf(at time.Time) time.Time {
	local := at.In(r.zone)
	return local.Truncate(time.Second).Add(-time.Duration(60*local.Minute()+local.Second()) * time.Second)
}

// DayKind is a set of days whose traffic is taken to be alike.
type DayKind uint8

// The kinds of day.
const (
	Weekday DayKind = iota
	Saturday
	Sunday
	dayKinds = 3
)

// slot is an hour of a kind of day.
type slot uint8

const slots = dayKinds * 24

func (r *Roads) slotOf(at time.Time) slot {
	local, kind := at.In(r.zone), Weekday
	if local.Weekday() == time.Saturday {
		kind = Saturday
	} else if local.Weekday() == time.Sunday {
		kind = Sunday
	}
	return slot(24*int(kind) + local.Hour())
}
