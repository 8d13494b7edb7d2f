package simulator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// liveFixInterval is how often vehicles report to a live server, unless the settings say.
const liveFixInterval = time.Second

// Server is a running Hailway that keeps real time.
type Server struct {
	URL string
	// Token is a dispatcher's or an admin's.
	Token string
	// Speed makes the requests come so many times faster. Vehicles keep to real time.
	Speed float64
}

// Drive runs a scenario's trips to their end against a server with the same map. Its
// vehicles go offline afterwards, also if ctx ends first.
func Drive(ctx context.Context, server Server, s *Scenario, settings Settings, progress Progress) (result *Result, err error) {
	settings.FixInterval = cmp.Or(settings.FixInterval, liveFixInterval)
	l := newRemote(strings.TrimRight(server.URL, "/"), server.Token)
	stop, err := l.listen(ctx)
	if err != nil {
		return nil, fmt.Errorf("the server: %w", err)
	}
	defer stop()
	roads := s.actual.byLocalHour(s.liveZone())
	if s.files.ActualTraffic == "" {
		roads = inForce(s.roads.Car()) // with any traffic that the caller has given it: no service here changes it
	}
	w, err := newWorld(ctx, roads, l, settings, s.fleet, time.Now().Truncate(time.Millisecond))
	if err != nil {
		return nil, err
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
		if failed := w.setOnline(ctx, false); err == nil && failed != nil {
			result, err = nil, failed
		}
	}()

	began := time.Now().Truncate(time.Millisecond)
	w.record = newRecorder(s, settings, began, server.Speed)
	left := s.queue(settings, began, server.Speed)
	finished := errors.New("finished")
	err = keepPace(ctx, began, 1, func(now time.Time) error {
		if err := w.step(ctx, now, left.due(now)); err != nil {
			return err
		}
		progress(len(s.usable) - len(left))
		if len(left) == 0 && !w.record.anyWaiting() && !w.record.anyOverdue(now) && !w.busy() {
			return finished
		}
		return nil
	})
	if !errors.Is(err, finished) {
		return nil, cmp.Or(err, ctx.Err())
	}
	return w.finish(s, began), nil
}
