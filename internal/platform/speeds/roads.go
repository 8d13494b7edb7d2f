package speeds

import (
	"slices"
	"sync"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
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
	noon := r.timeOf(noonSlot)
	r.groups = sync.OnceValue(func() *groups { return newGroups(g, r.BaseSeconds(noon)) })
	r.keys = sync.OnceValue(func() *keys { return newKeys(g, r.BaseSeconds(noon)) })
	return r
}

// Graph returns the road network.
func (r *Roads) Graph() *roadindex.Graph { return r.graph }

// Street returns a number that all edges of a street share.
func (r *Roads) Street(e roadindex.Edge) int32 { return r.groups().street[e] }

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

// dayKinds are the sets of days whose traffic is taken to be alike.
var dayKinds = [...]traffic.Days{traffic.Weekdays, 1 << time.Saturday, 1 << time.Sunday}

// slot is an hour of a kind of day.
type slot uint8

const slots = len(dayKinds) * 24

// noonSlot stands for all hours, where one set of base times is needed.
const noonSlot slot = 12

func (s slot) hour() int { return int(s % 24) }

func (r *Roads) slotOf(at time.Time) slot {
	local := at.In(r.zone)
	kind := slices.IndexFunc(dayKinds[:], func(days traffic.Days) bool { return days.Has(local.Weekday()) })
	return slot(24*kind + local.Hour())
}

// timeOf returns a time in a slot: on a Wednesday, a Saturday or a Sunday.
func (r *Roads) timeOf(s slot) time.Time {
	day := [len(dayKinds)]int{1, 4, 5}[s/24]
	return time.Date(2025, time.January, day, s.hour(), 0, 0, 0, r.zone)
}
