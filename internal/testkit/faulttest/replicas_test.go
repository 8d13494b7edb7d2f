//go:build unix

package faulttest

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// hailway runs a command, and returns what it has printed.
func hailway(t *testing.T, args ...string) (string, error) {
	out, err := exec.Command(hailwayProgram(t), args...).CombinedOutput()
	return string(out), err
}

func mustRun(t *testing.T, args ...string) {
	t.Helper()
	if out, err := hailway(t, args...); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
}

// settled makes a request until no service is between two leaders, which on a busy machine may be at any time.
func settled(t *testing.T, request func() *st.Response) (answer *st.Response) {
	t.Helper()
	st.Eventually(t, "a request is answered", func() bool {
		answer = request()
		return answer.Status != 0 && answer.Status != 503
	})
	return answer.OK()
}

func TestAServerMovesToAClusterWhoseReplicasSeeEveryAnsweredWrite(t *testing.T) {
	t.Parallel()
	single := serve(t, t.TempDir())
	ride := st.Read[events.Ride](single.admin.Post("/v1/rides", st.Trip("1_0", "5_0", st.JSON{"tags": []string{"rare"}})))
	single.admin.Put("/v1/vehicles/cab", nil).OK()
	single.admin.With("Content-Type", "text/csv").Put("/v1/directories/ranks", "id,node\nrank,1_0\n").OK()
	file := filepath.Join(t.TempDir(), "backup")
	mustRun(t, "backup", "--data", single.dir, "--out", file)
	single.Kill()

	c := startCluster(t, func(c *cluster) { mustRun(t, "restore", "--nats", c.natsURL(), "--data", c.data, "--from", file) })
	writer, reader := st.NewClient(t, c.gateways()[0], single.admin.Token), st.NewClient(t, c.gateways()[1], single.admin.Token)
	settled(t, func() *st.Response { return reader.Get("/v1/rides/" + ride.ID) })
	if out, err := hailway(t, "restore", "--nats", c.natsURL(), "--from", file); err == nil || !strings.Contains(out, "has logs already") {
		t.Errorf("a second restore: %v, %s", err, out)
	}

	// Each service is the first to be asked after some of the reports.
	from, to := st.Node("0_0"), st.Node("1_0")
	queries := []struct {
		path string
		body st.JSON
	}{
		{"/v1/route", st.JSON{"from": from, "to": to}},
		{"/v1/vehicles/nearest", st.JSON{"to": to}},
		{"/v1/directories/ranks/nearest", st.JSON{"from": from}},
		{"/v1/rides", st.JSON{"pickup": from, "dropoff": to, "tags": []string{"rare"}}},
	}
	for i := range 6 * len(queries) {
		q, seconds := queries[i%len(queries)], fmt.Sprint(i+1, ".5")
		settled(t, func() *st.Response {
			return writer.Post("/v1/fixes", st.JSON{"fixes": []events.Fix{{Vehicle: "cab", Place: from}}})
		})
		settled(t, func() *st.Response {
			return writer.Put("/v1/traffic/jam", `{"edges": [{"from": "0_0", "to": "1_0", "seconds": `+seconds+`}]}`)
		})
		if answer := settled(t, func() *st.Response { return reader.Post(q.path, q.body) }); !strings.Contains(string(answer.Body), `seconds":`+seconds) {
			t.Errorf("after a report of %s s, %s answers %s", seconds, q.path, answer.Body)
		}
	}

	back := t.TempDir()
	mustRun(t, "backup", "--nats", c.natsURL(), "--out", file)
	mustRun(t, "restore", "--data", back, "--from", file)
	single = serve(t, back)
	single.admin.Get("/v1/rides/" + ride.ID).OK()
	single.admin.Get("/v1/directories/ranks/places/rank").OK()
}
