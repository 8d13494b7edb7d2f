package main

import (
	"context"
	"flag"
	"fmt"
	"strconv"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
)

func init() {
	register("restart", "the time from kill -9 until the server is ready again, as finished rides pile up", measureRestart)
}

var (
	restartRides  = flag.Int("restart-rides", 1_000_000, "for restart: how many rides are finished in all")
	restartDriven = flag.Int("restart-driven", 50_000, "for restart: how many of the last before each restart are driven, which takes longer than to cancel them")
)

// ridesAtOnce are under way together, and there are twice as many vehicles.
const ridesAtOnce = 250

func measureRestart(ctx context.Context, l *lab) error {
	roads, err := l.index(ctx, taxiTimesMap)
	if err != nil {
		return err
	}
	trips, err := l.journeys(hourOfTrips, roads.Weights(), tripsInHour)
	if err != nil {
		return err
	}
	var stands []events.Place
	for _, trip := range trips[:2*ridesAtOnce] {
		stands = append(stands, locate.Describe(roads.Graph(), trip.from))
	}
	return l.serve(ctx, func(s *server) error {
		l.table(fmt.Sprintf("Each ride has a rider and an idempotency key. The last %d before each restart, which fill its checkpoint and the log "+
			"after that, are driven through all their steps if a vehicle takes them. The others are cancelled.", *restartDriven),
			"finished rides", "memory before", "until ready", "of which processor time", "then reading the first ride", "memory after", "disk")
		defer l.end()
		done, first := 0, ""
		for _, goal := range []int{1, *restartRides / 10, *restartRides / 2, *restartRides} {
			before := done
			for ; done < goal; done += ridesAtOnce {
				if (done-before)%(40*ridesAtOnce) == 0 { // before they fall silent
					if err := addVehicles(ctx, s, stands, events.VehicleSettings{AutoAccept: true}); err != nil {
						return err
					}
				}
				id, err := finishRides(ctx, s, trips[done%len(trips):][:ridesAtOnce], done, goal-done <= *restartDriven)
				if err != nil {
					return err
				} else if first == "" {
					first = id
				}
			}
			if err := timeRestart(ctx, l, s, first, done); err != nil {
				return err
			}
		}
		return nil
	})
}

// finishRides takes trips from their booking to their end, and returns the id of the first.
func finishRides(ctx context.Context, s *server, trips []taxiJourney, number int, driven bool) (string, error) {
	bookings := make([]events.Booking, len(trips))
	for i, trip := range trips {
		bookings[i] = events.Booking{RideRequest: trip.request(), IdempotencyKey: strconv.Itoa(number + i)}
		bookings[i].Rider, bookings[i].Shared = fmt.Sprint("rider-", (number+i)%100_000), new(false)
		if !driven {
			bookings[i].PickupAt = time.Now().Add(time.Hour)
		}
	}
	rides, err := askAll(ctx, s, events.BookRide, bookings)
	if err != nil {
		return "", err
	}
	var steps []events.Step
	var cancellations []events.Cancellation
	for _, r := range rides {
		if r.State == events.Assigned {
			steps = append(steps, events.Step{ID: r.ID})
		} else {
			cancellations = append(cancellations, events.Cancellation{ID: r.ID})
		}
	}
	if _, err := askAll(ctx, s, events.CancelRide, cancellations); err != nil {
		return "", err
	}
	for _, step := range []events.Call[events.Step, events.Ride]{events.Arrive, events.PickUp, events.DropOff} {
		if _, err := askAll(ctx, s, step, steps); err != nil {
			return "", err
		}
	}
	return rides[0].ID, nil
}

func timeRestart(ctx context.Context, l *lab, s *server, firstRide string, rides int) error {
	before, _ := s.memory()
	s.Kill()
	began := time.Now()
	if err := s.Start(); err != nil {
		return err
	}
	if err := s.awaitReady(ctx); err != nil {
		return err
	}
	ready, cpu := time.Since(began), s.cpu()
	after, _ := s.memory()
	if err := s.Await(ctx, s.conn.IsConnected); err != nil {
		return err
	}
	var err error
	read := each(1, func(int) { _, err = askAll(ctx, s, events.GetRide, []events.Ref{{ID: firstRide}}) })
	l.row(rides, megabytes(before), ready, cpu, read, megabytes(after), megabytes(s.disk()))
	return err
}
