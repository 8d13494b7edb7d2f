package gateway_test

import (
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"net/http"
	"slices"
	"strings"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

func TestABodyPastItsLimitIsRefusedByName(t *testing.T) {
	s := st.Start(t, st.Options{})
	large := `{"fixes": []` + strings.Repeat(" ", 4<<20) + `}`
	for _, path := range []string{"/v1/rides", "/v1/matrix", "/v1/fixes", "/v1/match", "/osmand"} {
		s.Admin.Post(path, large).WantProblem(http.StatusRequestEntityTooLarge, "4 MiB")
	}
	s.Admin.Put("/v1/fences/large", large).WantProblem(http.StatusRequestEntityTooLarge, "4 MiB")
	s.Admin.Post("/v1/fixes", gzipped(large)).WantProblem(http.StatusRequestEntityTooLarge, "4 MiB")
	var megabyte strings.Builder
	for megabyte.Len() < 1<<20 {
		megabyte.WriteString(rand.Text() + strings.Repeat("\n", 500))
	}
	for _, path := range []string{"/v1/traffic/large", "/v1/directories/large"} {
		s.Admin.Put(path, strings.Repeat(gzipped(megabyte.String()), 65)).WantProblem(http.StatusRequestEntityTooLarge, "64 MiB")
	}
}

func TestCountsHoldUpToTheirLimits(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	fixes := func(n int) any {
		return events.Fixes{Fixes: slices.Repeat([]events.Fix{{Vehicle: "cab", Place: st.Node("1_1")}}, n)}
	}
	matrix := func(n int) any {
		places := slices.Repeat([]events.Place{st.Node("1_1")}, n)
		return st.JSON{"sources": places, "targets": places[:1000]}
	}
	nearest := func(k int) any { return st.JSON{"to": st.Node("1_1"), "k": k} }
	detour := func(rho int) any {
		return st.JSON{"from": st.Node("0_0"), "to": st.Node("5_0"), "rho": rho, "area": st.JSON{"center": st.Node("3_3"), "radius_meters": 10}}
	}
	meeting := func(people int) any { return st.JSON{"from": slices.Repeat([]events.Place{st.Node("1_1")}, people)} }
	places := func(k int) any { return st.JSON{"from": st.Node("1_1"), "k": k} }
	s.Admin.Put("/v1/directories/shops", "node\n2_2\n").OK()
	for _, c := range []struct {
		path  string
		body  func(int) any
		most  int
		named string
	}{
		{"/v1/fixes", fixes, 10_000, "10000"},
		{"/v1/matrix", matrix, 1000, "1000000"},
		{"/v1/vehicles/nearest", nearest, 1000, "1000"},
		{"/v1/watches", nearest, 1000, "1000"},
		{"/v1/directories/shops/nearest", places, 1000, "1000"},
		{"/v1/meetings", meeting, 64, "64"},
		{"/v1/detours", detour, 10, "10"},
	} {
		s.Admin.Post(c.path, c.body(c.most)).OK()
		s.Admin.Post(c.path, c.body(c.most+1)).WantProblem(http.StatusUnprocessableEntity, c.named)
	}
}

func TestIDsAreLettersDigitsDashesAndUnderscores(t *testing.T) {
	s := st.Start(t, st.Options{})
	for path, body := range map[string]any{"/v1/vehicles/": nil, "/v1/fences/": st.Box(0, 0, 100, 100), "/v1/traffic/": report("0_0", "1_0", "seconds", 5)} {
		s.Admin.Put(path+"A-z_9"+strings.Repeat("x", 59), body).OK()
		for _, id := range []string{strings.Repeat("x", 65), "a.b", "a%20b", "*", "%3E", "%C3%A9"} {
			s.Admin.Put(path+id, body).WantProblem(http.StatusUnprocessableEntity, "1 to 64")
		}
	}
	s.Admin.Get("/v1/watches/%3E/events").WantProblem(http.StatusNotFound, "no watch")
}

func TestAMalformedRequestGetsAProblemThatNamesTheCause(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Admin.Get("/v1/ride").WantProblem(http.StatusNotFound, "/openapi.json")
	s.Admin.Get("/v1/route").WantProblem(http.StatusMethodNotAllowed, "POST")
	s.Admin.Post("/v1/rides", `{"pickup": `).WantProblem(http.StatusBadRequest, "JSON")
	s.Admin.Post("/v1/rides", nil).WantProblem(http.StatusBadRequest, "body")
	s.Admin.Post("/v1/rides", st.JSON{"pickup": st.Node("0_0")}).WantProblem(http.StatusUnprocessableEntity, "dropoff")
	s.Admin.Post("/v1/rides", st.Trip("0_0", "1_0", st.JSON{"seats": "two"})).WantProblem(http.StatusUnprocessableEntity, "seats")
	s.Admin.Post("/v1/rides", st.Trip("0_0", "1_0", st.JSON{"seets": 2})).WantProblem(http.StatusUnprocessableEntity, "seets")
	s.Admin.Post("/v1/rides", st.Trip("0_0", "1_0", st.JSON{"pickup_at": "noon"})).WantProblem(http.StatusUnprocessableEntity, "pickup_at")
	s.Admin.Post("/v1/fixes", `{"fixes": 7}`).WantProblem(http.StatusUnprocessableEntity, "fixes must be a list")
	s.Admin.Post("/v1/fixes", `{}`).WantProblem(http.StatusUnprocessableEntity, "fixes")
	s.Admin.Post("/v1/fixes", `fixes`).WantProblem(http.StatusBadRequest, "not JSON")
	s.Admin.Get("/v1/rides?state=lost").WantProblem(http.StatusUnprocessableEntity, "lost")
	s.Admin.Get("/v1/rides?cursor=soon").WantProblem(http.StatusUnprocessableEntity, "cursor")
	s.Admin.Get("/v1/rides?limit=1001").WantProblem(http.StatusUnprocessableEntity, "1000")
	if s.Logged() != 0 {
		t.Error("something was stored")
	}
}

func TestJSONIsTakenUnderTheTypesThatCurlAndFetchSend(t *testing.T) {
	s := st.Start(t, st.Options{})
	for _, kind := range []string{"", "application/x-www-form-urlencoded", "text/plain;charset=UTF-8", "application/json; charset=utf-8"} {
		s.Admin.With("Content-Type", kind).Post("/v1/rides", st.Trip("0_0", "1_0")).Want(http.StatusCreated)
	}
}
