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
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/speeds/evidence"
	"github.com/hailway/hailway/pkg/roadindex"
)

// CalibrationOptions say what a calibration learns, and how it tests itself.
type CalibrationOptions struct {
	// Tracks is a file of GPS tracks, read with the scenario's options. With one, the scenario needs no trips.
	Tracks string
	// Hourly learns each hour's speeds, and writes a file by the hour in place of OSRM's speed CSV.
	Hourly bool
	// Holdout is the share, from 0 to below 1, on which the error is measured: the latest tracks, and trips that the Seed picks.
	Holdout float64
	Seed    uint64
}

// Calibration is road speeds that were learnt from recorded trips and tracks.
type Calibration struct {
	index   *roadindex.Index
	roads   *speeds.Roads
	zone    *time.Location
	clock   string // says whose hours these are
	hourly  bool
	profile *speeds.Profile

	trips, tracks int
	severalHours  bool // the trips span more than a rush hour
	leftOut       map[string]int
	drives        map[evidence.Outcome]int // of the tracks
	trial         trial
}

// Calibrate is CalibrateWith for one speed for each road, from a scenario's trips alone.
func Calibrate(ctx context.Context, s *Scenario, holdout float64, seed uint64) (*Calibration, error) {
	return CalibrateWith(ctx, s, CalibrationOptions{Holdout: holdout, Seed: seed})
}

// CalibrateWith learns road speeds from how long a scenario's trips took, and from GPS tracks. It
// first tests itself on a share that it holds out, and then learns from them all. Nothing else may
// use the scenario's map meanwhile, and any traffic on it is lifted.
func CalibrateWith(ctx context.Context, s *Scenario, o CalibrationOptions) (*Calibration, error) {
	if !(o.Holdout >= 0 && o.Holdout < 1) {
		return nil, fmt.Errorf("the share held out is %v, and must be from 0 to below 1", o.Holdout)
	}
	c := &Calibration{index: s.roads.Car(), hourly: o.Hourly, leftOut: map[string]int{}}
	own := c.index.SetTraffic()
	all, err := c.read(s, o.Tracks)
	if err != nil {
		return nil, err
	}
	c.zone, c.clock = all.start().Location(), "the clock that the input is written in (UTC, for Unix times)"
	if s.files.TimeZone != nil {
		c.zone, c.clock = s.files.TimeZone, "the clock of "+s.files.TimeZone.String()
	}
	c.roads = speeds.NewRoads(own.Graph(), c.zone, func(time.Time) *roadindex.Weights { return own })
	rand.New(rand.NewPCG(o.Seed, 0)).Shuffle(len(all.trips), func(i, j int) { all.trips[i], all.trips[j] = all.trips[j], all.trips[i] })
	if len(all.trips) > mostTrips {
		c.leftOut["more than are needed"], all.trips = len(all.trips)-mostTrips, all.trips[:mostTrips]
	}
	c.trips, c.tracks = len(all.trips), len(all.tracks)
	c.severalHours = len(s.usable) > 0 && s.span() > 2*time.Hour

	trips, tracks := heldOut(c.trips, o.Holdout), c.tracks-heldOut(c.tracks, o.Holdout)
	err = c.test(ctx, recordings{all.trips[trips:], all.tracks[:tracks]}, recordings{all.trips[:trips], all.tracks[tracks:]})
	if err != nil {
		return nil, err
	}
	if err := c.learn(ctx, all); err != nil {
		return nil, err
	}
	if c.trips == 0 && c.drives[evidence.Taken] == 0 {
		return nil, fmt.Errorf("%s: no drive of its %d tracks can be learnt from; they must lie on this map, with fixes less than two minutes apart%s",
			o.Tracks, c.tracks, c.listLeftOut())
	}
	if c.profile.Stretches() == 0 {
		return nil, errors.New("the map has no road with node ids, a length and a time, so no speed can be given")
	}
	return c, nil
}

func heldOut(count int, share float64) int {
	return max(0, min(int(math.Ceil(share*float64(count))), count-1))
}

// learn times the roads by the tracks, and then corrects them by how long whole journeys took. These
// hold what no single drive shows: the stops on the way, and that drivers miss the fastest route.
func (c *Calibration) learn(ctx context.Context, from recordings) (err error) {
	if c.profile, c.drives, err = evidence.LearnTracks(ctx, c.roads, c.index, from.tracks); err != nil {
		return err
	}
	journeys := from.journeys(c.index.Weights(), mostDetour)
	if len(from.trips) == 0 && len(journeys) < fewestTrips {
		return nil
	}
	return c.profile.FitTrips(ctx, c.index, journeys, c.hourly)
}

// Write stores the speeds as a traffic file: by the hour, or else OSRM's speed CSV, of two node ids and km/h.
func (c *Calibration) Write(path string) error { return writeFile(path, c.write) }

func (c *Calibration) write(w io.Writer) error {
	if c.hourly {
		return c.profile.WriteHourly(w)
	}
	return c.profile.WriteOSRM(w)
}

// Print writes a short summary for people.
func (c *Calibration) Print(w io.Writer) {
	fmt.Fprintf(w, "Learnt the speeds of %d stretches of road from %s.%s\n", c.profile.Stretches(), tripsAndTracks(c.trips, c.tracks), c.listLeftOut())
	if c.hourly {
		fmt.Fprintf(w, "Hours with speeds of their own: %d, by %s. Use the file in the same --timezone.\n", c.profile.Hours(), c.clock)
	} else if c.severalHours {
		fmt.Fprintln(w, "The file has one speed for all hours. Pass --hourly to learn each hour's.")
	}
	c.trial.print(w)
}

func tripsAndTracks(trips, tracks int) string {
	switch {
	case tracks == 0:
		return fmt.Sprintf("%d trips", trips)
	case trips == 0:
		return fmt.Sprintf("%d tracks", tracks)
	}
	return fmt.Sprintf("%d trips and %d tracks", trips, tracks)
}

func (c *Calibration) listLeftOut() (lines string) {
	for _, reason := range slices.Sorted(maps.Keys(c.leftOut)) {
		lines += fmt.Sprintf("\n  left out, %s: %d", reason, c.leftOut[reason])
	}
	for _, outcome := range slices.Sorted(maps.Keys(c.drives)) {
		lines += fmt.Sprintf("\n  drives between fixes, %s: %d", outcome, c.drives[outcome])
	}
	return lines
}
