package faulttest

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestOnAFullDiskWritesAreRefusedAndReadsGoOnUntilItHasRoom(t *testing.T) {
	const size = 16 << 20
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, fmt.Sprint("size=", size)); err != nil {
		t.Skip("needs the right to mount a small disk:", err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(dir, syscall.MNT_DETACH) })
	s := serve(t, dir)
	var confirmed []string
	book := func() *st.Response {
		answer := s.admin.With("Idempotency-Key", fmt.Sprint(len(confirmed))).Post("/v1/rides", st.Trip("1_0", "5_0"))
		if answer.Status == http.StatusCreated {
			confirmed = append(confirmed, st.Read[events.Ride](answer).ID)
		}
		return answer
	}
	wantConfirmed := func() {
		t.Helper()
		rides := st.Read[events.RideList](s.admin.Get("/v1/rides")).Rides
		if len(rides) != len(confirmed) || rides[0].ID != confirmed[len(confirmed)-1] {
			t.Fatalf("%d rides were confirmed, and %d are there", len(confirmed), len(rides))
		}
	}
	others := map[string]any{
		"/v1/vehicles/cab": st.JSON{}, "/v1/traffic/jam": "0_0,1_0,5", "/v1/fences/park": st.Box(0, 0, 300, 300),
		"/v1/directories/ranks": "node\n" + strings.Repeat("1_0\n", 100),
	}
	filler := filepath.Join(dir, "filler")

	for _, restarts := range []bool{false, true} {
		book().OK()
		_ = os.WriteFile(filler, make([]byte, size), 0o600) // it takes what there is
		for book().Status == http.StatusCreated {           //nolint:revive // until the log's last block is full too
		}
		book().WantProblem(http.StatusServiceUnavailable, "no space left")
		for path, body := range others {
			s.admin.Put(path, body).WantProblem(http.StatusServiceUnavailable, "no space left")
		}
		wantConfirmed()
		s.admin.Post("/v1/route", st.JSON{"from": st.Node("1_0"), "to": st.Node("5_0")}).OK()

		if restarts {
			s.Kill()
			must(t, s.Start())
			must(t, s.Await(t.Context(), rig.Answers(s.url+"/healthz")))
			wantConfirmed()
		}
		must(t, os.Remove(filler))
		st.Eventually(t, "a booking is taken again", func() bool { return book().Status == http.StatusCreated })
		for path, body := range others {
			s.admin.Put(path, body).OK()
		}
		s.restart()
		wantConfirmed()
	}
}
