package gateway_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/stack"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway"
)

// found returns the first group of each match of a pattern in a file.
func found(t *testing.T, path, pattern string) (all []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(text, -1) {
		all = append(all, string(match[1]))
	}
	return all
}

func TestGoTheDocsAndOpenAPIListTheSameCodes(t *testing.T) {
	var codes, rows []string
	for _, code := range events.Codes() {
		codes = append(codes, string(code))
		rows = append(rows, fmt.Sprintf("%d | `%s`", code.Status(), code))
	}
	if got := found(t, "../../docs/errors.md", "(?m)^\\| (\\d+ \\| `\\w+`)"); !slices.Equal(got, rows) {
		t.Errorf("the docs list\n%q, want\n%q", got, rows)
	}
	declared := found(t, "../../pkg/events/code.go", `Code = "(\w+)"`)
	slices.Sort(declared)
	if !slices.Equal(declared, slices.Sorted(slices.Values(codes))) {
		t.Errorf("the constants are\n%q, and these have a status:\n%q", declared, codes)
	}

	type property struct {
		Enum  []string
		Known []string `json:"x-extensible-enum"`
	}
	var document struct {
		Components struct {
			Schemas struct {
				ErrorModel struct {
					Required   []string
					Properties map[string]property
				}
			}
		}
	}
	if err := json.Unmarshal(st.Start(t, st.Options{}).Admin.Get("/openapi.json").OK().Body, &document); err != nil {
		t.Fatal(err)
	}
	model := document.Components.Schemas.ErrorModel
	if code := model.Properties["code"]; !slices.Equal(code.Known, codes) || code.Enum != nil || !slices.Contains(model.Required, "code") {
		t.Errorf("the schema is %+v, want an open list of %q", model, codes)
	}
}

func TestEveryRefusalOfEveryRouteHasACode(t *testing.T) {
	s := st.Start(t, st.Options{})
	attempts := []struct {
		client      *st.Client
		query, body string
	}{
		{client: st.NewClient(t, s.URL, "")},
		{client: s.Rider("ann")},
		{client: s.Admin},
		{client: s.Admin, body: `{"unclosed": `},
		{client: s.Admin, body: `{"unknown": 1}`},
		{client: s.Admin, query: "?limit=many&bbox=x&lon=east"},
		{client: s.Admin, query: "?region=nowhere"},
		{client: s.Admin.With("Content-Type", "image/png"), body: "{}"},
		{client: s.Admin.With("Accept", "image/png").With("Range", "bytes=-").With("If-Match", `"other"`)},
	}
	seen := map[int]bool{}
	for _, route := range append(routes(t, s), "GET /", "GET /nothing") {
		method, path, _ := strings.Cut(parameter.ReplaceAllString(route, "cab"), " ")
		answers := []*st.Response{s.Admin.Do(http.MethodPatch, path, nil)}
		for _, a := range attempts {
			answers = append(answers, a.client.Do(method, path+a.query, a.body))
		}
		for _, answer := range answers {
			seen[answer.Status] = true
			isOSRM := strings.Index(path, "/v1/") > 0 && answer.Status == http.StatusBadRequest
			switch {
			case answer.Status/100 == 2:
			case !isOSRM:
				answer.WantProblem(answer.Status, "")
			case !regexp.MustCompile(`"code":"[A-Z]\w+"`).Match(answer.Body):
				t.Errorf("%s refuses without OSRM's code: %s", route, answer.Body)
			}
		}
	}
	for _, status := range []int{400, 401, 403, 404, 405, 415, 422} {
		if !seen[status] {
			t.Errorf("no attempt got a %d", status)
		}
	}
}

func TestCausesThatCallForDifferentActionsHaveDifferentCodes(t *testing.T) {
	s := st.Start(t, st.Options{})
	route := func(to events.Place) *st.Response {
		return s.Admin.Post("/v1/route", st.JSON{"from": st.Node("0_0"), "to": to})
	}
	far := st.At(50_000, 0)
	route(far).WantCode(events.CodeOffMap, "to")
	route(st.Node("99_99")).WantCode(events.CodeUnknownNode, "to")
	route(events.Place{}).WantCode(events.CodeInvalid, "lon and lat")
	s.Admin.Post("/v1/rides", st.JSON{"pickup": far, "dropoff": st.Node("0_0")}).WantCode(events.CodeOffMap, "pickup")
	s.Admin.Post("/v1/vehicles/nearest", st.JSON{"to": far}).WantCode(events.CodeOffMap, "to")
	s.Admin.Post("/v1/detours", st.JSON{"from": st.Node("0_0"), "to": st.Node("5_0"), "rho": 1, "area": st.JSON{"center": far, "radius_meters": 10}}).
		WantCode(events.CodeOffMap, "center")
	s.Admin.Put("/v1/fences/far", st.Box(50_000, 0, 50_100, 100)).WantCode(events.CodeOffMap, "fence")
	s.Admin.Get("/v1/map/street?lon=11&lat=45").WantCode(events.CodeOffMap, "")
	places := slices.Repeat([]events.Place{st.Node("1_1")}, 1001)
	s.Admin.Post("/v1/matrix", st.JSON{"sources": places, "targets": places}).WantCode(events.CodeTooManyItems, "cells")
	s.Admin.Post("/v1/rides", strings.Repeat(" ", 5<<20)).WantCode(events.CodeTooLarge, "4 MiB")
	s.Admin.Put("/v1/traffic/cut", st.JSON{"edges": []st.JSON{
		{"from": "0_0", "to": "1_0", "closed": true}, {"from": "0_0", "to": "0_1", "closed": true},
	}}).OK()
	route(st.Node("5_5")).WantCode(events.CodeNoRoute, "no way")

	expired, _ := s.Key.Sign(events.Caller{Role: events.Rider, ID: "bob"}, -time.Minute)
	revoked := s.Rider("ann").Token
	s.Admin.Post("/v1/revocations", st.JSON{"token": revoked}).OK()
	for token, code := range map[string]events.Code{
		"": events.CodeUnauthorized, "junk": events.CodeTokenInvalid, expired: events.CodeTokenExpired, revoked: events.CodeTokenRevoked,
	} {
		st.NewClient(t, s.URL, token).Get("/v1/rides").WantCode(code, "token")
	}
}

func TestARefusalOverNATSHasItsCode(t *testing.T) {
	s := st.Start(t, st.Options{Devices: true})
	device := s.Device(events.Driver, "cab")
	for _, c := range []struct {
		verb, request string
		want          events.Code
	}{
		{events.PutVehicle.Verb, "{", events.CodeInvalid},
		{events.ListVehicles.Verb, "{}", events.CodeForbidden},
	} {
		msg, err := device.Request(st.Region.Subject(events.Matcher, "driver", "cab", c.verb), []byte(c.request), time.Minute)
		if err != nil {
			t.Fatal(err)
		}
		var answer struct{ Error events.Error }
		if err := json.Unmarshal(msg.Data, &answer); err != nil || answer.Error.Code != c.want {
			t.Errorf("%s is answered with %s, want the code %s", c.verb, msg.Data, c.want)
		}
	}
}

type allAdmins struct{ gateway.Tokens }

func (allAdmins) Admit(context.Context, string, events.Region) (events.Caller, time.Time, error) {
	return events.Caller{Role: events.Admin, ID: "root"}, time.Time{}, nil
}

func TestAnErrorOfAnOlderServiceGetsTheCodeOfItsStatus(t *testing.T) {
	s := st.Start(t, st.Options{})
	const region = events.Region("old") // in which the test is the matcher
	g, err := gateway.Start(t.Context(), gateway.Config{Conn: s.Conn, Region: region, Map: s.Map, Traffic: s.Stack.Traffic, Tokens: allAdmins{}})
	if err != nil {
		t.Fatal(err)
	}
	defer g.Stop()
	front := httptest.NewServer(g)
	defer front.Close()
	_, err = s.Conn.Subscribe(region.Subject(events.Matcher, ">"), func(call *nats.Msg) {
		_ = call.RespondMsg(&nats.Msg{
			Header: nats.Header{events.ErrorHeader: {"429"}}, Data: []byte(`{"error": {"status": 429, "detail": "busy"}}`),
		})
	})
	if err != nil {
		t.Fatal(err)
	}
	answer := st.NewClient(t, front.URL, "any").Get("/v1/rides")
	answer.WantCode(events.CodeTooManyRequests, "busy")
	if answer.Header.Get("Retry-After") == "" {
		t.Error("the answer does not say when to try again")
	}
}

func TestARefusalFromAnotherRegionGetsACodeIfItHasNone(t *testing.T) {
	neighbour := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/v1/proxied" {
			http.Error(w, "<h1>Bad Gateway</h1>", http.StatusBadGateway)
			return
		}
		w.Header().Set("Content-Type", "application/problem+json")
		w.WriteHeader(http.StatusConflict)
		fmt.Fprintf(w, `{"title": "Conflict", "status": 409, "detail": "no room"%s}`, map[string]string{"/v1/new": `, "code": "seats"`}[r.URL.Path])
	}))
	defer neighbour.Close()
	address, _ := url.Parse(neighbour.URL)
	s := st.Start(t, st.Options{})
	s.Restart(func(c *stack.Config) { c.Regions = map[events.Region]*url.URL{"south": address} })
	south := s.Admin.With("Hailway-Region", "south")
	south.Get("/v1/old").WantCode(events.CodeConflict, "no room")
	south.Get("/v1/new").WantCode(events.CodeSeats, "no room")
	south.Get("/v1/proxied").WantCode(events.CodeBadGateway, "502")
}
