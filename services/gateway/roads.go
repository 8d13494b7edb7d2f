package gateway

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/jsonbuf"
)

const (
	maxMatrixCells = 1_000_000
	// A departure outside these years is a program's mistake, such as a time that was never set.
	firstYear, lastYear = 1971, 2199
)

type routeRequest struct {
	From     events.Place   `json:"from"`
	To       events.Place   `json:"to"`
	Profile  events.Profile `json:"profile,omitempty" enum:"car,foot"`
	DepartAt *string        `json:"depart_at,omitempty" format:"date-time" doc:"When it sets out, for the speeds and closures of that hour. Now, unless given."`
}

type route struct {
	Seconds  float64           `json:"seconds"`
	Meters   float64           `json:"meters"`
	Geometry events.LineString `json:"geometry"`
}

type matrixRequest struct {
	Sources  []events.Place `json:"sources"`
	Targets  []events.Place `json:"targets"`
	Profile  events.Profile `json:"profile,omitempty" enum:"car,foot"`
	DepartAt *string        `json:"depart_at,omitempty" format:"date-time" doc:"When they set out, for the speeds and closures of that hour. Now, unless given."`
}

type matrix struct {
	Seconds [][]*float64 `json:"seconds" doc:"A row for each source. Null where there is no way."`
}

func (s *Service) addRoads() {
	s.handleDirectly(operation{
		id: "route", route: "POST /v1/route", summary: "The fastest route between two places", roles: everyone,
		adjust: describeBodies[routeRequest, route](s),
	}, s.route)
	s.handleDirectly(operation{
		id: "matrix", route: "POST /v1/matrix", summary: "The times from many places to many", roles: everyone,
		adjust: describeBodies[matrixRequest, matrix](s),
	}, s.matrix)
}

// describeBodies documents a route that takes a Q and answers with an A.
func describeBodies[Q, A any](s *Service) func(*huma.Operation) {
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

// weightsAt is weights for a query that may say when it sets out. A walk takes as long at any hour.
func (s *Service) weightsAt(ctx context.Context, profile events.Profile, departAt *string) (*roadindex.Weights, error) {
	w, err := s.weights(ctx, profile)
	if err != nil || departAt == nil {
		return w, err
	}
	at, err := time.Parse(time.RFC3339, *departAt)
	switch {
	case err != nil:
		return nil, events.Invalid("depart_at is %.40q, and must be in RFC 3339 with its offset, like 2025-03-01T08:00:00-05:00", *departAt)
	case at.Year() < firstYear || at.Year() > lastYear:
		return nil, events.Invalid("depart_at is in the year %d, and must be from %d to %d; leave it out to set out now", at.Year(), firstYear, lastYear)
	case profile == events.Foot:
		return w, nil
	}
	hours, ok := s.config.Traffic.(hourlyTraffic)
	if !ok {
		return nil, events.Invalid("this server knows only the speeds of the moment; leave out depart_at")
	}
	return hours.AtPaced(ctx, at)
}

func (s *Service) route(out http.ResponseWriter, r *http.Request) error {
	q, err := readJSON[routeRequest](r)
	if err != nil {
		return err
	}
	w, err := s.weightsAt(r.Context(), q.Profile, q.DepartAt)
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
	w, err := s.weightsAt(r.Context(), q.Profile, q.DepartAt)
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
