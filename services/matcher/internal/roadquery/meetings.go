package roadquery

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
	"github.com/hailway/hailway/pkg/roadindex/road"
)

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

// Meet returns the junctions at which some people best meet.
func (qs *Queries) Meet(q events.MeetingQuery) (answer events.Meetings, err error) {
	if len(q.Where) > 0 {
		return answer, events.Invalid("where needs a directory, since junctions have no attributes")
	}
	k, within, err := locate.Limits(q.K, q.WithinSeconds)
	if err := cmp.Or(q.Check(), err); err != nil {
		return answer, err
	}
	w, err := qs.weights(q.Profile)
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
	finder, method := qs.junctionFinder(w)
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
func (qs *Queries) junctionFinder(w *roadindex.Weights) (_ nearby.Finder, method string) {
	g := w.Graph()
	held, _ := qs.junctions.LoadOrStore(g, &junctions{set: sync.OnceValue(func() *nearby.Set { return nearby.Junctions(g) })})
	j := held.(*junctions)
	if x := j.index.Load(); x != nil && x.overlay.Weights() == w {
		return x.overlay.Finder(x.directory), "road"
	}
	if j.refreshing.CompareAndSwap(false, true) {
		qs.building.Go(func() {
			defer j.refreshing.Store(false)
			j.refresh(qs.ctx, w)
		})
	}
	return plain.Expansion(w, j.set()), "expansion"
}

func (j *junctions) refresh(ctx context.Context, w *roadindex.Weights) {
	if old := j.index.Load(); old != nil {
		j.index.Store(&junctionIndex{old.overlay.Repair(w), old.directory})
	} else if overlay, err := road.Build(ctx, w, road.Options{}); err == nil { // it fails only on Close
		j.index.Store(&junctionIndex{overlay, overlay.Associate(j.set())})
	}
}
