package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestRegionsShareOneNATSAndEitherGatewayServesBoth(t *testing.T) {
	ns, dir := startLoneNATS(t, t.TempDir(), server.RANDOM_PORT), t.TempDir()
	north, south := rig.FreeAddress(), rig.FreeAddress()
	regions := "north=http://" + north + ",south=http://" + south + ",mistaken=http://" + south
	start := func(region, listen, edges string) *daemon {
		d := startDaemon(t, "serve", "--map", twoStops(t, edges), "--data", dir, "--nats", ns.ClientURL(),
			"--region", region, "--listen", listen, "--regions", regions, "--origins", "https://app.example.org")
		awaitReadiness(t, st.NewClient(t, d.await(printedURL), ""), http.StatusOK, "ok")
		return d
	}
	front := start("north", north, bothWays)
	start("south", south, "a,b,70\nb,a,70\n")
	client := func(listen string, args ...string) *st.Client {
		_, token, _ := hailway(t, append([]string{"token", "--data", dir}, args...)...)
		return st.NewClient(t, "http://"+listen, strings.TrimSpace(token))
	}
	anywhere := client(north, "--role", "dispatcher")
	southerner := client(north, "--role", "dispatcher", "--region", "south")

	// A request goes where it says, or else where its token does, or else stays.
	for i, c := range []struct {
		client  *st.Client
		query   string
		seconds float64
	}{
		{anywhere, "", 40}, {anywhere.With("Hailway-Region", "south"), "", 70}, {anywhere, "?region=south", 70}, {anywhere, "?region=north", 40},
		{southerner, "", 70}, {client(south, "--role", "rider", "--region", "north"), "", 40},
	} {
		if got := st.Read[struct{ Seconds float64 }](c.client.Post("/v1/route"+c.query, st.JSON{"from": st.Node("a"), "to": st.Node("b")})); got.Seconds != c.seconds {
			t.Errorf("route %d takes %v s, want %v", i, got.Seconds, c.seconds)
		}
	}
	listed := southerner.With("Origin", "https://app.example.org").Get("/v1/regions").OK()
	if want := `{"here":"south","regions":["mistaken","north","south"]}`; strings.TrimSpace(string(listed.Body)) != want || len(listed.Header["Access-Control-Allow-Origin"]) != 1 {
		t.Errorf("the regions are %s, with %v", listed.Body, listed.Header)
	}

	// Each region has a cab of the same name, and only the one in the south hears of a ride there.
	addCab(t, anywhere)
	addCab(t, southerner)
	st.NewClient(t, "http://"+north, "").Get("/osmand?id=cab&lat=45&lon=10.004&token=" + southerner.Token).OK()
	if at := st.Read[events.Vehicle](southerner.Get("/v1/vehicles/cab")).Position; *at.Lon < 10.003 {
		t.Errorf("a phone's fix has left the cab at %v", *at.Lon)
	}
	stream := st.Listen[events.Event](southerner, "/v1/events")
	ride := st.Read[events.Ride](client(north, "--role", "rider", "--region", "south").Post("/v1/rides", st.Trip("a", "b")))
	if got := stream.Next(); got.Ride == nil || got.Ride.ID != ride.ID {
		t.Errorf("the stream begins with %+v", got)
	}
	for region, want := range map[string]int{"north": 0, "south": 1} {
		driver := client(north, "--role", "driver", "--subject", "cab", "--region", region)
		if got := st.Read[events.OfferList](driver.Get("/v1/vehicles/cab/offers")).Offers; len(got) != want {
			t.Errorf("the cab in the %s has %d offers, want %d", region, len(got), want)
		}
	}
	anywhere.Get("/v1/rides/"+ride.ID).WantProblem(http.StatusNotFound, "no ride")

	southerner.Get("/v1/rides?region=north").WantProblem(http.StatusForbidden, "for region south")
	st.NewClient(t, "http://"+north, "").Get("/v1/rides?region=south").WantProblem(http.StatusUnauthorized, "send a token")
	anywhere.Get("/v1/rides?region=west").WantProblem(http.StatusNotFound, `no region "west"`)
	anywhere.Get("/v1/rides?region=mistaken").WantProblem(http.StatusBadGateway, "leads to region south")

	// A stream that is passed on holds up neither gateway's end, and a region that is down takes no other along.
	front.stop()
	if strings.Contains(front.output.String(), "cutting off") {
		t.Error("the gateway has waited for a stream")
	}
	northerner := client(south, "--role", "dispatcher", "--region", "north")
	northerner.Get("/v1/rides").WantProblem(http.StatusServiceUnavailable, "region north cannot be reached")
	client(south, "--role", "dispatcher").Get("/v1/rides/" + ride.ID).OK()
}

func TestABadListOfRegionsIsAWrongCall(t *testing.T) {
	for list, words := range map[string]string{
		"north": "must be like", "north=north:8080": "must be like", "a.b=http://h": `"a.b"`, "n=http://h,n=http://g": "twice",
	} {
		wantExit(t, wrongCall, words, "serve", "--map", "m", "--data", "d", "--regions", list)
	}
}
