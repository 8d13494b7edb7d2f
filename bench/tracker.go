package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func init() {
	register("tracker", "nearest vehicles and fixes over NATS, beside Redis", measureTracker)
}

const (
	trackedVehicles = 15_000
	fixesPerBatch   = 1000
	// The two sides take turns so often, and each figure is the median of its turns.
	turns = 15
	// geoKey is the fleet in Redis.
	geoKey = "fleet"
)

func measureTracker(ctx context.Context, l *lab) error {
	m, err := mapfile.Open(l.data("maps/manhattan.osm.pbf"), mapfile.Options{})
	if err != nil {
		return err
	}
	if err := m.Car().Weights().FillLabels(ctx); err != nil {
		return err
	}
	peer, stop, err := startRedis(ctx)
	if err != nil {
		return err
	}
	defer stop()
	var memory [2]int64
	for i, vehicles := range []int{trackedVehicles, 10 * trackedVehicles} {
		f, err := startFleet(ctx, m, vehicles)
		if err != nil {
			return err
		}
		memory[i] = f.bytes
		if i == 0 {
			err = compareWithRedis(ctx, l, f, peer)
		}
		f.stop()
		if err != nil {
			return err
		}
	}
	l.table("The heap that the fleet adds to tracker and matcher together.", "vehicles", "memory", "bytes a vehicle", "growth")
	l.row(trackedVehicles, megabytes(memory[0]), memory[0]/trackedVehicles, "")
	l.row(10*trackedVehicles, megabytes(memory[1]), memory[1]/trackedVehicles/10, threeDigits(float64(memory[1])/float64(memory[0]))+"x")
	l.end()
	return nil
}

func compareWithRedis(ctx context.Context, l *lab, f *trackedFleet, peer *redis.Client) error {
	l.table(fmt.Sprintf("%d vehicles in Manhattan, and one client on loopback TCP. Each fix is %d m and %v after the last, with a heading, "+
		"a speed and an accuracy. A batch, or a pipeline, has %d. The matcher follows every position meanwhile.",
		trackedVehicles, strideMeters, fixEvery, fixesPerBatch), "fixes a second", "Hailway", "Redis GEOADD", "share")
	for _, noise := range []float64{0, 5} {
		ours, theirs, err := raceFixes(ctx, f, peer, noise)
		if err != nil {
			return err
		}
		l.row(fmt.Sprintf("%v m of GPS noise", noise), trackedVehicles/ours.Seconds(), trackedVehicles/theirs.Seconds(), theirs.Seconds()/ours.Seconds())
	}
	l.end()
	ours, theirs, err := raceNearest(ctx, f, peer)
	if err != nil {
		return err
	}
	l.table("One query at a time.", "query", "Hailway, by road", "Redis GEOSEARCH, within 1 km", "speed-up")
	l.row("nearest 20", ours, theirs, faster(theirs, ours))
	l.end()
	return nil
}

// takeTurns calls prepare, and then times each side, over and over. It returns their medians.
func takeTurns(prepare func(), ours, theirs func() error) (a, b time.Duration, err error) {
	var took [2][turns]time.Duration
	for turn := range turns {
		prepare()
		for side, run := range []func() error{ours, theirs} {
			took[side][turn] = each(1, func(int) { err = cmp.Or(err, run()) })
		}
	}
	slices.Sort(took[0][:])
	slices.Sort(took[1][:])
	return took[0][turns/2], took[1][turns/2], err
}

// raceFixes returns how long each side takes for one fix of every vehicle.
func raceFixes(ctx context.Context, f *trackedFleet, peer *redis.Client, noise float64) (ours, theirs time.Duration, err error) {
	var fixes []events.Fix
	return takeTurns(func() { fixes = f.drive(noise) }, func() error { return f.send(ctx, fixes) }, func() error {
		for batch := range slices.Chunk(fixes, fixesPerBatch) {
			pipe := peer.Pipeline()
			for _, fix := range batch {
				pipe.GeoAdd(ctx, geoKey, &redis.GeoLocation{Name: fix.Vehicle, Longitude: *fix.Lon, Latitude: *fix.Lat})
			}
			if _, err := pipe.Exec(ctx); err != nil {
				return err
			}
		}
		return nil
	})
}

// raceNearest returns how long each side takes for one query.
func raceNearest(ctx context.Context, f *trackedFleet, peer *redis.Client) (ours, theirs time.Duration, err error) {
	const queries, k = 200, 20
	rng := rand.New(rand.NewPCG(2, 0))
	var places []roadindex.Place
	all := func(ask func(roadindex.Point) error) func() error {
		return func() (err error) {
			for _, p := range places {
				err = cmp.Or(err, ask(p.Point()))
			}
			return err
		}
	}
	ours, theirs, err = takeTurns(func() { places = scatter(rng, f.graph, queries, false) }, all(func(p roadindex.Point) error {
		found, err := bus.Ask(ctx, f.client, events.FindNearest, dispatcher, events.NearestQuery{
			To: events.At(p.Lon, p.Lat), VehicleFilter: events.VehicleFilter{K: new(k)},
		})
		if err == nil && len(found.Vehicles) != k {
			err = fmt.Errorf("%d vehicles were found for %v", len(found.Vehicles), p)
		}
		return err
	}), all(func(p roadindex.Point) error {
		return peer.GeoSearchLocation(ctx, geoKey, &redis.GeoSearchLocationQuery{WithDist: true, GeoSearchQuery: redis.GeoSearchQuery{
			Longitude: p.Lon, Latitude: p.Lat, Radius: 1, RadiusUnit: "km", Sort: "ASC", Count: k,
		}}).Err()
	}))
	return ours / queries, theirs / queries, err
}
