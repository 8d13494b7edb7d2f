package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/httpd"
	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
)

// printed returns the one line that a command prints.
func printed(t *testing.T, args ...string) string {
	t.Helper()
	status, stdout, stderr := hailway(t, args...)
	if status != done {
		t.Fatal(stderr)
	}
	return strings.TrimSpace(stdout)
}

func TestServersShareAKeyFileAndFollowItsRotation(t *testing.T) {
	t.Setenv("HAILWAY_KEY_FILE", filepath.Join(t.TempDir(), "shared.key"))
	wantExit(t, failed, "shared.key", "key", "rotate")
	printed(t, "key", "new")
	wantExit(t, failed, "there already", "key", "new")
	wantExit(t, failed, "rotate it first", "key", "retire")
	issuer, old := printed(t, "key", "issuer"), printed(t, "token", "--role", "admin")
	var urls []string
	for range 2 {
		urls = append(urls, startDaemon(t, "serve", "--map", twoStops(t, bothWays), "--data", t.TempDir(), "--listen", "127.0.0.1:0").await(printedURL))
	}

	printed(t, "key", "rotate")
	fresh := printed(t, "token", "--role", "admin")
	var streams []*st.Stream[events.Event]
	for _, url := range urls {
		st.NewClient(t, url, fresh).Get("/v1/rides").OK()
		streams = append(streams, st.Listen[events.Event](st.NewClient(t, url, old), "/v1/events"))
	}
	printed(t, "key", "retire")
	for i, url := range urls {
		streams[i].Rest()
		st.NewClient(t, url, old).Get("/v1/rides").WantProblem(http.StatusUnauthorized, "not one of")
		st.NewClient(t, url, fresh).Get("/v1/rides").OK()
		st.NewClient(t, url, printed(t, "token", "--role", "admin", "--region", "boston")).Get("/v1/rides").WantProblem(http.StatusForbidden, "boston")
	}
	if after := printed(t, "key", "issuer"); after != issuer || !strings.HasPrefix(issuer, "A") {
		t.Errorf("the issuer was %s, and is %s", issuer, after)
	}
}

func TestWithTLSEveryPortIsSecureAndNoTokenIsLogged(t *testing.T) {
	const app = "https://app.example.org"
	dir := t.TempDir()
	certFile, keyFile := testenv.Certificate(t, t.TempDir())
	d := startDaemon(t, "serve", "--map", twoStops(t, bothWays), "--data", dir, "--tls-cert", certFile, "--tls-key", keyFile, "--origins", app,
		"--listen", "127.0.0.1:0", "--nats-listen", "127.0.0.1:0", "--nats-ws-listen", "127.0.0.1:0", "--log-level", "debug")
	url, token := d.await(`(https://127\.0\.0\.1:\d+)`), printed(t, "token", "--data", dir, "--role", "driver", "--subject", "cab")
	pinned, err := httpd.Pinned(certFile)
	if err != nil {
		t.Fatal(err)
	}
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: pinned, ForceAttemptHTTP2: true}}
	for path, want := range map[string]int{"/osmand?lat=45&lon=10&token=": 200, "/osmand?lat=45&token=": 400, "/v1/rides?token=": 401, "/": 404} {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url+path+token, nil)
		request.Header.Set("Origin", app)
		answer, err := client.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		answer.Body.Close()
		if answer.StatusCode != want || answer.ProtoMajor != 2 || answer.Header.Get("Access-Control-Allow-Origin") != app {
			t.Errorf("%s: %s %s, %v", path, answer.Proto, answer.Status, answer.Header)
		}
	}
	client.CloseIdleConnections()
	st.NewClient(t, strings.Replace(url, "https", "http", 1), token).Get("/healthz").Want(http.StatusBadRequest)
	for _, scheme := range []string{"tls", "wss"} {
		conn, err := nats.Connect(d.await(`(`+scheme+`://[\d.:]+)`), nats.RootCAs(certFile), nats.Token(token), nats.Timeout(20*time.Second))
		if err != nil {
			t.Fatalf("%s: %v", scheme, err)
		}
		conn.Close()
	}
	printed(t, "backup", "--data", dir, "--out", filepath.Join(t.TempDir(), "backup"))

	d.stop()
	if log := d.output.String(); strings.Contains(log, "eyJ") {
		t.Errorf("the log has a token:\n%s", log)
	}
	if err := os.Remove(keyFile); err != nil {
		t.Fatal(err)
	}
	wantExit(t, failed, "tls.key", "serve", "--map", twoStops(t, bothWays), "--data", dir, "--listen", "127.0.0.1:0", "--tls-cert", certFile, "--tls-key", keyFile)
}

func TestGatewayReplicasShareLoginsRevocationsAndRateLimits(t *testing.T) {
	t.Setenv("HAILWAY_KEY_FILE", filepath.Join(t.TempDir(), "shared.key"))
	admin, rider := printed(t, "token", "--role", "admin"), printed(t, "token", "--role", "rider")
	testenv.Program(t, "redis-server")
	address := rig.FreeAddress()
	redis, err := rig.StartRedis(t.Context(), t.TempDir(), address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(redis.Kill)
	ns, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true, AuthTimeout: 10,
		Users:       []*server.User{{Username: "hailway", Password: "secret"}},
		AuthCallout: &server.AuthCallout{Issuer: printed(t, "key", "issuer"), Account: server.DEFAULT_GLOBAL_ACCOUNT, AuthUsers: []string{"hailway"}},
	})
	if err != nil {
		t.Fatal(err)
	}
	ns.Start()
	t.Cleanup(ns.Shutdown)
	st.Eventually(t, "NATS listens", func() bool { return ns.ReadyForConnections(time.Second) })
	var urls [2]string
	for i := range urls {
		urls[i] = startDaemon(t, "serve", "--map", twoStops(t, bothWays), "--services", "gateway", "--listen", "127.0.0.1:0", "--nats-callout",
			"--nats", "nats://hailway:secret@"+ns.Addr().String(), "--redis", "redis://"+address, "--rate-limit", "1", "--rate-burst", "5").await(printedURL)
	}
	// exhaust returns how many of ten requests each gateway answers for one new token.
	exhaust := func() (answered [2]int) {
		token := printed(t, "token", "--role", "rider")
		for i := range 20 {
			if st.NewClient(t, urls[i/10], token).Get("/v1/session").Status == http.StatusOK {
				answered[i/10]++
			}
		}
		return answered
	}
	st.Eventually(t, "one gateway counts what the other has answered", func() bool { return exhaust() == [2]int{5, 0} })
	redis.Kill()
	if answered := exhaust(); min(answered[0], answered[1]) < 5 {
		t.Errorf("without Redis, the gateways answer %v", answered)
	}

	device, err := nats.Connect(ns.ClientURL(), nats.Token(rider), nats.NoReconnect(), nats.Timeout(20*time.Second))
	if err != nil {
		t.Fatal(err)
	}
	defer device.Close()
	st.NewClient(t, urls[0], admin).Post("/v1/revocations", st.JSON{"token": rider}).OK()
	st.Eventually(t, "the token has ended everywhere", func() bool {
		return device.IsClosed() && st.NewClient(t, urls[1], rider).Get("/v1/session").Status == http.StatusUnauthorized
	})
}
