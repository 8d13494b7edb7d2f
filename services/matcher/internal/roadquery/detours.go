package roadquery

import (
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/limits"
)

// Detour says whether a journey can pass through an area within its limit, and how.
func (qs *Queries) Detour(q events.DetourQuery) (events.Detour, error) {
	method, err := roam.ParseMethod(q.Method)
	if err != nil {
		return events.Detour{}, events.Invalid("%v", err)
	}
	if err := limits.Rho(q.Rho); err != nil {
		return events.Detour{}, err
	}
	w, err := qs.weights(q.Profile)
	if err != nil {
		return events.Detour{}, err
	}
	g, query := w.Graph(), roam.Query{Rho: q.Rho}
	if query.From, query.To, err = locate.Ends(g, q.From, q.To); err != nil {
		return events.Detour{}, err
	}
	if query.Area, err = locate.Area(g, qs.Areas(g), &q.Area); err != nil {
		return events.Detour{}, err
	}
	found, err := qs.Areas(g).Find(w, method, query)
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
