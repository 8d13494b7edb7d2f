package callout_test

import (
	"errors"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/ratelimit"
	"github.com/hailway/hailway/internal/stack"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

const (
	patience = 20 * time.Second
	root     = "hailway.v1.default."
)

var cab = events.Caller{Role: events.Driver, ID: "cab"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func connect(t *testing.T, url, token string) *nats.Conn {
	t.Helper()
	conn, err := nats.Connect(url, nats.Token(token), nats.NoReconnect(), nats.Timeout(patience), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

// readOn is a connection, and its dialer, whose writes never fail. A server may refuse a login
// and hang up before the client has written its PING; the client would then not read why.
type readOn struct{ net.Conn }

func (readOn) Dial(network, address string) (net.Conn, error) {
	conn, err := net.DialTimeout(network, address, patience)
	return readOn{conn}, err
}

func (c readOn) Write(p []byte) (int, error) {
	_, _ = c.Conn.Write(p)
	return len(p), nil
}

func wantRefused(t *testing.T, url string, login nats.Option) {
	t.Helper()
	if conn, err := nats.Connect(url, login, nats.Timeout(patience), nats.SetCustomDialer(readOn{})); !errors.Is(err, nats.ErrAuthorization) {
		conn.Close()
		t.Errorf("the login gives %v", err)
	}
}

// may reports whether the server takes "pub SUBJECT" or "sub SUBJECT".
func may(t *testing.T, conn *nats.Conn, what string) bool {
	t.Helper()
	verb, subject, _ := strings.Cut(what, " ")
	before := conn.LastError()
	var err error
	if verb == "pub" {
		err = conn.Publish(subject, nil)
	} else {
		_, err = conn.SubscribeSync(subject)
	}
	if err := errors.Join(err, conn.FlushTimeout(patience)); err != nil {
		t.Fatal(err)
	}
	return errors.Is(conn.LastError(), before)
}

func withWebSocket(t *testing.T, origins ...string) *st.Server {
	t.Helper()
	s := st.Start(t, st.Options{Devices: true})
	s.Restart(func(c *stack.Config) { c.Ports.WebSocket, c.Ports.Origins = "127.0.0.1:0", origins })
	return s
}

func TestEachRoleReachesItsOwnSubjectsAloneByTCPAndWebSocket(t *testing.T) {
	const all, fleet = "rider driver dispatcher admin", "dispatcher admin"
	s := withWebSocket(t)
	for _, url := range []string{s.Stack.Bus.URL(), s.Stack.Bus.WebSocketURL()} {
		wantRefused(t, url, nats.Token("junk"))
		wantRefused(t, url, nats.UserInfo("hailway", ""))
		for role := range strings.FieldsSeq(all) {
			conn := connect(t, url, s.As(events.Role(role), "cab").Token)
			for what, roles := range map[string]string{
				"pub " + root + "matcher.rider.cab.book":     "rider",
				"pub " + root + "tracker.driver.cab.fixes":   "driver",
				"pub " + root + "poi.dispatcher.cab.nearest": "dispatcher",
				"pub " + root + "matcher.admin.cab.get-ride": "admin",
				"sub " + root + "inbox.rider.cab.x.*":        "rider",
				"sub " + root + "inbox.driver.cab.>":         "driver",
				"sub " + root + "vehicle.cab.offer":          "driver " + fleet,
				"sub " + root + "vehicle.van.plan":           fleet,
				"sub " + root + "vehicle.*.offer":            fleet,
				"sub " + root + "positions":                  fleet,
				"sub " + root + "air.>":                      all,
				"pub " + root + "air.a.b.c":                  "",
				"pub " + root + "tracker.driver.van.fixes":   "",
				"pub " + root + "vehicle.cab.offer":          "",
				"pub " + root + "inbox.driver.cab.x":         "",
				"sub " + root + "inbox.driver.van.>":         "",
				"sub " + root + "matcher.>":                  "",
				"pub hailway.v1._all.log.revocations":        "",
				"sub hailway.v1.boston.air.>":                "",
				"sub _INBOX.>":                               "",
				"sub $SYS.REQ.USER.AUTH":                     "",
				"pub $JS.API.STREAM.LIST":                    "",
			} {
				if got := may(t, conn, what); got != strings.Contains(roles, role) {
					t.Errorf("%s, as %s on %s: %v", what, role, url, got)
				}
			}
		}
	}
}

func TestAConnectionEndsWithItsToken(t *testing.T) {
	s := withWebSocket(t)
	tcp, ws := s.Stack.Bus.URL(), s.Stack.Bus.WebSocketURL()
	lost := s.Driver("cab").Token
	first, second, spare := connect(t, tcp, lost), connect(t, ws, lost), connect(t, tcp, s.Driver("cab").Token)
	s.Admin.Post("/v1/revocations", st.JSON{"token": lost}).OK()
	st.Eventually(t, "the revoked token's connections are closed", func() bool { return first.IsClosed() && second.IsClosed() })
	wantRefused(t, tcp, nats.Token(lost))

	// A busy machine may let it expire even before the login.
	if brief, err := nats.Connect(tcp, nats.Token(must(s.Key.Sign(cab, time.Second))), nats.NoReconnect()); err == nil {
		st.Eventually(t, "the expired token's connection is closed", brief.IsClosed)
	}
	if err := spare.FlushTimeout(patience); err != nil {
		t.Errorf("the driver's other token: %v", err)
	}
	wantRefused(t, tcp, nats.Token(must(s.Key.SignFor("boston", cab, time.Hour))))
}

func TestTheWebSocketTakesOnlyTheListedOrigins(t *testing.T) {
	const app, other = "https://app.example.org", "https://other.example.org"
	for listed, taken := range map[string]string{"": "", app: app, "*": app + other} {
		url := strings.Replace(withWebSocket(t, strings.Fields(listed)...).Stack.Bus.WebSocketURL(), "ws", "http", 1)
		for _, origin := range []string{app, other} {
			request := must(http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil))
			request.Header = http.Header{
				"Origin": {origin}, "Connection": {"Upgrade"}, "Upgrade": {"websocket"},
				"Sec-Websocket-Version": {"13"}, "Sec-Websocket-Key": {"AAAAAAAAAAAAAAAAAAAAAA=="},
			}
			answer, err := http.DefaultClient.Do(request)
			if err != nil {
				t.Fatal(err)
			}
			answer.Body.Close()
			if (answer.StatusCode == http.StatusSwitchingProtocols) != strings.Contains(taken, origin) {
				t.Errorf("%s, with %q listed: %s", origin, listed, answer.Status)
			}
		}
	}
}

func TestADeviceHasARateLimitInEachService(t *testing.T) {
	s := st.Start(t, st.Options{Devices: true})
	s.Restart(func(c *stack.Config) { c.Rate = ratelimit.Rate{PerSecond: 1, Burst: 3} })
	eager, calm := s.Device(events.Driver, "cab"), s.Device(events.Driver, "van")
	for _, call := range []string{"tracker.driver.ID.fixes", "matcher.driver.ID.list-rides", "poi.driver.ID.list-directories"} {
		status := func(conn *nats.Conn, id string) string {
			return must(conn.Request(root+strings.Replace(call, "ID", id, 1), nil, patience)).Header.Get(events.ErrorHeader)
		}
		st.Eventually(t, call+" is refused", func() bool { return status(eager, "cab") == "429" })
		if got := status(calm, "van"); got != "" {
			t.Errorf("%s of another driver: %s", call, got)
		}
	}
}

type transcript struct {
	sync.Mutex
	text strings.Builder
}

func (l *transcript) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(p)
}

func TestWhatADeviceSaysAtItsLoginIsNeitherLoggedAsATokenNorTakenForAFullDisk(t *testing.T) {
	s, log := st.Start(t, st.Options{Devices: true}), &transcript{}
	s.Restart(func(c *stack.Config) { c.Logger = slog.New(slog.NewTextHandler(log, nil)) })
	wantRefused(t, s.Stack.Bus.URL(), nats.UserInfo(s.Admin.Token, "in the wrong place"))
	wantRefused(t, s.Stack.Bus.URL(), nats.UserInfo("JetStream out of space", ""))
	s.Book("1_0", "5_0")
	log.Lock()
	defer log.Unlock()
	if text := log.text.String(); !strings.Contains(text, "[token]") || strings.Contains(text, "eyJ") || strings.Contains(text, "writes are refused") {
		t.Errorf("the log says:\n%s", text)
	}
}
