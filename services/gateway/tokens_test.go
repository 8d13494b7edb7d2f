package gateway_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/ratelimit"
	"github.com/hailway/hailway/internal/stack"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestARevokedTokenLosesItsStreamsAndStaysOutAfterARestart(t *testing.T) {
	s := st.Start(t, st.Options{})
	lost, spare := s.AddVehicle("cab", "0_0"), s.Driver("cab")
	ended, goesOn := st.Listen[events.Event](lost, "/v1/vehicles/cab/events"), st.Listen[events.Event](spare, "/v1/vehicles/cab/events")

	s.Admin.Post("/v1/revocations", st.JSON{"token": lost.Token}).Want(http.StatusCreated)
	lost.Get("/v1/vehicles/cab").WantProblem(http.StatusUnauthorized, "revoked")
	ended.Rest()
	s.Book("1_0", "5_0")
	wantEvents(t, goesOn, "snapshot", "ride.offered")

	s.Restart()
	lost.Get("/osmand?lat=45&lon=10").WantProblem(http.StatusUnauthorized, "revoked")
	spare.Get("/v1/vehicles/cab").OK()
	answer := s.Admin.Get("/v1/revocations")
	if list := st.Read[events.RevocationList](answer).Revocations; len(list) != 1 || list[0].Subject != "cab" || strings.Contains(string(answer.Body), lost.Token) {
		t.Errorf("the revocations are %s", answer.Body)
	}
}

func TestRevokingASubjectEndsItsTokensSoFarAndNoOthers(t *testing.T) {
	s := st.Start(t, st.Options{})
	first, second, namesake := s.Rider("ann"), s.Rider("ann"), s.Driver("ann")
	s.Admin.Post("/v1/revocations", st.JSON{"role": "rider", "subject": "ann"}).OK()
	first.Get("/v1/rides").WantProblem(http.StatusUnauthorized, "revoked")
	second.Get("/v1/rides").WantProblem(http.StatusUnauthorized, "revoked")
	namesake.Get("/v1/rides").OK()
	s.Rider("ann").Get("/v1/rides").OK()
}

func TestARevocationMustNameWhatItEnds(t *testing.T) {
	s := st.Start(t, st.Options{})
	for words, body := range map[string]st.JSON{
		"either": {}, "a token, or": {"token": s.Admin.Token, "role": "rider"}, "not one of": {"token": "junk"},
		"subject": {"role": "rider"}, "king": {"role": "king", "subject": "ann"},
	} {
		s.Admin.Post("/v1/revocations", body).WantProblem(http.StatusUnprocessableEntity, words)
	}
}

func TestATokenForOneRegionHoldsInNoOther(t *testing.T) {
	s := st.Start(t, st.Options{})
	admin := events.Caller{Role: events.Admin, ID: "root"}
	here, _ := s.Key.SignFor(st.Region, admin, time.Hour)
	there, _ := s.Key.SignFor("boston", admin, time.Hour)
	st.NewClient(t, s.URL, here).Get("/v1/rides").OK()
	st.NewClient(t, s.URL, there).Get("/v1/rides").WantProblem(http.StatusForbidden, "for region boston")
}

func TestOnlyRidersAndDriversHaveARateLimitAndEachTokenItsOwn(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Restart(func(c *stack.Config) { c.Rate = ratelimit.Rate{PerSecond: 1, Burst: 5} })
	for _, role := range []events.Role{events.Rider, events.Driver} {
		client := s.As(role, "eager")
		for range 5 {
			client.Get("/v1/rides").OK()
		}
		var answer *st.Response
		st.Eventually(t, "it is refused", func() bool {
			answer = client.Get("/v1/rides")
			return answer.Status != http.StatusOK
		})
		answer.WantProblem(http.StatusTooManyRequests, "1 requests a second, after a burst of 5")
		if answer.Header.Get("Retry-After") != "1" {
			t.Errorf("the header is %v", answer.Header)
		}
		s.As(role, "eager").Get("/v1/rides").OK()
	}
	for range 50 {
		s.Dispatcher.Get("/v1/rides").OK()
	}
}

func TestARidersTokenHasOnlySoManyStreams(t *testing.T) {
	s := st.Start(t, st.Options{})
	ann, path := s.Rider("ann"), "/v1/rides/"+s.Book("1_0", "5_0", st.JSON{"rider": "ann"}).ID+"/events"
	var last *st.Stream[events.Event]
	for range 256 {
		last = st.Listen[events.Event](ann, path)
	}
	ann.Get(path).WantProblem(http.StatusTooManyRequests, "256 streams")
	last.Close()
	st.Eventually(t, "there is room again", func() bool { return ann.Get(path).Status == http.StatusOK })
}
