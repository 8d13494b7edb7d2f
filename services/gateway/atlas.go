package gateway

import (
	"context"
	"encoding/json"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/paulmach/orb"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/atlas"
	"github.com/hailway/hailway/services/gateway/internal/web"
)

const (
	// sheetPoints bounds the roads of one answer to what a browser draws in a moment.
	sheetPoints = 150_000
	// speedPoints is less, since speeds are fetched again whenever they change.
	speedPoints = 40_000
	// maxDrawnEdges bounds the lines of one traffic report.
	maxDrawnEdges = 5000
)

type sheetQuery struct {
	Box []float64 `query:"bbox" minItems:"4" maxItems:"4" doc:"West, south, east, north. The whole map unless given."`
}

type speedSheetQuery struct {
	Box     []float64 `query:"bbox" minItems:"4" maxItems:"4" doc:"West, south, east, north. The whole map unless given."`
	Against string    `query:"against" enum:"usual,map" default:"usual" doc:"The usual speeds of this hour, as learned; or the map's, under those of --traffic."`
}

type streetQuery struct {
	Lon     float64 `query:"lon" required:"true"`
	Lat     float64 `query:"lat" required:"true"`
	AnyRoad bool    `query:"any_road" doc:"Also motorways and tunnels, where nobody may stop."`
}

type drawnReport struct {
	events.TrafficSummary
	Street  string         `json:"street" doc:"The name of its first road."`
	Closed  [][][2]float64 `json:"closed" doc:"Lines of longitudes and latitudes, for its first 5,000 edges."`
	Changed [][][2]float64 `json:"changed" doc:"Likewise, the roads that it leaves open."`
}

type drawnTraffic struct {
	Reports []drawnReport `json:"reports"`
}

func (s *Service) addAtlas() {
	drawn := sync.OnceValue(func() *atlas.Atlas { return atlas.New(s.config.Map.Car().Weights()) })
	whole := sync.OnceValue(func() *web.File { return jsonFile(drawn().Sheet(drawn().Bounds(), sheetPoints)) })
	handle(s, operation{
		id: "map-roads", route: "GET /v1/map/roads", summary: "The roads with their names, for drawing", roles: everyone,
		adjust: answers("application/json", schemaOf[atlas.RoadSheet](s)),
	}, func(_ context.Context, _ events.Caller, in *sheetQuery) (*huma.StreamResponse, error) {
		file := whole()
		if len(in.Box) > 0 {
			box, err := boxOf(in.Box, drawn())
			if err != nil {
				return nil, err
			}
			file = jsonFile(drawn().Sheet(box, sheetPoints))
		}
		return serveFile(file), nil
	})
	handle(s, operation{
		id: "map-speeds", route: "GET /v1/map/speeds", summary: "The roads that are slower or faster than usual, as lines", roles: dispatchers,
		adjust: answers("application/json", schemaOf[atlas.SpeedSheet](s)),
	}, func(ctx context.Context, _ events.Caller, in *speedSheetQuery) (*huma.StreamResponse, error) {
		return s.drawSpeeds(ctx, drawn(), in)
	})
	handle(s, operation{id: "map-street", route: "GET /v1/map/street", summary: "The street at a point, with its node ids", roles: everyone}, s.street)
	handle(s, operation{id: "map-traffic", route: "GET /v1/map/traffic", summary: "The traffic reports in force, as lines", roles: dispatchers}, s.drawTraffic)
}

// boxOf reads a bbox, which is the whole map unless it is given.
func boxOf(sides []float64, a *atlas.Atlas) (orb.Bound, error) {
	switch {
	case len(sides) == 0:
		return a.Bounds(), nil
	case sides[0] <= sides[2] && sides[1] <= sides[3]:
		return orb.Bound{Min: orb.Point(sides[:2]), Max: orb.Point(sides[2:])}, nil
	}
	return orb.Bound{}, events.Invalid("bbox must be west, south, east, north, in that order")
}

func jsonFile(sheet any) *web.File {
	data, _ := json.Marshal(sheet) // strings and finite numbers
	return web.NewFile("application/json", data)
}

func serveFile(file *web.File) *huma.StreamResponse {
	return &huma.StreamResponse{Body: func(ctx huma.Context) {
		r, w := humago.Unwrap(ctx)
		file.ServeHTTP(w, r)
	}}
}

func (s *Service) drawSpeeds(ctx context.Context, a *atlas.Atlas, in *speedSheetQuery) (*huma.StreamResponse, error) {
	box, err := boxOf(in.Box, a)
	if err != nil {
		return nil, err
	}
	w, err := s.weights(ctx, events.Car)
	if err != nil {
		return nil, err
	}
	norm := atlas.Norm{Base: w}
	if hours, ok := s.config.Traffic.(hourlyTraffic); ok {
		norm.Base = hours.Base(s.now())
	}
	if in.Against == "usual" && s.config.Speeds != nil {
		_, norm.Factors = s.config.Speeds.Compare()
	}
	return serveFile(jsonFile(a.Speeds(box, speedPoints, w, norm))), nil
}

func (s *Service) street(_ context.Context, _ events.Caller, in *streetQuery) (*body[atlas.Street], error) {
	g := s.config.Map.Car().Graph()
	place, err := g.SnapWith(roadindex.Point{Lon: in.Lon, Lat: in.Lat}, roadindex.Hint{AnyRoad: in.AnyRoad})
	if err != nil {
		return nil, locate.Code(err).Errorf("%v", err)
	}
	return &body[atlas.Street]{atlas.StreetAt(g, place)}, nil
}

// streetName returns the name of the street at a place that a service has put on the road.
func (s *Service) streetName(p events.Place) string {
	g := s.config.Map.Car().Graph()
	return atlas.NameAt(g, locate.Restore(g, p))
}

func (s *Service) drawTraffic(ctx context.Context, _ events.Caller, _ *struct{}) (*body[drawnTraffic], error) {
	summaries, err := s.config.Traffic.List(ctx)
	out := drawnTraffic{Reports: []drawnReport{}}
	for _, summary := range summaries {
		edges, err := s.config.Traffic.Get(ctx, summary.Name)
		if err != nil {
			continue // it has just ended
		}
		report := drawnReport{TrafficSummary: summary, Closed: [][][2]float64{}, Changed: [][][2]float64{}}
		for _, edge := range edges[:min(len(edges), maxDrawnEdges)] {
			name, points := atlas.Stretch(s.config.Map.Car().Graph(), edge)
			if report.Street == "" {
				report.Street = name
			}
			switch {
			case len(points) == 0:
			case edge.Closed || edge.KMH != nil && *edge.KMH == 0:
				report.Closed = append(report.Closed, locate.Line(points).Coordinates)
			default:
				report.Changed = append(report.Changed, locate.Line(points).Coordinates)
			}
		}
		out.Reports = append(out.Reports, report)
	}
	return &body[drawnTraffic]{out}, err
}
