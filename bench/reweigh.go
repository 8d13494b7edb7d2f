package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

func init() {
	register("reweigh", "what a live matcher moves and revises, with and without one road that keeps changing", measureReweighing)
}

const (
	reweighCabs, reweighRides = 500, 1500
	reweighFor                = time.Minute // in which the rides are booked; the count goes on for half as long again
	reweighEvery              = 2 * time.Second
)

func measureReweighing(ctx context.Context, l *lab) error {
	roads, err := l.index(ctx, taxiTimesMap)
	if err != nil {
		return err
	}
	trips, err := l.journeys(hourOfTrips, roads.Weights(), tripsInHour)
	if err != nil {
		return err
	}
	l.table(fmt.Sprintf("%d cabs drive their plans in real time, and take over rides unasked. %d rides are booked within %v.", reweighCabs, reweighRides, reweighFor),
		"traffic", "assigned", "moved", "revised")
	defer l.end()
	for _, changing := range []bool{false, true} {
		err := l.serve(ctx, func(s *server) error {
			r := &loadRun{lab: l, server: s, trips: trips, web: http.DefaultClient}
			counts, err := r.countEvents(ctx, roads.Weights(), changing)
			name := map[bool]string{false: "none", true: fmt.Sprint("one edge changes by 1% every ", reweighEvery)}[changing]
			l.row(name, counts[events.Assigned.Event()], counts[events.RideMoved], counts[events.RideRevised])
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// countEvents books the rides, and counts by type all that happens meanwhile.
func (r *loadRun) countEvents(ctx context.Context, w *roadindex.Weights, changing bool) (counts map[events.EventType]int, err error) {
	if r.fleet, err = newLiveFleet(ctx, r.server, w, r.trips, reweighCabs, events.VehicleSettings{AutoMove: true}); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, reweighFor*3/2)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()
	stream, err := r.send(ctx, http.MethodGet, "/v1/events", "")
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	running.Go(func() { r.fleet.drive(ctx) })
	running.Go(func() {
		inTime(ctx, reweighRides/reweighFor.Seconds(), func(i int, due time.Time) bool {
			r.book(ctx, i, due)
			return i+1 < reweighRides
		})
	})
	var unreported error
	if changing {
		running.Go(func() { unreported = r.keepChanging(ctx, w) })
	}
	counts = map[events.EventType]int{}
	lines := bufio.NewScanner(stream)
	for lines.Scan() {
		var e struct{ Type events.EventType }
		if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok && json.Unmarshal([]byte(data), &e) == nil {
			counts[e.Type]++
		}
	}
	cancel()
	running.Wait()
	return counts, unreported
}

// keepChanging makes an edge on the first trip's route 1% slower, and then as it was, until ctx ends.
func (r *loadRun) keepChanging(ctx context.Context, w *roadindex.Weights) error {
	route, err := w.Route(r.trips[0].from, r.trips[0].to)
	if err != nil {
		return err
	}
	g, edge := w.Graph(), route.Edges()[len(route.Edges())/2]
	from, to := g.Ends(edge)
	inTime(ctx, 1/reweighEvery.Seconds(), func(i int, _ time.Time) bool {
		seconds := w.Arc(g.EdgeArcs(edge)[0]).Seconds() * (1 + float64(1-i%2)/100)
		var answer io.Closer
		answer, err = r.send(ctx, http.MethodPut, "/v1/traffic/one", fmt.Sprintf(`{"edges":[{"from":%q,"to":%q,"seconds":%v}]}`, g.JunctionID(from), g.JunctionID(to), seconds))
		return err == nil && answer.Close() == nil
	})
	if ctx.Err() != nil {
		return nil //nolint:nilerr // the last request was cut short
	}
	return err
}

// send makes a request that must succeed, and returns the body of its answer.
func (r *loadRun) send(ctx context.Context, method, path, body string) (io.ReadCloser, error) {
	request, _ := http.NewRequestWithContext(ctx, method, r.server.url+path, strings.NewReader(body))
	request.Header.Set("Authorization", "Bearer "+r.server.token)
	answer, err := r.web.Do(request)
	if err != nil {
		return nil, err
	}
	if answer.StatusCode != http.StatusOK {
		answer.Body.Close()
		return nil, fmt.Errorf("%s %s: %s", method, path, answer.Status)
	}
	return answer.Body, nil
}
