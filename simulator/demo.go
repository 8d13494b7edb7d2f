package simulator

import (
	"context"
	"log/slog"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/simulator/internal/city"
	"github.com/hailway/hailway/simulator/internal/trips"
)

// WarmUp is how long before now the clock of a demo must stand. The demo hurries through that
// time, so that its city is already at work.
const WarmUp = 4 * time.Minute

const (
	// ridesAnHour is about what one vehicle serves.
	ridesAnHour = 10
	// commuterEvery is after how many trips another commuter sets out, if one is at home.
	commuterEvery = 5
)

// City returns a made-up city: one-way streets, parks, and a river with three bridges.
func City() (*mapfile.Map, error) {
	g, err := city.Roads()
	if err != nil {
		return nil, err
	}
	return mapfile.FromGraph(g, mapfile.Options{})
}

// Demo keeps a fleet at work until ctx ends, at speed times real time. It repeats the scenario's
// trips, or if it has none makes some up, with a rush hour that slows the roads. The settings' tasks
// are about those of an hour, and its commuters set out again and again. It calls ready once the warm-up is over.
func Demo(ctx context.Context, services Services, s *Scenario, settings Settings, speed float64, ready func()) error {
	l, err := newLockstep(services)
	if err != nil {
		return err
	}
	defer l.close()
	now := services.Clock.Now()
	fleet, nextTrip := s.fleet, s.repeat(now)
	var rush rushHour
	if len(s.usable) == 0 {
		demand, err := city.NewDemand(s.roads.Car().Graph(), settings.Vehicles, now, settings.random(demandStream))
		if err != nil {
			return err
		}
		rush.demand = demand
		for nextTrip = demand.Next; len(fleet) < settings.Vehicles; {
			fleet = append(fleet, demand.Anywhere())
		}
	}
	// Operators' reports and closures are true of the demo's city, so they bind its drivers too.
	reports, err := traffic.Start(ctx, traffic.Config{
		Conn: services.Conn, Region: services.Region, Index: s.actual.index, Baseline: s.actual.baseline,
		Zone: s.liveZone(), Clock: services.Clock.Now, Logger: slog.Default(),
	})
	if err != nil {
		return err
	}
	defer reports.Stop()
	w, err := newWorld(ctx, inForce(s.actual.index), l, settings, fleet, now)
	if err != nil {
		return err
	}
	trip, made := nextTrip(), 0
	stepTo := func(now time.Time) error {
		rush.slow(reports, now)
		if err := reports.CatchUp(ctx); err != nil {
			return err
		}
		var due []request
		for ; !trip.Time.After(now); trip = nextTrip() {
			r := settings.newRequest(new(trip), now, now)
			made++
			if settings.Tasks > 0 && made%max(1, len(fleet)*ridesAnHour/settings.Tasks) == 0 {
				r.tasks = 1
			}
			if made%commuterEvery == 0 {
				r.commuters = 1
			}
			due = append(due, r)
		}
		services.Takeovers.apply(w.byID)
		return w.step(ctx, now, due)
	}
	warm := now.Add(WarmUp)
	for ; now.Before(warm); now = now.Add(waitingStep) {
		if err := stepTo(now); err != nil {
			return err
		}
	}
	ready()
	return keepPace(ctx, warm, speed, stepTo)
}

// rushHour slows the actual roads as made-up demand rises. The services are not told.
type rushHour struct {
	demand *city.Demand // nil for recorded trips, which bring no jam
	jam    city.Jam     // that is in force
}

func (r *rushHour) slow(roads *traffic.Keeper, now time.Time) {
	if r.demand != nil && r.demand.Jam(now) != r.jam {
		r.jam = r.demand.Jam(now)
		roads.SetLearned(slowdowns(r.demand.Slowdowns(r.jam)))
	}
}

// slowdowns lie where the services have their learned speeds: over the map, and under operators' reports.
type slowdowns []float32

func (s slowdowns) Factors(time.Time) []float32 { return s }

// keepPace takes steps from a time on, at speed times real time or as near as it can, until ctx ends.
func keepPace(ctx context.Context, start time.Time, speed float64, stepTo func(time.Time) error) error {
	const frame = 250 * time.Millisecond
	frames := time.Tick(max(time.Millisecond, min(frame, time.Duration(float64(time.Second)/speed))))
	began, now := time.Now(), start
	for {
		due := start.Add(time.Duration(float64(time.Since(began)) * speed))
		now = earlier(due, now.Add(waitingStep)).Truncate(time.Millisecond)
		if err := stepTo(now); err != nil && ctx.Err() == nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-frames:
		}
	}
}

// repeat returns the scenario's trips one by one, over and over, moved to begin at a time.
func (s *Scenario) repeat(start time.Time) func() trips.Trip {
	next := 0
	return func() trips.Trip {
		t := *s.usable[next%len(s.usable)]
		round := time.Duration(next/len(s.usable)) * (s.span() + time.Minute)
		t.Time = start.Add(round + t.Time.Sub(s.Start()))
		next++
		return t
	}
}
