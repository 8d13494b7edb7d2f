package gateway

import (
	"bytes"
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Traffic keeps the reports that are in force on the gateway's map.
type Traffic interface {
	// Put returns once the report is in force. A feed may also name roads that the map lacks.
	Put(ctx context.Context, name string, report events.TrafficReport, feed bool) (events.TrafficSummary, error)
	Lift(ctx context.Context, name string) error
	Get(ctx context.Context, name string) ([]events.TrafficEdge, error)
	List(ctx context.Context) ([]events.TrafficSummary, error)
}

// hourlyTraffic is Traffic that knows other times than the present's, as a traffic.Keeper does.
type hourlyTraffic interface {
	AtPaced(ctx context.Context, at time.Time) (*roadindex.Weights, error)
	Base(at time.Time) *roadindex.Weights
}

var _ hourlyTraffic = (*traffic.Keeper)(nil)

type reportName struct {
	Name string `path:"name"`
}

type trafficUpload struct {
	Name      string  `path:"name"`
	ExpiresIn float64 `query:"expires_in_seconds" doc:"For a CSV, which cannot say so itself."`
	Upload    upload
}

type trafficList struct {
	Reports []events.TrafficSummary `json:"reports"`
}

func (s *Service) addTraffic() {
	desk := s.config.Traffic
	handle(s, operation{
		id: "put-traffic", route: "PUT /v1/traffic/{name}", summary: "Slow, speed up or close roads", roles: dispatchers,
		adjust: takes(map[string]*huma.MediaType{"application/json": schemaOf[events.TrafficReport](s), "text/csv": textFile}),
	}, s.putTraffic)
	handle(s, operation{id: "lift-traffic", route: "DELETE /v1/traffic/{name}", summary: "Lift one traffic report", roles: dispatchers},
		func(ctx context.Context, _ events.Caller, in *reportName) (*struct{}, error) {
			return nil, desk.Lift(ctx, in.Name)
		})
	handle(s, operation{id: "get-traffic", route: "GET /v1/traffic/{name}", summary: "The edges of a traffic report", roles: dispatchers},
		func(ctx context.Context, _ events.Caller, in *reportName) (*body[events.TrafficReport], error) {
			edges, err := desk.Get(ctx, in.Name)
			return &body[events.TrafficReport]{events.TrafficReport{Edges: edges}}, err
		})
	handle(s, operation{id: "list-traffic", route: "GET /v1/traffic", summary: "The traffic reports in force", roles: dispatchers},
		func(ctx context.Context, _ events.Caller, _ *struct{}) (*body[trafficList], error) {
			reports, err := desk.List(ctx)
			return &body[trafficList]{trafficList{reports}}, err
		})
}

func (s *Service) putTraffic(ctx context.Context, _ events.Caller, in *trafficUpload) (*body[events.TrafficSummary], error) {
	data, err := in.Upload.read(maxUpload)
	if err != nil {
		return nil, err
	}
	var report events.TrafficReport
	if in.ExpiresIn != 0 {
		report.ExpiresInSeconds = &in.ExpiresIn
	}
	feed := !isJSON(data)
	if feed {
		if report.Edges, err = traffic.ReadSpeeds(bytes.NewReader(data), "the speed file"); err != nil {
			return nil, events.Invalid("%v", err)
		}
	} else if err := decodeStrictly(data, &report); err != nil {
		return nil, err
	}
	if len(report.Edges) == 0 {
		return nil, events.Invalid("the report has no edges; DELETE lifts a report")
	}
	summary, err := s.config.Traffic.Put(ctx, in.Name, report, feed)
	return &body[events.TrafficSummary]{summary}, err
}
