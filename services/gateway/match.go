package gateway

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

type matchedTrack struct {
	Geometry events.LineString `json:"geometry"`
	Nodes    []string          `json:"nodes" doc:"The map file's ids along the way."`
	Meters   float64           `json:"meters"`
	Places   []*events.Place   `json:"places" doc:"Where each fix was. Null for one that was wild, or off the map."`
	Breaks   []int             `json:"breaks" doc:"The fixes to which no road led from the one before. The geometry jumps there."`
}

func (s *Service) addMatching() {
	handle(s, operation{
		id: "match", route: "POST /v1/match", summary: "The roads along which a GPS track went", roles: everyone,
		adjust: takes(map[string]*huma.MediaType{"application/json": schemaOf[events.Fixes](s)}),
	}, s.match)
}

// mapMatcher returns the matcher of a graph, which the first call prepares.
func (s *Service) mapMatcher(g *roadindex.Graph) *mapmatch.Matcher {
	get, _ := s.mapMatchers.LoadOrStore(g, sync.OnceValue(func() *mapmatch.Matcher { return mapmatch.New(g) }))
	return get.(func() *mapmatch.Matcher)()
}

func (s *Service) match(ctx context.Context, _ events.Caller, in *uploaded) (*body[matchedTrack], error) {
	batch, err := readFixes(&in.Upload)
	if err != nil {
		return nil, err
	}
	if len(batch.rejected) > 0 {
		return nil, events.Invalid("fixes[%d]: %s", batch.rejected[0].Index, batch.rejected[0].Reason)
	}
	if len(batch.fixes) < 2 {
		return nil, events.Invalid("a track needs two fixes or more")
	}
	order := batch.indexes
	if !slices.ContainsFunc(batch.fixes, func(f events.Fix) bool { return f.Time.IsZero() }) {
		slices.SortStableFunc(order, func(a, b int) int { return batch.fixes[a].Time.Compare(batch.fixes[b].Time) })
	}
	g := s.config.Map.Car().Graph()
	track := make([]mapmatch.Fix, len(order))
	for i, index := range order {
		if track[i], _, err = locate.Fix(g, &batch.fixes[index]); err != nil {
			return nil, locate.Code(err).Errorf("fixes[%d]: %v", index, err)
		}
	}
	match, err := s.mapMatcher(g).Match(ctx, track)
	if errors.Is(err, mapmatch.ErrNoMatch) {
		if _, off := g.Snap(track[0].Point); off != nil {
			return nil, events.CodeOffMap.Errorf("%v: %v", err, off)
		}
		return nil, events.CodeOffMap.Errorf("%v", err)
	} else if err != nil {
		return nil, events.Unavailable("%v", err)
	}
	return &body[matchedTrack]{describeMatch(g, match, order)}, nil
}

func describeMatch(g *roadindex.Graph, match *mapmatch.Match, order []int) matchedTrack {
	track := matchedTrack{Nodes: []string{}, Places: make([]*events.Place, len(order)), Breaks: []int{}}
	var line []roadindex.Point
	for i, part := range match.Parts {
		if i > 0 {
			track.Breaks = append(track.Breaks, order[part.First])
		}
		line, track.Nodes, track.Meters = append(line, part.Geometry...), append(track.Nodes, part.NodeIDs...), track.Meters+part.Meters
	}
	for i, place := range match.Places {
		if !place.IsZero() {
			track.Places[order[i]] = new(locate.Describe(g, place))
		}
	}
	track.Geometry, track.Meters = locate.Line(line), math.Round(track.Meters*10)/10
	return track
}
