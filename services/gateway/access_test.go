package gateway_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/auth"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// routes returns each method and path of the OpenAPI document.
func routes(t *testing.T, s *st.Server) (all []string) {
	t.Helper()
	document := st.Read[struct{ Paths map[string]map[string]any }](st.NewClient(t, s.URL, "").Get("/openapi.json"))
	for path, methods := range document.Paths {
		for method := range methods {
			all = append(all, strings.ToUpper(method)+" "+path)
		}
	}
	if !slices.Contains(all, "POST /v1/rides") {
		t.Fatalf("the document lists %v", all)
	}
	return all
}

var parameter = regexp.MustCompile(`\{\w+\}`)

// try calls a route, with the id "cab" for whatever it names.
func try(c *st.Client, route string) *st.Response {
	method, path, _ := strings.Cut(route, " ")
	return c.Do(method, parameter.ReplaceAllString(path, "cab"), nil)
}

var open = []string{"GET /healthz", "GET /readyz"}

func TestNoRouteButTheProbesIsOpenWithoutAGoodToken(t *testing.T) {
	s := st.Start(t, st.Options{})
	admin := events.Caller{Role: events.Admin, ID: "root"}
	foreign, _ := auth.NewKey().Sign(admin, time.Hour)
	expired, _ := s.Key.Sign(admin, -time.Minute)
	for _, route := range routes(t, s) {
		if slices.Contains(open, route) {
			try(st.NewClient(t, s.URL, ""), route).OK()
			continue
		}
		for token, why := range map[string]string{"": "send a token", "junk": "not one of", foreign: "not one of", expired: "expired"} {
			answer := try(st.NewClient(t, s.URL, token), route)
			answer.WantProblem(http.StatusUnauthorized, why)
			if answer.Header.Get("WWW-Authenticate") == "" {
				t.Errorf("%s does not say how to log in", route)
			}
		}
	}
}

func TestEachRoleReachesItsOwnRoutesAlone(t *testing.T) {
	const queries = `GET /\w+z|POST /v1/(route|matrix|match|detours|meetings)|POST /v1/directories/\S+/(nearest|aggregate|join)|` +
		`GET /v1/(directories.*|map/(roads|street)|session|regions)|(GET|POST) /\w+/v1/.*|GET /v1/rides.*|POST /v1/rides/\S+/cancel`
	allowed := map[events.Role]string{
		events.Rider: queries + `|POST /v1/(rides|quotes)`,
		events.Driver: queries + `|(GET|PUT|PATCH|POST) /v1/vehicles/\{id\}.*|POST /v1/(fixes|offers/.*)|\w+ /osmand|` +
			`POST /v1/rides/\S+/(arrive|pickup|dropoff)|\w+ /v1/tasks/\{id\}.*`,
		events.Dispatcher: queries + `|GET /v1/speeds.*|\w+ /(osmand|metrics)|\w+ /v1/(traffic|vehicles|watches|fences|fixes|rides|quotes|tasks|offers|events|fleet|map)\b.*`,
		events.Admin:      `.*`,
	}
	s := st.Start(t, st.Options{})
	for role, pattern := range allowed {
		client, may := s.As(role, "cab"), regexp.MustCompile("^("+pattern+")$")
		for _, route := range routes(t, s) {
			answer := try(client, route)
			if (answer.Status != http.StatusForbidden) != may.MatchString(route) || answer.Status == 0 || answer.Status >= 500 {
				t.Errorf("%s as %s: status %d: %s", route, role, answer.Status, answer.Body)
			}
		}
	}
}

func TestATokenInTheQueryIsForPhonesAlone(t *testing.T) {
	s := st.Start(t, st.Options{})
	st.NewClient(t, s.URL, "").Get("/v1/rides?token="+s.Admin.Token).WantProblem(http.StatusUnauthorized, "Authorization")
}

func TestRidersKnowOnlyOfTheirOwnRides(t *testing.T) {
	s := st.Start(t, st.Options{})
	ann, bob := s.Rider("ann"), s.Rider("bob")
	own := st.Read[events.Ride](ann.Post("/v1/rides", st.Trip("0_0", "5_0")))
	booked := s.Book("1_1", "5_5", st.JSON{"rider": "ann"})
	before := s.Logged()

	bob.Get("/v1/rides/"+own.ID).WantProblem(http.StatusNotFound, "no ride")
	bob.Get("/v1/rides/"+own.ID+"/events").WantProblem(http.StatusNotFound, "no ride")
	bob.Post("/v1/rides/"+own.ID+"/cancel", nil).WantProblem(http.StatusNotFound, "no ride")
	bob.Post("/v1/rides", st.Trip("0_0", "5_0", st.JSON{"rider": "ann"})).WantProblem(http.StatusForbidden, "another rider")
	if list := st.Read[events.RideList](bob.Get("/v1/rides?rider=ann")); len(list.Rides) > 0 || s.Logged() != before {
		t.Errorf("bob sees %d rides, or has changed something", len(list.Rides))
	}
	if list := st.Read[events.RideList](ann.Get("/v1/rides")); len(list.Rides) != 2 || list.Rides[0].ID != booked.ID {
		t.Errorf("ann sees %+v", list.Rides)
	}
	ann.Post("/v1/rides/"+booked.ID+"/cancel", nil).OK()
}

func TestDriversActForTheirOwnVehicleAlone(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("near", "0_0")
	other := s.AddVehicle("far", "9_9")
	ride := s.Book("1_0", "5_0")
	offer, before := s.Offer("near"), s.Logged()

	for _, path := range []string{"", "/offers", "/events"} {
		other.Get("/v1/vehicles/near"+path).WantProblem(http.StatusForbidden, "may not act")
	}
	other.Put("/v1/vehicles/near", st.JSON{"online": false}).WantProblem(http.StatusForbidden, "may not act")
	other.Post("/v1/offers/"+offer.ID+"/accept", nil).WantProblem(http.StatusNotFound, "no offer")
	other.Post("/v1/offers/"+offer.ID+"/decline", nil).WantProblem(http.StatusNotFound, "no offer")
	other.Get("/v1/rides/"+ride.ID).WantProblem(http.StatusNotFound, "no ride")
	other.Post("/v1/rides/"+ride.ID+"/arrive", nil).WantProblem(http.StatusNotFound, "no ride")
	other.Get("/osmand?id=near&lat=45&lon=10.001").WantProblem(http.StatusForbidden, "may not report")
	other.Post("/v1/fixes", events.Fixes{Fixes: []events.Fix{{Place: st.Node("5_5")}, {Vehicle: "near", Place: st.Node("5_5")}}}).
		WantProblem(http.StatusForbidden, "may not report")
	if s.Logged() != before || s.Vehicle("near").Position.Node != "0_0" || s.Vehicle("far").Position.Node != "9_9" {
		t.Error("a request that was refused has changed something")
	}
}
