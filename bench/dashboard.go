package main

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"slices"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"
	"golang.org/x/sync/errgroup"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/testkit/chromium"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func init() {
	register("dashboard", "the time of a frame in Chromium, and the bytes of the stream, with 5,000 moving vehicles", measureDashboard)
}

const (
	watchedVehicles = 5000
	// bookingsASecond is ten rides an hour for each vehicle.
	bookingsASecond = watchedVehicles * 10 / 3600
)

//go:embed dashboard.js
var stopwatchScript string

// watchedFleet is a fleet whose vehicles all report each second, with a count of what its dashboard is sent.
type watchedFleet struct {
	*trackedFleet
	streamed, fixBytes atomic.Int64
}

func measureDashboard(ctx context.Context, l *lab) error {
	program, err := exec.LookPath("chromium")
	if err != nil {
		return err
	}
	m, err := mapfile.Open(l.data("maps/manhattan.osm.pbf"), mapfile.Options{})
	if err != nil {
		return err
	}
	tracked, err := startFleet(ctx, m, watchedVehicles)
	if err != nil {
		return err
	}
	defer tracked.stop()
	f := &watchedFleet{trackedFleet: tracked}
	server := httptest.NewServer(f)
	defer server.Close()

	running, ctx := errgroup.WithContext(ctx)
	measured := make(chan struct{})
	running.Go(func() error { return f.keepBusy(ctx, measured) })
	running.Go(func() error {
		defer close(measured)
		tab, stop, err := chromium.Start(ctx, program)
		if err != nil {
			return err
		}
		defer stop()
		return f.watch(tab, l, server.URL)
	})
	return running.Wait()
}

// keepBusy moves every vehicle and books some rides, each second until done.
func (f *watchedFleet) keepBusy(ctx context.Context, done <-chan struct{}) error {
	for seconds := time.Tick(time.Second); ; {
		fixes := f.drive(0)
		if err := f.send(ctx, fixes); err != nil {
			return err
		}
		if f.fixBytes.Load() == 0 {
			whole, _ := json.Marshal(fixes) // finite numbers
			f.fixBytes.Store(int64(len(whole)))
		}
		for range bookingsASecond {
			trip := events.RideRequest{Pickup: fixes[f.rng.IntN(len(fixes))].Place, Dropoff: fixes[f.rng.IntN(len(fixes))].Place}
			_, _ = bus.Ask(ctx, f.client, events.BookRide, dispatcher, events.Booking{RideRequest: trip}) // a few are where nobody may stop
		}
		select {
		case <-done:
			return nil
		case <-seconds:
		}
	}
}

// views are what is looked at, each with the script that leads there from the one before.
var views = []struct{ name, script string }{
	{"the whole map", ""},
	{"a district", "stopwatch.zoom(5)"},
	{"a district, while panning", "stopwatch.pan(true)"},
	{"some blocks", "stopwatch.pan(false); stopwatch.zoom(4)"},
	{"baseline: the same, and 5,000 markers drawn as shapes", fmt.Sprintf("stopwatch.drawShapes(%d)", watchedVehicles)},
}

func (f *watchedFleet) watch(tab context.Context, l *lab, url string) error {
	err := chromedp.Do(tab, chromedp.EmulateViewport(1440, 900), chromedp.Navigate(url+"/#token="+f.token),
		chromedp.WaitReady(chromedp.CSS(".surface[data-loaded]")), inPage(stopwatchScript), chromedp.Sleep(time.Second))
	if err == nil {
		_, err = chromedp.Call(tab, performance.Enable, performance.EnableParams{TimeDomain: "threadTicks"})
	}
	if err != nil {
		return err
	}
	began, before := time.Now(), f.streamed.Load()
	l.table("A frame at 1440x900 without a GPU: its script, and the browser's layout and painting after that. "+
		"The last column is all the CPU time of the page's thread, which also reads the stream and keeps the list, divided by the frames.",
		"view", "frames", "median", "95th percentile", "CPU a frame")
	for _, view := range views {
		if err := timeFrames(tab, l, view.name, view.script); err != nil {
			return err
		}
	}
	l.end()
	rate := float64(f.streamed.Load()-before) / time.Since(began).Seconds()
	l.table(fmt.Sprintf("Each second every vehicle reports, and %d rides are booked.", bookingsASecond), "sent", "kB a second")
	l.row("the dashboard's stream", rate/1000)
	l.row("baseline: the fixes as JSON", float64(f.fixBytes.Load())/1000)
	l.end()
	return nil
}

func timeFrames(tab context.Context, l *lab, name, script string) error {
	if err := chromedp.Do(tab, inPage(script), chromedp.Sleep(time.Second)); err != nil {
		return err
	}
	before, err := pageCPU(tab)
	if err != nil {
		return err
	}
	millis, err := chromedp.Run(tab, chromedp.Evaluate[[]float64]("stopwatch.frames(4000)", chromedp.EvalAwaitPromise))
	if err != nil {
		return err
	}
	after, err := pageCPU(tab)
	if err != nil || len(millis) == 0 {
		return cmp.Or(err, errors.New("the page drew no frame"))
	}
	slices.Sort(millis)
	percentile := func(p int) time.Duration { return time.Duration(millis[len(millis)*p/100] * 1e6) }
	l.row(name, len(millis), percentile(50), percentile(95), (after-before)/time.Duration(len(millis)))
	return nil
}

func inPage(script string) chromedp.Action[chromedp.Void] {
	return chromedp.Evaluate[chromedp.Void](script, chromedp.EvalAwaitPromise)
}

func pageCPU(tab context.Context) (time.Duration, error) {
	all, err := chromedp.Call(tab, performance.GetMetrics, cdp.Empty{})
	for _, metric := range all.Metrics {
		if metric.Name == "TaskDuration" {
			return time.Duration(metric.Value * 1e9), nil
		}
	}
	return 0, cmp.Or(err, errors.New("the browser does not tell its CPU time"))
}

func (f *watchedFleet) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/v1/fleet/events" {
		w = countingWriter{w, &f.streamed}
	}
	f.web.ServeHTTP(w, r)
}

type countingWriter struct {
	http.ResponseWriter
	bytes *atomic.Int64
}

func (c countingWriter) Write(data []byte) (int, error) {
	c.bytes.Add(int64(len(data)))
	return c.ResponseWriter.Write(data)
}

func (c countingWriter) Unwrap() http.ResponseWriter { return c.ResponseWriter }
