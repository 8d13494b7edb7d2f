package simulator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/calibrate"
)

const (
	// roundTripMeters is how near its start a trip may end and be taken for a round trip, or
	// for a meter run by mistake. GPS errs by about as much.
	roundTripMeters = 50
	// fewestTrips can at least tell how slow a city is as a whole. More than mostTrips add
	// little but time and memory.
	fewestTrips, mostTrips = 10, 200_000
)

// Calibration is road speeds that were learnt from recorded trips.
type Calibration struct {
	speeds         calibrate.Speeds
	trips, heldOut int
	leftOut        map[string]int
	before, after  calibrate.Accuracy // on the trips held out
}

// Calibrate learns road speeds from how long a scenario's trips took. It first tests itself by
// holding out a share of them, from 0 to below 1, which the seed picks; then it learns from
// them all. Nothing else may use the scenario's map meanwhile, and any traffic on it is lifted.
func Calibrate(ctx context.Context, s *Scenario, holdout float64, seed uint64) (*Calibration, error) {
	if !(holdout >= 0 && holdout < 1) {
		return nil, fmt.Errorf("the share held out is %v, and must be from 0 to below 1", holdout)
	}
	index := s.roads.Car()
	c := &Calibration{leftOut: map[string]int{}}
	trips, err := c.timedTrips(s, index.SetTraffic())
	if err != nil {
		return nil, err
	}
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(trips), func(i, j int) { trips[i], trips[j] = trips[j], trips[i] })
	if len(trips) > mostTrips {
		c.leftOut["more than are needed"], trips = len(trips)-mostTrips, trips[:mostTrips]
	}
	c.trips, c.heldOut = len(trips), min(int(math.Ceil(holdout*float64(len(trips)))), len(trips)-1)
	if c.heldOut > 0 {
		if err := c.test(ctx, index, trips[c.heldOut:], trips[:c.heldOut]); err != nil {
			return nil, err
		}
	}
	if c.speeds, err = calibrate.Learn(ctx, index, trips); err != nil {
		return nil, err
	}
	if len(c.speeds) == 0 {
		return nil, errors.New("the map has no road with node ids, a length and a time, so no speed can be given")
	}
	return c, nil
}

// timedTrips returns the trips whose duration says something about the roads, and counts the others.
func (c *Calibration) timedTrips(s *Scenario, w *roadindex.Weights) ([]calibrate.Trip, error) {
	var timed []calibrate.Trip
	anyDuration := false
	for _, t := range s.trips {
		anyDuration = anyDuration || t.Duration > 0
		switch {
		case t.Skipped != "":
			c.leftOut[string(t.Skipped)]++
		case t.Duration <= 0:
			c.leftOut["no duration"]++
		case t.Pickup.Point().MetersTo(t.Dropoff.Point()) < roundTripMeters:
			c.leftOut["ends where it starts"]++
		case w.Time(t.Pickup, t.Dropoff) == roadindex.Unreachable:
			c.leftOut["no way by road"]++
		default:
			timed = append(timed, calibrate.Trip{From: t.Pickup, To: t.Dropoff, Took: t.Duration})
		}
	}
	switch {
	case !anyDuration:
		return nil, fmt.Errorf("%s: no trip has a duration to learn from; it needs a dropoff time or a duration in seconds, "+
			"and if it has one under another name, pass --columns dropoff_time=NAME or --columns duration_seconds=NAME", s.files.Trips)
	case len(timed) < fewestTrips:
		return nil, fmt.Errorf("%s: only %d of its %d trips can be learnt from, and %d are needed; pass more trips, or widen --from and --to%s",
			s.files.Trips, len(timed), len(s.trips), fewestTrips, c.listLeftOut())
	}
	return timed, nil
}

func (c *Calibration) test(ctx context.Context, index *roadindex.Index, taught, heldOut []calibrate.Trip) error {
	c.before = calibrate.Measure(index.Weights(), heldOut)
	speeds, err := calibrate.Learn(ctx, index, taught)
	if err != nil {
		return err
	}
	weights, err := speeds.Apply(index)
	if err != nil {
		return err
	}
	c.after = calibrate.Measure(weights, heldOut)
	return nil
}

// Write stores the speeds as a traffic file: OSRM's speed CSV, of two node ids and km/h.
func (c *Calibration) Write(path string) error { return writeFile(path, c.speeds.Write) }

// Print writes a short summary for people.
func (c *Calibration) Print(w io.Writer) {
	fmt.Fprintf(w, "Learnt the speeds of %d stretches of road from %d trips.%s\n", len(c.speeds), c.trips, c.listLeftOut())
	if c.heldOut == 0 {
		return
	}
	fmt.Fprintf(w, "Median error of the predicted duration, on %d trips held out from a fit to the other %d:\n", c.heldOut, c.trips-c.heldOut)
	fmt.Fprintf(w, "  before %5.1f%%  (bias %+.1f%%)\n", 100*c.before.Error, 100*c.before.Bias)
	fmt.Fprintf(w, "  after  %5.1f%%  (bias %+.1f%%)\n", 100*c.after.Error, 100*c.after.Bias)
	if c.after.Error > c.before.Error {
		fmt.Fprintln(w, "The map's own times did better on those trips. Keep to them, or calibrate on more trips.")
	}
}

func (c *Calibration) listLeftOut() (lines string) {
	for _, reason := range slices.Sorted(maps.Keys(c.leftOut)) {
		lines += fmt.Sprintf("\n  left out, %s: %d", reason, c.leftOut[reason])
	}
	return lines
}
