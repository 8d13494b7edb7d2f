package gateway

import (
	"context"
	"encoding/json"
	"net/http"
	"reflect"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

const (
	maxBody     = 4 << 20
	maxUpload   = 64 << 20
	callTimeout = 10 * time.Second

	// The names of the two ways to send a token.
	bearer  = "bearer"
	inQuery = "query"
)

var (
	everyone    = []events.Role{events.Rider, events.Driver, events.Dispatcher}
	dispatchers = []events.Role{events.Dispatcher}
)

func newAPI(mux *http.ServeMux, version string) huma.API {
	config := huma.DefaultConfig("Hailway", version)
	config.Info.Description = "Pooled rides and on-the-way tasks, dispatched by road time."
	config.DocsPath, config.SchemasPath, config.CreateHooks = "", "", nil // these would fetch from, or link to, other places
	config.OnAddOperation = append(config.OnAddOperation, describeUpload)
	config.Transformers = []huma.Transformer{explain}
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{
		bearer:  {Type: "http", Scheme: "bearer", BearerFormat: "JWT", Description: "Made by hailway token."},
		inQuery: {Type: "apiKey", In: "query", Name: "token"},
	}
	config.Components.Schemas.RegisterTypeAlias(reflect.TypeFor[events.NodeID](), reflect.TypeFor[nodeIDSchema]())
	describeCodes(config.Components.Schemas)
	return humago.New(mux, config)
}

type nodeIDSchema string

func (nodeIDSchema) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{AnyOf: []*huma.Schema{{Type: huma.TypeString}, {Type: huma.TypeInteger}}}
}

// operation describes a route.
type operation struct {
	id      string
	route   string // the method and the path
	summary string
	roles   []events.Role // besides admin
	status  int           // of success, if not the usual
	// tokenInQuery lets in clients that can send no header.
	tokenInQuery bool
	// open lets in anybody. It is for handleDirectly alone.
	open   bool
	adjust func(*huma.Operation)
}

// body is a request or an answer that is JSON and nothing else.
type body[T any] struct{ Body T }

// named is a request for the thing that the path names.
type named struct {
	ID string `path:"id"`
}

// describe returns an operation as huma knows it, with the check of its token.
func (s *Service) describe(o operation) huma.Operation {
	method, path, _ := strings.Cut(o.route, " ")
	op := huma.Operation{
		OperationID: o.id, Method: method, Path: path, Summary: o.summary, DefaultStatus: o.status,
		Description:  "Roles: " + roleNames(o.roles) + ".",
		Tags:         []string{strings.Split(strings.TrimPrefix(path, "/v1"), "/")[1]},
		Security:     []map[string][]string{{bearer: {}}},
		MaxBodyBytes: maxBody, BodyReadTimeout: time.Minute,
		Middlewares: huma.Middlewares{s.authorize(o), assumeJSON, joinStates},
	}
	if o.tokenInQuery {
		op.Security = append(op.Security, map[string][]string{inQuery: {}})
	}
	if o.open {
		op.Description, op.Security, op.Middlewares = "Open to all.", nil, nil
	}
	if o.adjust != nil {
		o.adjust(&op)
	}
	return op
}

// handle adds a route that needs a token with one of the operation's roles.
func handle[I, O any](s *Service, o operation, f func(context.Context, events.Caller, *I) (*O, error)) {
	huma.Register(s.api, s.describe(o), func(ctx context.Context, in *I) (*O, error) {
		out, err := f(ctx, sessionOf(ctx).caller, in)
		if err != nil {
			return nil, asProblem(err)
		}
		return out, nil
	})
}

// handleDirectly is handle for a route that reads its own request and writes its own answer,
// where huma would take longer over them than the work does. An error is answered as a problem.
func (s *Service) handleDirectly(o operation, f func(http.ResponseWriter, *http.Request) error) {
	op := s.describe(o)
	op.Responses["default"] = &huma.Response{
		Description: "Error", Content: map[string]*huma.MediaType{problemType: schemaOf[huma.ErrorModel](s)},
	}
	s.api.OpenAPI().AddOperation(&op)
	s.api.Adapter().Handle(&op, op.Middlewares.Handler(func(ctx huma.Context) {
		r, w := humago.Unwrap(ctx)
		if err := f(w, r); err != nil {
			writeProblem(w, err)
		}
	}))
}

// forward adds a route that a service answers, and which takes its roles from the call.
func forward[I, Q, A any](s *Service, o operation, call events.Call[Q, A], request func(*I) Q) {
	o.roles = call.Roles
	handle(s, o, func(ctx context.Context, c events.Caller, in *I) (*body[A], error) {
		answer, err := ask(ctx, s, call, c, request(in))
		return &body[A]{answer}, err
	})
}

// remove is forward for a call that has nothing to answer.
func remove[I, Q any](s *Service, o operation, call events.Call[Q, events.Empty], request func(*I) Q) {
	o.roles = call.Roles
	handle(s, o, func(ctx context.Context, c events.Caller, in *I) (*struct{}, error) {
		_, err := ask(ctx, s, call, c, request(in))
		return nil, err
	})
}

func ask[Q, A any](ctx context.Context, s *Service, call events.Call[Q, A], c events.Caller, request Q) (A, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return bus.Ask(ctx, s.client, call, c, request)
}

func ref(in *named) events.Ref { return events.Ref{ID: in.ID} }

func bodyOf[T any](in *body[T]) T { return in.Body }

// orZero returns a body that may have been left out.
func orZero[T any](given *T) (value T) {
	if given != nil {
		value = *given
	}
	return value
}

func roleNames(roles []events.Role) string {
	var names []string
	for _, role := range roles {
		names = append(names, string(role))
	}
	return strings.Join(append(names, string(events.Admin)), ", ")
}

// assumeJSON takes the types that curl and fetch send by default for what their users mean.
func assumeJSON(ctx huma.Context, next func(huma.Context)) {
	r, _ := humago.Unwrap(ctx)
	if kind := r.Header.Get("Content-Type"); strings.HasPrefix(kind, "application/x-www-form-urlencoded") || strings.HasPrefix(kind, "text/plain") {
		r.Header.Set("Content-Type", "application/json")
	}
	next(ctx)
}

// joinStates has state=a&state=b mean what state=a,b does. Huma would heed only the first.
func joinStates(ctx huma.Context, next func(huma.Context)) {
	if r, _ := humago.Unwrap(ctx); strings.Count(r.URL.RawQuery, "state=") > 1 {
		query := r.URL.Query()
		query.Set("state", strings.Join(query["state"], ","))
		r.URL.RawQuery = query.Encode()
	}
	next(ctx)
}

// schemaOf returns the description of a body of type T.
func schemaOf[T any](s *Service) *huma.MediaType {
	return &huma.MediaType{Schema: s.api.OpenAPI().Components.Schemas.Schema(reflect.TypeFor[T](), true, "")}
}

// answers documents what a route answers with, where its Go type does not say.
func answers(mediaType string, content *huma.MediaType) func(*huma.Operation) {
	return func(op *huma.Operation) {
		op.Responses = map[string]*huma.Response{
			"200": {Description: "OK", Content: map[string]*huma.MediaType{mediaType: content}},
		}
	}
}

func writeJSON(w http.ResponseWriter, mediaType string, status int, value any) {
	w.Header().Set("Content-Type", mediaType)
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the client has gone
}
