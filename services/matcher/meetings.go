package matcher

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
	"github.com/hailway/hailway/pkg/roadindex/road"
)

const (
	// directoryTimeout is how long the POI service may take over a meeting.
	directoryTimeout = 9 * time.Second
	// meetingQueue is short, since a meeting of many people takes long.
	meetingQueue = 256
)

// meetingPoints holds the junctions of each profile's graph, once somebody wants to meet there.
type meetingPoints struct {
	client  *bus.Client // of the POI service
	byGraph sync.Map    // from *roadindex.Graph to *junctions
}

// junctions are all places to meet on one graph.
type junctions struct {
	set        func() *nearby.Set
	index      atomic.Pointer[junctionIndex]
	refreshing atomic.Bool
}

type junctionIndex struct {
	overlay   *road.Overlay
	directory *road.Directory
}

// meet needs nothing of the fleet, and so is answered beside the calls that do.
func (s *Service) meet(caller events.Caller, q events.MeetingQuery) (events.Meetings, error) {
	if q.Directory == "" {
		return s.meetAnywhere(q)
	}
	ctx, cancel := context.WithTimeout(s.ctx, locate.Patience(q.Profile, directoryTimeout))
	defer cancel()
	return bus.Ask(ctx, s.meetings.client, events.MeetAtPlaces, caller, q)
}

func (s *Service) meetAnywhere(q events.MeetingQuery) (answer events.Meetings, err error) {
	if len(q.Where) > 0 {
		return answer, events.Invalid("where needs a directory, since junctions have no attributes")
	}
	k, within, err := locate.Limits(q.K, q.WithinSeconds)
	if err := cmp.Or(q.Check(), err); err != nil {
		return answer, err
	}
	w, err := s.weights(q.Profile)
	if err != nil {
		return answer, err
	}
	g, objective := w.Graph(), nearby.Max
	if q.Objective == "sum" {
		objective = nearby.Sum
	}
	people, err := locate.All(g, "from", q.From)
	if err != nil {
		return answer, err
	}
	finder, method := s.junctionFinder(w)
	found := finder.Meet(people, objective, nearby.Query{K: k, Within: within})
	answer = events.Meetings{Places: make([]events.Meeting, len(found)), Method: method}
	for i, m := range found {
		answer.Places[i] = describeMeeting(g, m)
	}
	return answer, nil
}

func describeMeeting(g *roadindex.Graph, m nearby.Meeting) events.Meeting {
	at := locate.Describe(g, g.JunctionPlace(roadindex.Junction(m.ID)))
	each := make([]float64, len(m.Each))
	for person, time := range m.Each {
		each[person] = time.Seconds()
	}
	return events.Meeting{Entry: events.Entry{ID: string(at.Node), Place: at}, Seconds: float64(m.Cost.Milliseconds()) / 1000, Each: each}
}

// junctionFinder returns ROAD if its overlay has these weights. Otherwise it has that built
// or repaired in the background, and returns an expansion.
func (s *Service) junctionFinder(w *roadindex.Weights) (_ nearby.Finder, method string) {
	g := w.Graph()
	held, _ := s.meetings.byGraph.LoadOrStore(g, &junctions{set: sync.OnceValue(func() *nearby.Set { return nearby.Junctions(g) })})
	j := held.(*junctions)
	if x := j.index.Load(); x != nil && x.overlay.Weights() == w {
		return x.overlay.Finder(x.directory), "road"
	}
	if j.refreshing.CompareAndSwap(false, true) {
		s.running.Go(func() {
			defer j.refreshing.Store(false)
			j.refresh(s.ctx, w)
		})
	}
	return plain.Expansion(w, j.set()), "expansion"
}

func (j *junctions) refresh(ctx context.Context, w *roadindex.Weights) {
	if old := j.index.Load(); old != nil {
		j.index.Store(&junctionIndex{old.overlay.Repair(w), old.directory})
	} else if overlay, err := road.Build(ctx, w, road.Options{}); err == nil { // it fails only when the matcher stops
		j.index.Store(&junctionIndex{overlay, overlay.Associate(j.set())})
	}
}
