package web_test

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"
)

// fault is what a network does to one request. It may pass the request on to the server.
type fault func(w http.ResponseWriter, r *http.Request, server http.Handler)

// mobileNetwork is a proxy on loopback between a phone and the server, which fails as the test says.
type mobileNetwork struct {
	*httptest.Server
	upstream http.Handler

	mu       sync.Mutex
	always   fault            // nil while all is well
	once     map[string]fault // for the next request whose path ends so
	requests []string         // the method and the path of each so far
}

func startNetwork(t *testing.T, server string) *mobileNetwork {
	t.Helper()
	target, err := url.Parse(server)
	if err != nil {
		t.Fatal(err)
	}
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ErrorLog = log.New(io.Discard, "", 0)
	n := &mobileNetwork{upstream: proxy, once: map[string]fault{}}
	n.Server = httptest.NewServer(n)
	t.Cleanup(func() {
		n.cut()
		n.Close()
	})
	return n
}

func (n *mobileNetwork) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if fail := n.faultFor(r); fail != nil {
		fail(w, r, n.upstream)
		return
	}
	n.upstream.ServeHTTP(w, r)
}

func (n *mobileNetwork) faultFor(r *http.Request) fault {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.requests = append(n.requests, r.Method+" "+r.URL.Path)
	for ending, fail := range n.once {
		if strings.HasSuffix(r.URL.Path, ending) {
			delete(n.once, ending)
			return fail
		}
	}
	return n.always
}

// fail has every request from now on meet a fault, or none.
func (n *mobileNetwork) fail(f fault) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.always = f
}

// failOnce has the next request whose path has an ending meet a fault.
func (n *mobileNetwork) failOnce(ending string, f fault) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.once[ending] = f
}

// cut also ends the streams that are open.
func (n *mobileNetwork) cut() {
	n.fail(refused)
	n.CloseClientConnections()
}

func (n *mobileNetwork) mend() { n.fail(nil) }

// count returns how many requests have had an ending.
func (n *mobileNetwork) count(ending string) (count int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, request := range n.requests {
		if strings.HasSuffix(request, ending) {
			count++
		}
	}
	return count
}

func refused(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

// hanging neither passes a request on nor answers it, until the phone gives up.
func hanging(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
	_, _ = io.Copy(io.Discard, r.Body) // only then does the server notice a client that has gone
	<-r.Context().Done()
}

// answerLost lets the server act, and answers as a proxy that has lost it. A browser would itself repeat a request that got no byte.
func answerLost(w http.ResponseWriter, r *http.Request, server http.Handler) {
	server.ServeHTTP(httptest.NewRecorder(), r)
	w.WriteHeader(http.StatusBadGateway)
}

// slowed holds each answer back, so that it is stale when it comes. Streams pass as they are.
func slowed(delay time.Duration) fault {
	return func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if strings.HasSuffix(r.URL.Path, "/events") {
			server.ServeHTTP(w, r)
			return
		}
		server.ServeHTTP(lateWriter{w, delay}, r)
	}
}

type lateWriter struct {
	http.ResponseWriter
	delay time.Duration
}

func (w lateWriter) WriteHeader(status int) {
	time.Sleep(w.delay)
	w.ResponseWriter.WriteHeader(status)
}
