// Package osrm answers the services route, table, nearest and match of OSRM's HTTP API,
// version 1, from Hailway's road index. docs/osrm.md says where the two differ.
package osrm

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
	"github.com/hailway/hailway/services/gateway/internal/jsonbuf"
)

// Roads is what the services answer from.
type Roads struct {
	// Weights returns the times now in force, and Matcher the matcher of their graph.
	Weights func(context.Context, events.Profile) (*roadindex.Weights, error)
	Matcher func(*roadindex.Graph) *mapmatch.Matcher
}

// Service is one of OSRM's services.
type Service struct {
	Name, Summary string
	// TakesPost tells that a request may also come as JSON.
	TakesPost bool

	fewest, most int // coordinates
	answer       func(*query, context.Context) error
}

// Services are all that are answered.
var Services = []Service{
	{"route", "The fastest route through some coordinates", true, 2, 1000, (*query).route},
	{"table", "The times and distances between coordinates", true, 2, 10_000, (*query).table},
	{"nearest", "The roads nearest to a coordinate", false, 1, 1, (*query).nearest},
	{"match", "The roads along which a GPS track went", true, 2, events.MaxFixes, (*query).match},
}

// query is a request being answered.
type query struct {
	request
	roads Roads
	w     *roadindex.Weights
	g     *roadindex.Graph
	out   *jsonbuf.Buffer
}

// Serve answers a GET whose path has the values "profile" and "coordinates", or a POST
// with the first of these and a body. It returns, unanswered, an error that is not the request's fault.
func (s *Service) Serve(w http.ResponseWriter, r *http.Request, body []byte, roads Roads) error {
	q := &query{roads: roads}
	err := q.read(s, r, body)
	if err == nil {
		q.w, err = roads.Weights(r.Context(), q.profile)
	}
	if err == nil {
		q.g, q.out = q.w.Graph(), jsonbuf.New().Raw(`{"code":"Ok"`)
		err = s.answer(q, r.Context())
	}
	if err == nil {
		q.out.Close("}").Send(w, http.StatusOK)
	} else if f, ok := errors.AsType[*fault](err); ok {
		f.send(w)
		return nil
	}
	return err
}

var anyService = regexp.MustCompile(`^/(\w{1,40})/(v\d{1,9})(/|$)`)

// Refuse answers a request that is meant for OSRM and fits no route of a service, and
// reports whether this was one.
func Refuse(w http.ResponseWriter, r *http.Request) bool {
	parts := anyService.FindStringSubmatch(r.URL.Path)
	if parts == nil || parts[1] == "v1" {
		return false
	}
	f := refuse(invalidService, "there is no service %q; there are route, table, nearest and match", parts[1])
	for _, s := range Services {
		switch {
		case s.Name != parts[1]:
		case parts[2] != "v1":
			f = refuse(invalidVersion, "there is no version %s; use v1", parts[2])
		case r.Method != http.MethodGet && (r.Method != http.MethodPost || !s.TakesPost):
			f = refuse(notImplemented, "%s does not take a %.10s", s.Name, r.Method)
		default:
			f = refuse(invalidURL, "a GET is to /%s/v1/PROFILE/COORDINATES, and a POST has its coordinates in the body", s.Name)
		}
	}
	AllowPages(w)
	f.send(w)
	return true
}

// AllowPages lets a page of any site read an answer, as OSRM does. No cookie opens these routes.
func AllowPages(w http.ResponseWriter) { w.Header()["Access-Control-Allow-Origin"] = []string{"*"} }

// Preflight answers a browser that asks whether it may send a token or a body.
func Preflight(w http.ResponseWriter, _ *http.Request) {
	AllowPages(w)
	w.Header().Set("Access-Control-Allow-Headers", "Authorization, Content-Type, X-Requested-With")
	w.Header().Set("Access-Control-Max-Age", "7200")
	w.WriteHeader(http.StatusNoContent)
}

// OSRM's codes of errors.
const (
	invalidURL     = "InvalidUrl"
	invalidService = "InvalidService"
	invalidVersion = "InvalidVersion"
	invalidQuery   = "InvalidQuery"   // it cannot be read
	invalidOptions = "InvalidOptions" // its parts do not fit together
	invalidValue   = "InvalidValue"
	notImplemented = "NotImplemented"
	tooBig         = "TooBig"
	noSegment      = "NoSegment"
	noRoute        = "NoRoute"
	noMatch        = "NoMatch"
)

// fault is an error as OSRM tells it.
type fault struct{ code, message string }

func refuse(code, format string, args ...any) *fault {
	return &fault{code, strings.ToValidUTF8(fmt.Sprintf(format, args...), "?")}
}

func (f *fault) Error() string { return f.message }

func (f *fault) send(w http.ResponseWriter) {
	jsonbuf.New().Raw(`{"code":`).String(f.code).Raw(`"message":`).String(f.message).Close("}").Send(w, http.StatusBadRequest)
}
