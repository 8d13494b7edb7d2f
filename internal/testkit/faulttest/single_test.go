//go:build unix

package faulttest

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// server is all of Hailway in one process.
type server struct {
	*rig.Process
	t                 *testing.T
	dir, address, url string
	admin             *st.Client
}

func serve(t *testing.T, dir string) *server {
	s := &server{t: t, dir: dir, address: rig.FreeAddress()}
	s.url = "http://" + s.address
	s.admin = st.NewClient(t, s.url, token(t, dir))
	s.Process = start(t, "hailway", hailwayProgram(t), "serve", "--map", town(t), "--data", dir, "--listen", s.address)
	s.await()
	return s
}

func (s *server) await() {
	s.t.Helper()
	must(s.t, s.Await(s.t.Context(), rig.Answers(s.url+"/readyz")))
}

func (s *server) restart() {
	s.t.Helper()
	s.Kill()
	must(s.t, s.Start())
	s.await()
}

func TestWhateverWasConfirmedSurvivesKill9(t *testing.T) {
	s, rng := serve(t, t.TempDir()), rand.New(rand.NewPCG(*faultSeed, 0))
	l := startLoad(t, []string{s.url}, s.admin.Token, *faultSeed)
	kept := map[string]any{
		"/v1/traffic/jam":       "0_0,1_0,5",
		"/v1/fences/park":       st.Box(0, 0, 300, 300),
		"/v1/directories/ranks": "id,node\nrank,1_0\n",
	}
	for path, body := range kept {
		l.awaitOffer(rng)
		time.Sleep(time.Duration(rng.Int64N(int64(6 * pause))))
		s.admin.Put(path, body).OK()
		s.restart()
	}
	for path := range kept {
		s.admin.Get(path).OK()
	}
	l.finish()
}

func TestASecondProcessOnADataFolderIsRefusedAndHarmsNothing(t *testing.T) {
	s := serve(t, t.TempDir())
	second := start(t, "second", append(s.Args, "--listen", rig.FreeAddress())...)
	if status := second.Wait(); status != 1 || !second.Said(s.dir+" is in use by another hailway process") {
		t.Errorf("it exits with %d", status)
	}
	s.admin.Post("/v1/rides", st.Trip("1_0", "5_0")).OK()
}

func TestSIGTERMFinishesTheRequestsUnderWayAndEndsTheStreams(t *testing.T) {
	s := serve(t, t.TempDir())
	stream := st.Listen[events.Event](s.admin, "/v1/events")
	conn, err := net.Dial("tcp", s.address)
	must(t, err)
	defer conn.Close()
	answers := bufio.NewReader(conn)
	send := func(text string, want int) {
		t.Helper()
		_, err := io.WriteString(conn, text)
		must(t, err)
		answer, err := http.ReadResponse(answers, nil)
		must(t, err)
		must(t, answer.Body.Close())
		if answer.StatusCode != want {
			t.Fatalf("the answer is %s, want %d", answer.Status, want)
		}
	}
	const body = `{"pickup": {"node": "1_0"}, "dropoff": {"node": "5_0"}}`
	send(strings.Join([]string{
		"POST /v1/rides HTTP/1.1", "Host: " + s.address, "Authorization: Bearer " + s.admin.Token,
		"Expect: 100-continue", fmt.Sprint("Content-Length: ", len(body)), "\r\n",
	}, "\r\n"), http.StatusContinue)

	s.Signal(syscall.SIGTERM)
	stream.Rest()
	st.Eventually(t, "it takes no new connection", func() bool { return !rig.Listens(s.address)() })
	send(body, http.StatusCreated)
	if status := s.Wait(); status != 0 {
		t.Errorf("it exits with %d", status)
	}
	s.restart()
	if rides := st.Read[events.RideList](s.admin.Get("/v1/rides")).Rides; len(rides) != 1 {
		t.Errorf("there are %d rides", len(rides))
	}
}
