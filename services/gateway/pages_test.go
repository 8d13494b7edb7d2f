package gateway_test

import (
	"net/http"
	"strings"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway"
	"github.com/hailway/hailway/services/gateway/internal/atlas"
	"github.com/hailway/hailway/services/gateway/internal/board"
)

func TestThePagesNeedNoTokenAndMayLoadOnlyTheirOwnFilesAndTheTiles(t *testing.T) {
	s := st.Start(t, st.Options{Tiles: gateway.Tiles{URL: "https://tiles.example.org/{z}/{x}/{y}.png"}})
	anyone := st.NewClient(t, s.URL, "")
	for path, kind := range map[string]string{"/": "text/html", "/driver": "text/html", "/static/map/painter.js": "text/javascript"} {
		answer := anyone.Get(path).OK()
		policy := answer.Header.Get("Content-Security-Policy")
		if !strings.HasPrefix(answer.Header.Get("Content-Type"), kind) || !strings.HasPrefix(policy, "default-src 'none'") ||
			!strings.HasSuffix(policy, "img-src 'self' https://tiles.example.org") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s has the headers %v", path, answer.Header)
		}
		anyone.With("If-None-Match", answer.Header.Get("ETag")).Get(path).Want(http.StatusNotModified)
	}
	anyone.Get("/static/none.js").WantProblem(http.StatusNotFound, "there is no route")
}

func TestTheURLOfTilesMustBeOneThatABrowserCanUse(t *testing.T) {
	for _, url := range []string{"tiles.example.org/{z}/{x}/{y}", "https://example.org/{z}/{x}", "file:///{z}/{x}/{y}", "https://a;b/{z}/{x}/{y}", "https://{s}.example.org/{z}/{x}/{y}"} {
		if err := (gateway.Tiles{URL: url}).Check(); err == nil || !strings.Contains(err.Error(), "must be like") {
			t.Errorf("%s gives %v", url, err)
		}
	}
}

func TestTheRoutesForThePagesKeepToTheRoles(t *testing.T) {
	s := st.Start(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0")
	s.AddVehicle("other", "9_9")
	for _, path := range []string{"/v1/fleet/events", "/v1/fleet/figures", "/v1/map/traffic", "/v1/vehicles/other/itinerary"} {
		s.Dispatcher.Get(path).OK()
		driver.Get(path).Want(http.StatusForbidden)
		s.Rider("ann").Get(path).Want(http.StatusForbidden)
	}
	st.NewClient(t, s.URL, "").Get("/v1/map/roads").Want(http.StatusUnauthorized)
	s.Admin.Put("/v1/demo/takeovers/cab", nil).Want(http.StatusNotFound)

	for vehicle, want := range map[string]bool{"cab": true, "new": false} {
		if who := st.Read[st.JSON](s.Driver(vehicle).Get("/v1/session")); who["subject"] != vehicle || who["role"] != "driver" || (who["has_vehicle"] == true) != want {
			t.Errorf("the session of %s is %v", vehicle, who)
		}
	}
}

func TestAQuoteSaysWhatBookingWouldBringAndStoresNothing(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0", st.JSON{"auto_accept": true})
	logged := s.Logged()
	quote := st.Read[events.Quote](s.Dispatcher.Post("/v1/quotes", st.Trip("3_0", "3_4")))
	riders := st.Read[events.Quote](s.Rider("ann").Post("/v1/quotes", st.Trip("3_0", "3_4")))
	tooMany := st.Read[events.Quote](s.Dispatcher.Post("/v1/quotes", st.Trip("3_0", "3_4", st.JSON{"seats": 5})))
	if s.Logged() != logged || !riders.Available || riders.Vehicle != "" || tooMany.Available {
		t.Errorf("the log grew by %d; a rider is told %+v, and a party of five %+v", s.Logged()-logged, riders, tooMany)
	}
	if ride := s.Book("3_0", "3_4"); ride.Vehicle != quote.Vehicle || !ride.PickupETA.Equal(quote.PickupETA) || !ride.DropoffETA.Equal(quote.DropoffETA) {
		t.Errorf("the quote is %+v, and the ride %+v", quote, ride)
	}
}

func TestAnItineraryHasTheWayOfEachLegAndOfEachOffer(t *testing.T) {
	type legs []struct {
		Route struct{ Meters float64 }
		Rider string
	}
	type itinerary struct {
		Legs   legs
		Offers []struct{ Legs legs }
	}
	s := st.Start(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0")
	s.Book("3_0", "3_4", st.JSON{"rider": "ann"})
	if got := st.Read[itinerary](driver.Get("/v1/vehicles/cab/itinerary")); len(got.Legs) != 0 || len(got.Offers) != 1 || len(got.Offers[0].Legs) != 2 {
		t.Errorf("with an offer it is %+v", got)
	}
	s.Answer("cab", "accept")
	if got := st.Read[itinerary](driver.Get("/v1/vehicles/cab/itinerary")).Legs; len(got) != 2 || got[0].Route.Meters != 300 || got[1].Route.Meters != 400 || got[0].Rider != "ann" {
		t.Errorf("the legs are %+v", got)
	}
}

func TestTheRoadsComeByBoxAndAStreetCanBeClosedByItsEdges(t *testing.T) {
	s := st.Start(t, st.Options{})
	if sheet := st.Read[atlas.RoadSheet](s.Rider("ann").Get("/v1/map/roads")); len(sheet.Roads) != 20 || !sheet.Complete {
		t.Errorf("the town has %d roads", len(sheet.Roads))
	}
	if sheet := st.Read[atlas.RoadSheet](s.Dispatcher.Get("/v1/map/roads?bbox=9.9,44.9,10.0001,45.0001")); len(sheet.Roads) != 2 {
		t.Errorf("its corner has %d roads", len(sheet.Roads))
	}
	s.Dispatcher.Get("/v1/map/roads?bbox=11,45,10,46").WantProblem(http.StatusUnprocessableEntity, "west, south, east, north")
	s.Dispatcher.Get("/v1/map/street?lon=11&lat=45").Want(http.StatusUnprocessableEntity)

	street := st.Read[atlas.Street](s.Dispatcher.Get("/v1/map/street?lon=10.0006&lat=45"))
	street.Edges[0].Closed, street.Edges[1].KMH = true, new(5.0)
	s.Dispatcher.Put("/v1/traffic/works", events.TrafficReport{Edges: street.Edges}).OK()
	drawn := st.Read[struct {
		Reports []struct{ Closed, Changed [][][2]float64 }
	}](s.Dispatcher.Get("/v1/map/traffic")).Reports
	if len(drawn) != 1 || len(drawn[0].Closed) != 1 || len(drawn[0].Changed) != 1 || drawn[0].Closed[0][0] != drawn[0].Changed[0][1] {
		t.Errorf("the report is drawn as %v", drawn)
	}
}

func TestTheFleetsStreamBeginsWithEverythingAndGoesOnWithChanges(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0", st.JSON{"auto_accept": true})
	s.AddVehicle("parked", "9_9")
	s.Step(s.Book("0_0", "1_0").ID, "arrive", "pickup", "dropoff")
	open := s.Book("1_0", "2_0")
	stream := st.Listen[board.FleetFrame](s.Dispatcher, "/v1/fleet/events")
	if first := stream.Next(); len(first.Vehicles) != 2 || len(first.Moves) != 8 || len(first.Rides) != 2 || first.Figures.Served != 1 {
		t.Errorf("the first frame is %+v", first)
	}
	s.Step(open.ID, "cancel")
	next := stream.Until(func(f board.FleetFrame) bool { return len(f.Rides) > 0 })
	if len(next.Rides) != 1 || next.Rides[0].State != events.Cancelled || len(next.Vehicles) != 1 || len(next.Moves) > 0 {
		t.Errorf("the next frame is %+v", next)
	}
	s.Dispatcher.Put("/v1/traffic/works", st.JSON{"edges": []st.JSON{{"from": "5_5", "to": "5_6", "closed": true}}}).OK()
	stream.Until(func(f board.FleetFrame) bool { return f.Traffic })
}
