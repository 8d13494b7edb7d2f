package gateway

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/jsonbuf"
)

const maxMatrixCells = 1_000_000

type routeRequest struct {
	From    events.Place   `json:"from"`
	To      events.Place   `json:"to"`
	Profile events.Profile `json:"profile,omitempty" enum:"car,foot"`
}

type route struct {
	Seconds  float64           `json:"seconds"`
	Meters   float64           `json:"meters"`
	Geometry events.LineString `json:"geometry"`
}

type matrixRequest struct {
	Sources []events.Place `json:"sources"`
	Targets []events.Place `json:"targets"`
	Profile events.Profile `json:"profile,omitempty" enum:"car,foot"`
}

type matrix struct {
	Seconds [][]*float64 `json:"seconds" doc:"A row for each source. Null where there is no way."`
}

func (s *Service) addRoads() {
	s.handleDirectly(operation{
		id: "route", route: "POST /v1/route", summary: "The fastest route between two places", roles: everyone,
		adjust: exchanges[routeRequest, route](s),
	}, s.route)
	s.handleDirectly(operation{
		id: "matrix", route: "POST /v1/matrix", summary: "The times from many places to many", roles: everyone,
		adjust: exchanges[matrixRequest, matrix](s),
	}, s.matrix)
}

// exchanges documents a route that takes a Q and answers with an A.
func exchanges[Q, A any](s *Service) func(*huma.Operation) {
	return func(op *huma.Operation) {
		takes(map[string]*huma.MediaType{"application/json": schemaOf[Q](s)})(op)
		answers("application/json", schemaOf[A](s))(op)
	}
}

func readJSON[T any](r *http.Request) (value T, err error) {
	data, err := (&upload{r}).read(maxBody)
	if err == nil {
		err = decodeStrictly(data, &value)
	}
	return value, err
}

// weights returns the times for a query, with every traffic report that has been answered.
func (s *Service) weights(ctx context.Context, profile events.Profile) (*roadindex.Weights, error) {
	if s.config.CatchUp != nil {
		if err := s.config.CatchUp(ctx); err != nil {
			return nil, err
		}
	}
	return locate.Weights(s.config.Map, profile)
}

func (s *Service) route(out http.ResponseWriter, r *http.Request) error {
	q, err := readJSON[routeRequest](r)
	if err != nil {
		return err
	}
	w, err := s.weights(r.Context(), q.Profile)
	if err != nil {
		return err
	}
	from, to, err := locate.Ends(w.Graph(), q.From, q.To)
	if err != nil {
		return err
	}
	way, err := w.Route(from, to)
	if err != nil {
		return events.CodeNoRoute.Errorf("%v from %v to %v", err, from.Point(), to.Point())
	}
	const decimals = 7
	jsonbuf.New().Raw(`{"seconds":`).Seconds(way.Time).Raw(`"meters":`).Number(way.Meters, 1).
		Raw(`"geometry":`).LineString(way.Geometry(), decimals).Close("}").Send(out, http.StatusOK)
	return nil
}

func (s *Service) matrix(out http.ResponseWriter, r *http.Request) error {
	q, err := readJSON[matrixRequest](r)
	if err != nil {
		return err
	}
	if cells := len(q.Sources) * len(q.Targets); cells > maxMatrixCells {
		return events.CodeTooManyItems.Errorf("the matrix has %d cells, and may have %d", cells, maxMatrixCells)
	}
	if len(q.Sources) == 0 || len(q.Targets) == 0 {
		return events.Invalid("a matrix needs at least one source and one target")
	}
	w, err := s.weights(r.Context(), q.Profile)
	if err != nil {
		return err
	}
	sources, err := locate.All(w.Graph(), "sources", q.Sources)
	if err != nil {
		return err
	}
	targets, err := locate.All(w.Graph(), "targets", q.Targets)
	if err != nil {
		return err
	}
	jsonbuf.New().Raw(`{"seconds":`).Matrix(w.Matrix(sources, targets)).Close("}").Send(out, http.StatusOK)
	return nil
}
