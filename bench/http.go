package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func init() {
	register("http", "routes, tables and traffic over HTTP; beside OSRM, given -osrm URL", measureHTTP)
}

var (
	osrmURL     = flag.String("osrm", "", "for http: the address of an osrm-routed on loopback, with the same map")
	httpMap     = flag.String("http-map", "maps/manhattan.osm.pbf", "for http: the sample map")
	httpSpan    = flag.Duration("http-time", 3*time.Second, "for http: how long each row is timed")
	speedsSaved = flag.String("http-speeds", "", "for http: where to save the traffic file of 1,000 segments, for osrm-customize")
)

const (
	httpPairs       = 2000
	httpConnections = 8
	tableSide       = 100
)

// httpLab is a Hailway with tokens and a data folder, as serve runs it, and perhaps an OSRM.
type httpLab struct {
	*lab
	roads      *roadindex.Index
	ours, osrm *webServer // osrm may be nil
	rng        *rand.Rand
}

func measureHTTP(ctx context.Context, l *lab) (err error) {
	h := &httpLab{lab: l, rng: rand.New(rand.NewPCG(1, 0))}
	if *osrmURL != "" {
		if h.osrm, err = onLoopback(*osrmURL, ""); err != nil {
			return err
		}
	}
	stop, err := h.start(ctx)
	defer stop()
	for _, part := range []func(context.Context) error{h.timeQueries, h.compareRoutes, h.timeTraffic} {
		if err == nil {
			err = part(ctx)
		}
	}
	return err
}

func (h *httpLab) start(ctx context.Context) (stop func(), err error) {
	var stops []func()
	stop = func() {
		for _, f := range slices.Backward(stops) {
			f()
		}
	}
	m, err := mapfile.Open(h.data(*httpMap), mapfile.Options{})
	if err != nil {
		return stop, err
	}
	config := stack.Config{Map: m, Region: events.DefaultRegion, Key: auth.NewKey(), Logger: slog.Default()}
	if config.Dir, err = os.MkdirTemp("", "hailway-bench-"); err != nil {
		return stop, err
	}
	stops = append(stops, func() { _ = os.RemoveAll(config.Dir) })
	services, err := stack.Start(ctx, config)
	if err != nil {
		return stop, err
	}
	web := httptest.NewServer(services.Gateway)
	stops = append(stops, services.Stop, web.Close)
	token, err := config.Key.Sign(dispatcher, time.Hour)
	if err == nil {
		h.ours, err = onLoopback(web.URL, token)
	}
	h.roads = m.Car()
	if err == nil {
		err = h.roads.Weights().FillLabels(ctx)
	}
	return stop, err
}

// points returns points along roads of the main network on which a car may stop.
func (h *httpLab) points(n int) (points []roadindex.Point) {
	for g := h.roads.Graph(); len(points) < n; {
		if e := roadindex.Edge(h.rng.IntN(g.Edges())); g.Main(e) && g.Stoppable(e) {
			points = append(points, g.EdgePlace(e, 0.1+0.8*h.rng.Float64(), false).Point())
		}
	}
	return points
}

func osrmCall(service, options string, points []roadindex.Point) webCall {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = p.String()
	}
	return webCall{method: "GET", path: "/" + service + "/v1/driving/" + strings.Join(pairs, ";") + options}
}

func ownCall(path string, request map[string]any) webCall {
	body, _ := json.Marshal(request) // places cannot fail
	return webCall{"POST", path, body}
}

func (h *httpLab) timeQueries(ctx context.Context) error {
	h.table(fmt.Sprintf("Random places on %s. The client shares the processors with the server, and sends Hailway a token.", *httpMap),
		"Request", "Connections", "Hailway, a second", "Hailway, each", "OSRM, a second", "OSRM, each", "Hailway is faster by")
	defer h.end()
	at := func(p roadindex.Point) events.Place { return events.At(p.Lon, p.Lat) }
	ofOSRM := func(service, options string) func([]roadindex.Point) webCall {
		return func(points []roadindex.Point) webCall { return osrmCall(service, options, points) }
	}
	for _, row := range []struct {
		name                string
		points, connections int
		call                func([]roadindex.Point) webCall
	}{
		{"`/route/v1`", 2, httpConnections, ofOSRM("route", "")},
		{"`/route/v1`, no line", 2, httpConnections, ofOSRM("route", "?overview=false")},
		{"`/route/v1`, full line", 2, httpConnections, ofOSRM("route", "?overview=full")},
		{"`/route/v1`, steps", 2, httpConnections, ofOSRM("route", "?steps=true")},
		{"`/v1/route`", 2, httpConnections, func(p []roadindex.Point) webCall {
			return ownCall("/v1/route", map[string]any{"from": at(p[0]), "to": at(p[1])})
		}},
		{"`/table/v1`, 100x100", tableSide, 1, ofOSRM("table", "")},
		{"`/table/v1`, 100x100 with distances", tableSide, 1, ofOSRM("table", "?annotations=duration,distance")},
		{"`/v1/matrix`, 100x100", tableSide, 1, func(points []roadindex.Point) webCall {
			var places []events.Place
			for _, p := range points {
				places = append(places, at(p))
			}
			return ownCall("/v1/matrix", map[string]any{"sources": places, "targets": places})
		}},
	} {
		var calls []webCall
		for points := range slices.Chunk(h.points(2*httpPairs), row.points) {
			calls = append(calls, row.call(points))
		}
		if err := h.timeRow(ctx, row.name, row.connections, calls); err != nil {
			return err
		}
	}
	return nil
}

func (h *httpLab) timeRow(ctx context.Context, name string, connections int, calls []webCall) error {
	ours, err := h.ours.load(ctx, connections, calls, *httpSpan)
	if err != nil {
		return err
	}
	cells := []any{name, connections, 1 / ours.Seconds(), ours * time.Duration(connections), "", "", ""}
	if h.osrm != nil && calls[0].method == "GET" {
		theirs, err := h.osrm.load(ctx, connections, calls, *httpSpan)
		if err != nil {
			return err
		}
		cells = append(cells[:4], 1/theirs.Seconds(), theirs*time.Duration(connections), faster(theirs, ours))
	}
	h.row(cells...)
	return nil
}
