package main

import (
	"encoding/hex"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	metricspb "go.opentelemetry.io/proto/otlp/metrics/v1"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	"github.com/hailway/hailway/internal/platform/bus"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// collector takes OTLP over HTTP.
type collector struct {
	url string

	mu      sync.Mutex
	traces  tracepb.TracesData
	metrics metricspb.MetricsData
}

func startCollector(t *testing.T) *collector {
	c := &collector{}
	web := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		data, _ := io.ReadAll(r.Body)
		c.mu.Lock()
		defer c.mu.Unlock()
		into := map[string]proto.Message{"/v1/traces": &c.traces, "/v1/metrics": &c.metrics}[r.URL.Path]
		if into == nil || (proto.UnmarshalOptions{Merge: true}).Unmarshal(data, into) != nil {
			t.Errorf("%s was sent something that is not OTLP", r.URL.Path)
		}
	}))
	t.Cleanup(web.Close)
	c.url = web.URL
	return c
}

// lineage returns the service and the name of a span of a trace, and of those that it descends from, and then the first one's parent.
func (c *collector) lineage(traceID, spanID string) (line []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	names, parents := map[string]string{}, map[string]string{}
	for _, process := range c.traces.ResourceSpans {
		service := ""
		for _, label := range process.Resource.Attributes {
			if label.Key == "service.name" {
				service = label.Value.GetStringValue()
			}
		}
		for _, span := range process.ScopeSpans[0].Spans {
			id := hex.EncodeToString(span.SpanId)
			if hex.EncodeToString(span.TraceId) == traceID {
				names[id], parents[id] = service+": "+span.Name, hex.EncodeToString(span.ParentSpanId)
			}
		}
	}
	for ; names[spanID] != ""; spanID = parents[spanID] {
		line = append(line, names[spanID])
	}
	return append(line, spanID)
}

func (c *collector) hasMetric(name string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, process := range c.metrics.ResourceMetrics {
		for _, scope := range process.ScopeMetrics {
			for _, m := range scope.Metrics {
				if m.Name == name {
					return true
				}
			}
		}
	}
	return false
}

// startLoneNATS starts a server with JetStream. With server.RANDOM_PORT it chooses one.
func startLoneNATS(t *testing.T, dir string, port int) *server.Server {
	t.Helper()
	ns, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: port, JetStream: true, StoreDir: dir, NoSigs: true})
	if err != nil {
		t.Fatal(err)
	}
	ns.Start()
	t.Cleanup(func() {
		ns.Shutdown()
		ns.WaitForShutdown()
	})
	st.Eventually(t, "NATS listens", func() bool { return ns.ReadyForConnections(time.Second) })
	return ns
}

func (d *daemon) monitor() *st.Client {
	d.t.Helper()
	return st.NewClient(d.t, "http://"+d.await(`monitoring\W+address\W+(127\.0\.0\.1:\d+)`), "")
}

func awaitReadiness(t *testing.T, c *st.Client, status int, words string) {
	t.Helper()
	st.Eventually(t, "/readyz says "+words, func() bool {
		answer := c.Get("/readyz")
		return answer.Status == status && strings.Contains(string(answer.Body), words)
	})
}

func addCab(t *testing.T, desk *st.Client) {
	t.Helper()
	desk.Put("/v1/vehicles/cab", st.JSON{}).OK()
	desk.Post("/v1/fixes", events.Fixes{Fixes: []events.Fix{{Vehicle: "cab", Place: st.Node("a")}}}).OK()
}

const callersTrace, callersSpan = "4bf92f3577b34da6a3ce929d0e0e4700", "00f067aa0ba90200"

func TestOneTraceFollowsARideFromHTTPThroughNATSToItsOffer(t *testing.T) {
	t.Setenv("OTEL_METRIC_EXPORT_INTERVAL", "200")
	c, ns, dir, roads := startCollector(t), startLoneNATS(t, t.TempDir(), server.RANDOM_PORT), t.TempDir(), twoStops(t, bothWays)
	start := func(services string) *daemon {
		return startDaemon(t, "serve", "--map", roads, "--data", dir, "--listen", "127.0.0.1:0", "--nats", ns.ClientURL(), "--services", services,
			"--otlp-endpoint", c.url, "--log-format", "json", "--log-level", "debug")
	}
	front := start("gateway,tracker,poi")
	desk := st.NewClient(t, front.await(printedURL), newToken(t, dir, "dispatcher"))
	matcher := start("matcher")
	awaitReadiness(t, desk, http.StatusOK, "ok")
	conn, err := nats.Connect(ns.ClientURL())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	offers, err := conn.SubscribeSync(events.DefaultRegion.Offers("cab"))
	if err != nil || conn.Flush() != nil {
		t.Fatal(err)
	}

	// The vehicle comes after the booking has been answered, so another call leads to the offer.
	ride := st.Read[events.Ride](desk.With("traceparent", "00-"+callersTrace+"-"+callersSpan+"-01").Post("/v1/rides", st.Trip("a", "b")))
	addCab(t, desk)
	offer, err := offers.NextMsg(20 * time.Second)
	if err != nil {
		t.Fatal(err)
	}
	var logged struct {
		Ride  string
		Trace string `json:"trace_id"`
	}
	if err := json.Unmarshal([]byte(matcher.await(`(.*"msg":"ride.offered".*)`)), &logged); err != nil || logged.Ride != ride.ID || logged.Trace != callersTrace {
		t.Errorf("the matcher has logged %+v: %v", logged, err)
	}
	front.await(`("route":"POST /v1/rides".*"trace_id":"` + callersTrace + `")`)
	for _, name := range []string{"fixes", "queue.dropped", "queue.depth", "time_to_offer", "rides.ended", "log.lag"} {
		st.Eventually(t, "the collector has hailway."+name, func() bool { return c.hasMetric("hailway." + name) })
	}
	matcher.stop() // which sends the last spans
	front.stop()

	carried := regexp.MustCompile(`^00-` + callersTrace + `-(\w{16})-01$`).FindStringSubmatch(offer.Header.Get("traceparent"))
	if carried == nil {
		t.Fatalf("the offer came with %v", offer.Header)
	}
	want := "hailway-matcher: ride.offered < hailway-matcher: matcher book < hailway-gateway-tracker-poi: POST /v1/rides < " + callersSpan
	if got := strings.Join(c.lineage(callersTrace, carried[1]), " < "); got != want {
		t.Errorf("the offer's trace is\n%s, want\n%s", got, want)
	}
}

func TestMetricsCountWhatHappenedAndAreNotPublic(t *testing.T) {
	dir := t.TempDir()
	d := startDaemon(t, "serve", "--map", twoStops(t, bothWays), "--data", dir, "--listen", "127.0.0.1:0", "--monitor-listen", "127.0.0.1:0", "--log-level", "debug")
	url := d.await(printedURL)
	desk := st.NewClient(t, url, newToken(t, dir, "dispatcher"))
	addCab(t, desk)
	desk.Post("/v1/fixes", events.Fixes{Fixes: []events.Fix{{Vehicle: "nobody", Place: st.Node("a")}, {Vehicle: "cab", Place: st.Node("a")}}}).OK()
	var ride events.Ride
	for range 2 { // which book one ride
		ride = st.Read[events.Ride](desk.With("Idempotency-Key", "once").Post("/v1/rides", st.Trip("a", "b")))
		desk.Post("/v1/rides/"+ride.ID+"/cancel", nil)
	}
	ride = st.Read[events.Ride](desk.Post("/v1/rides", st.Trip("a", "b")))
	desk.Post("/v1/offers/"+st.Read[events.OfferList](desk.Get("/v1/vehicles/cab/offers")).Offers[0].ID+"/accept", nil).OK()
	for _, step := range []string{"arrive", "pickup", "dropoff"} {
		desk.Post("/v1/rides/"+ride.ID+"/"+step, nil).OK()
	}
	desk.Get("/osmand?id=cab&lat=45&lon=10&token=" + desk.Token).OK()

	st.NewClient(t, url, "").Get("/metrics").Want(http.StatusUnauthorized)
	st.NewClient(t, url, newToken(t, dir, "rider")).Get("/metrics").Want(http.StatusForbidden)
	d.monitor().Get("/v1/rides").WantProblem(http.StatusNotFound, "on a gateway")
	for _, reader := range []*st.Client{desk, d.monitor()} {
		page := string(reader.Get("/metrics").OK().Body)
		plain := strings.NewReplacer(`hailway_region="default",`, "", `{hailway_region="default"}`, "").Replace(page)
		for _, line := range []string{
			`hailway_fixes_total{outcome="accepted"} 3`, `hailway_fixes_total{outcome="rejected"} 1`,
			`hailway_rides_booked_total 2`, `hailway_time_to_offer_seconds_count 2`,
			`hailway_rides_ended_total{outcome="cancelled"} 1`, `hailway_rides_ended_total{outcome="complete"} 1`, `hailway_rides_ended_total{outcome="unserved"} 0`,
			`hailway_offers_ended_total{outcome="accepted"} 1`, `hailway_offers_ended_total{outcome="withdrawn"} 1`,
			`hailway_queue_depth{queue="calls",service="matcher"} 0`, `hailway_queue_dropped_total{queue="fixes",service="tracker"} 0`,
			`hailway_service_running{service="matcher"} 1`, `hailway_log_lag{log="traffic",service="traffic"} 0`,
			`http_server_request_duration_seconds_count{http_request_method="POST",http_response_status_code="201",http_route="/v1/rides"} 3`,
		} {
			if !strings.Contains(plain, "\n"+line+"\n") {
				t.Errorf("the metrics lack %s", line)
			}
		}
		if t.Failed() || strings.Contains(page, ride.ID) {
			t.Fatal(page)
		}
	}
	d.stop()
	if strings.Contains(d.output.String(), desk.Token) {
		t.Error("a token has been logged")
	}
}

func TestReadinessFollowsNATSAndTheServices(t *testing.T) {
	store, dir, roads := t.TempDir(), t.TempDir(), twoStops(t, bothWays)
	ns := startLoneNATS(t, store, server.RANDOM_PORT)
	var daemons []*daemon
	start := func(services string, more ...string) *daemon {
		d := startDaemon(t, append([]string{"serve", "--map", roads, "--data", dir, "--listen", "127.0.0.1:0", "--nats", ns.ClientURL(), "--services", services}, more...)...)
		daemons = append(daemons, d)
		return d
	}
	front := start("gateway", "--monitor-listen", "127.0.0.1:0")
	public := st.NewClient(t, front.await(printedURL), "")
	public.Get("/readyz").WantProblem(http.StatusServiceUnavailable, "no matcher")
	front.monitor().Get("/readyz").OK() // it can still answer routes

	back := start("matcher,tracker,poi").monitor()
	awaitReadiness(t, public, http.StatusOK, "ok")
	standby := start("matcher").monitor()
	awaitReadiness(t, standby, http.StatusOK, "ok")
	if strings.Contains(string(standby.Get("/metrics").OK().Body), "hailway_service_running") {
		t.Error("a standby says that it runs")
	}

	port := ns.Addr().(*net.TCPAddr).Port
	ns.Shutdown()
	ns.WaitForShutdown()
	all := []*st.Client{public, front.monitor(), back, standby}
	for _, c := range all {
		awaitReadiness(t, c, http.StatusServiceUnavailable, "NATS is away")
		c.Get("/healthz").OK()
	}
	startLoneNATS(t, store, port)
	for _, c := range all {
		awaitReadiness(t, c, http.StatusOK, "ok")
	}
	for _, d := range daemons {
		d.stop() // before NATS, for which they would wait
	}
}

func TestAMatcherThatCannotReadItsLogIsUnready(t *testing.T) {
	ns := startLoneNATS(t, t.TempDir(), server.RANDOM_PORT)
	conn, err := nats.Connect(ns.ClientURL())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	log, err := bus.OpenLog(t.Context(), conn, events.DefaultRegion, events.DispatchLog)
	if err == nil {
		_, err = log.Append(t.Context(), 0, []byte("gibberish"))
	}
	if err != nil {
		t.Fatal(err)
	}
	matcher := startDaemon(t, "serve", "--map", twoStops(t, bothWays), "--nats", ns.ClientURL(), "--services", "matcher", "--listen", "127.0.0.1:0")
	awaitReadiness(t, matcher.monitor(), http.StatusServiceUnavailable, "the matcher cannot lead")
}

func TestBadMonitoringFlagsAreWrongCalls(t *testing.T) {
	for flag, value := range map[string]string{"--otlp-endpoint": "collector:4318", "--log-format": "xml", "--log-level": "loud", "--monitor-listen": "9090"} {
		wantExit(t, wrongCall, flag, "serve", "--map", "m", "--data", "d", flag, value)
	}
}
