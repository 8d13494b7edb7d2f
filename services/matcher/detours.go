package matcher

import (
	"sync"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
)

// finders holds a roam.Finder for the graph of each profile.
type finders struct {
	mu      sync.Mutex
	byGraph map[*roadindex.Graph]*roam.Finder
}

func (f *finders) of(g *roadindex.Graph) *roam.Finder {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.byGraph == nil {
		f.byGraph = map[*roadindex.Graph]*roam.Finder{}
	}
	if f.byGraph[g] == nil {
		f.byGraph[g] = roam.NewFinder(g, roam.Options{})
	}
	return f.byGraph[g]
}

func (f *finders) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, finder := range f.byGraph {
		finder.Close()
	}
}

// detour needs nothing of the fleet, and so is answered beside the calls that do.
func (s *Service) detour(_ events.Caller, q events.DetourQuery) (events.Detour, error) {
	method, err := roam.ParseMethod(q.Method)
	if err != nil {
		return events.Detour{}, events.Invalid("%v", err)
	}
	if err := dispatch.CheckRho(q.Rho); err != nil {
		return events.Detour{}, err
	}
	w, err := s.weights(q.Profile)
	if err != nil {
		return events.Detour{}, err
	}
	g, query := w.Graph(), roam.Query{Rho: q.Rho}
	if query.From, query.To, err = locate.Ends(g, q.From, q.To); err != nil {
		return events.Detour{}, err
	}
	if query.Area, err = locate.Area(g, s.finders.of(g), &q.Area); err != nil {
		return events.Detour{}, err
	}
	found, err := s.finders.of(g).Find(w, method, query)
	if err != nil {
		return events.Detour{}, events.Invalid("%v from %v to %v", err, query.From.Point(), query.To.Point())
	}
	detour := events.Detour{Feasible: found.Feasible, DirectSeconds: found.Direct.Seconds(), Method: found.Method.String()}
	if found.Feasible {
		detour.Seconds, detour.Via = new(found.Time.Seconds()), new(locate.Describe(g, g.JunctionPlace(found.Via)))
		detour.Geometry = new(locate.Line(found.Route.Geometry()))
	}
	return detour, nil
}
