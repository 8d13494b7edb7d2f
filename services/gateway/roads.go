package gateway

import (
	"context"
	"math"
	"strconv"

	"github.com/hailway/hailway/internal/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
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
	handle(s, operation{id: "route", route: "POST /v1/route", summary: "The fastest route between two places", roles: everyone}, s.route)
	handle(s, operation{
		id: "matrix", route: "POST /v1/matrix", summary: "The times from many places to many", roles: everyone,
		adjust: answers("application/json", schemaOf[matrix](s)),
	}, s.matrix)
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

func (s *Service) route(ctx context.Context, _ events.Caller, in *body[routeRequest]) (*body[route], error) {
	w, err := s.weights(ctx, in.Body.Profile)
	if err != nil {
		return nil, err
	}
	from, to, err := locate.Ends(w.Graph(), in.Body.From, in.Body.To)
	if err != nil {
		return nil, err
	}
	r, err := w.Route(from, to)
	if err != nil {
		return nil, events.Invalid("%v from %v to %v", err, from.Point(), to.Point())
	}
	return &body[route]{route{Seconds: r.Time.Seconds(), Meters: math.Round(r.Meters*10) / 10, Geometry: locate.Line(r.Geometry())}}, nil
}

func (s *Service) matrix(ctx context.Context, _ events.Caller, in *body[matrixRequest]) (*encoded, error) {
	q := in.Body
	if cells := len(q.Sources) * len(q.Targets); cells > maxMatrixCells {
		return nil, events.Invalid("the matrix has %d cells, and may have %d", cells, maxMatrixCells)
	}
	if len(q.Sources) == 0 || len(q.Targets) == 0 {
		return nil, events.Invalid("a matrix needs at least one source and one target")
	}
	w, err := s.weights(ctx, q.Profile)
	if err != nil {
		return nil, err
	}
	sources, err := locate.All(w.Graph(), "sources", q.Sources)
	if err != nil {
		return nil, err
	}
	targets, err := locate.All(w.Graph(), "targets", q.Targets)
	if err != nil {
		return nil, err
	}
	data := append(make([]byte, 0, 32+9*len(sources)*len(targets)), `{"seconds":`...)
	return encodedJSON(append(appendMatrix(data, w.Matrix(sources, targets)), "}\n"...)), nil
}

// appendMatrix writes times in seconds. A general encoder would take far longer than finding them did.
func appendMatrix(data []byte, rows [][]roadindex.Millis) []byte {
	data = append(data, '[')
	for i, row := range rows {
		if i > 0 {
			data = append(data, ',')
		}
		data = append(data, '[')
		for j, time := range row {
			if j > 0 {
				data = append(data, ',')
			}
			data = appendSeconds(data, time)
		}
		data = append(data, ']')
	}
	return append(data, ']')
}

func appendSeconds(data []byte, time roadindex.Millis) []byte {
	if time == roadindex.Unreachable {
		return append(data, "null"...)
	}
	data = strconv.AppendUint(data, uint64(time/1000), 10)
	if ms := time % 1000; ms != 0 {
		data = append(data, '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10))
	}
	return data
}
