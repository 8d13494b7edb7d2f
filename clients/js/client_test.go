package js_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
)

func TestRequests(t *testing.T) { runInNode(t, "test/requests.test.js") }

func TestTheQueue(t *testing.T) { runInNode(t, "test/queue.test.js") }

func TestStreams(t *testing.T) { runInNode(t, "test/streams.test.js") }

func TestThePackageAndTheSampleApps(t *testing.T) {
	testenv.Program(t, "npm")
	testenv.NodeModules(t, "@nats-io/transport-node")
	runInNode(t, "test/samples.test.js")
}

// runInNode runs a file of Node's tests against a server of its own. test/world.js reads the variables.
func runInNode(t *testing.T, file string) {
	t.Helper()
	t.Parallel()
	node := testenv.Program(t, "node")
	server := st.Start(t, st.Options{WallClock: true, Devices: true})
	backend := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		life, _ := time.ParseDuration(r.FormValue("life")) // a token of no life fails the test that asked for it
		token, err := server.Key.Sign(events.Caller{Role: events.Role(r.FormValue("role")), ID: r.FormValue("id")}, life)
		if err != nil {
			t.Error(err)
		}
		_, _ = fmt.Fprint(w, token)
	}))
	defer backend.Close()
	command := exec.CommandContext(t.Context(), node, "--test-reporter=spec", file)
	command.Env = append(os.Environ(), "SERVER_URL="+server.URL, "NATS_URL="+server.Stack.Bus.URL(), "TOKENS_URL="+backend.URL)
	output, err := command.CombinedOutput()
	t.Logf("%s", output)
	if err != nil {
		t.Error(err)
	}
}
