package httpd

import (
	"crypto/tls"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hailway/hailway/internal/testkit/testenv"
)

var quiet = slog.New(slog.DiscardHandler)

// pipes is a listener whose connections a made-up clock can wait on.
type pipes chan net.Conn

func (p pipes) Accept() (net.Conn, error) {
	if conn, ok := <-p; ok {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p pipes) Close() error { close(p); return nil }

func (pipes) Addr() net.Addr { return &net.TCPAddr{} }

func TestAClientThatStallsIsHungUpOn(t *testing.T) {
	const get = "GET / HTTP/1.1\r\nHost: h\r\n"
	for name, c := range map[string]struct {
		sends string
		reads bool
		after time.Duration
	}{
		"in the header":    {get, true, headerTimeout},
		"in the body":      {get + "Content-Length: 9\r\n\r\nhalf", true, bodyTimeout},
		"in the answer":    {get + "\r\n", false, answerTimeout},
		"between requests": {get + "\r\n", true, idleTimeout},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				server := NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { _, _ = io.Copy(io.Discard, r.Body) }), quiet)
				listener, closed := make(pipes), make(chan struct{})
				server.ConnState = func(_ net.Conn, state http.ConnState) {
					if state == http.StateClosed {
						close(closed)
					}
				}
				go func() { _ = server.Serve(listener) }()
				defer server.Close()
				client, end := net.Pipe()
				listener <- end
				if c.reads {
					go func() { _, _ = io.Copy(io.Discard, client) }()
				}
				start := time.Now()
				_, _ = io.WriteString(client, c.sends)
				<-closed
				if time.Since(start).Truncate(time.Second) != c.after {
					t.Errorf("it is hung up on after %v, want %v", time.Since(start), c.after)
				}
			})
		})
	}
}

func TestOnlyTheListedOriginsMayCall(t *testing.T) {
	const app, other = "https://app.example.org", "https://other.example.org"
	for _, c := range []struct{ listed, origin, want string }{{"", app, ""}, {app, app, app}, {app, other, ""}, {"*", other, "*"}} {
		for _, method := range []string{http.MethodOptions, http.MethodPut} {
			r, w := httptest.NewRequest(method, "/v1/vehicles/cab", nil), httptest.NewRecorder()
			r.Header = http.Header{"Origin": {c.origin}, "Access-Control-Request-Method": {"PUT"}, "Access-Control-Request-Headers": {"authorization,idempotency-key"}}
			AllowOrigins(strings.Fields(c.listed), http.NotFoundHandler()).ServeHTTP(w, r)
			if got := w.Header().Get("Access-Control-Allow-Origin"); got != c.want {
				t.Errorf("%s from %s, with %q listed, allows %q", method, c.origin, c.listed, got)
			}
		}
	}
}

func TestAnOriginIsASchemeAndAHost(t *testing.T) {
	for origin, good := range map[string]bool{
		"*": true, "https://a.example.org": true, "http://localhost:5173": true,
		"": false, "a.example.org": false, "https://a.example.org/": false, "https://*.example.org": false, "ws://a.example.org": false,
	} {
		if err := CheckOrigin(origin); (err == nil) != good {
			t.Errorf("%q: %v", origin, err)
		}
	}
}

func TestARenewedCertificateIsShownWithoutARestart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		certFile, keyFile := testenv.Certificate(t, dir)
		config, err := LoadTLS(certFile, keyFile, quiet)
		if err != nil {
			t.Fatal(err)
		}
		showsTheFile := func() bool {
			pinned, err := Pinned(certFile)
			shown, other := config.GetCertificate(nil)
			if err := errors.Join(err, other); err != nil {
				t.Fatal(err)
			}
			state := tls.ConnectionState{}
			state.PeerCertificates = append(state.PeerCertificates, shown.Leaf)
			return pinned.VerifyConnection(state) == nil
		}
		first := showsTheFile()
		testenv.Certificate(t, dir)
		atOnce := showsTheFile()
		time.Sleep(rereadEvery)
		if !first || atOnce || !showsTheFile() {
			t.Errorf("it shows the file's at first: %v, and at once after the renewal: %v", first, atOnce)
		}
	})
}
