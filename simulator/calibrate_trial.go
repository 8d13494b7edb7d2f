package simulator

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/roadindex"
)

// trial is how well a calibration predicts journeys that it has not seen.
type trial struct {
	journeys int // held out; 0 if there was no trial
	taught   string
	// before is by the map, oneFactor by the map's times all multiplied alike, and after by the file.
	before, oneFactor, after speeds.Accuracy
}

// test learns from some recordings, and measures the errors on others.
func (c *Calibration) test(ctx context.Context, taught, unseen recordings) error {
	own := c.index.Weights()
	journeys := unseen.journeys(own, math.Inf(1))
	if len(journeys) == 0 {
		return nil
	}
	if err := c.learn(ctx, taught); err != nil {
		return err
	}
	loaded, err := c.load()
	if err != nil {
		return err
	}
	byMap := func(t speeds.Trip) roadindex.Millis { return own.Time(t.From, t.To) }
	factor := 1.0
	if known := taught.journeys(own, math.Inf(1)); len(known) > 0 {
		factor /= 1 + speeds.Measure(known, byMap).Bias
	}
	var report *roadindex.Report
	var weights *roadindex.Weights
	slices.SortStableFunc(journeys, func(a, b speeds.Trip) int { return hourOfWeek(a.Start.In(c.zone)) - hourOfWeek(b.Start.In(c.zone)) })
	c.trial = trial{
		journeys: len(journeys), taught: tripsAndTracks(len(taught.trips), len(taught.tracks)),
		before:    speeds.Measure(journeys, byMap),
		oneFactor: speeds.Measure(journeys, func(t speeds.Trip) roadindex.Millis { return roadindex.Seconds(factor * byMap(t).Seconds()) }),
		after: speeds.Measure(journeys, func(t speeds.Trip) roadindex.Millis {
			if next := loaded.Report(t.Start.In(c.zone)); next != report {
				report, weights = next, c.index.Weigh(nil, next)
			}
			return weights.Time(t.From, t.To)
		}),
	}
	return nil
}

func hourOfWeek(t time.Time) int { return 24*int(t.Weekday()) + t.Hour() }

// load returns the speeds as a server has them, by way of the file.
func (c *Calibration) load() (*traffic.Baseline, error) {
	var file bytes.Buffer
	if err := c.write(&file); err != nil {
		return nil, err
	}
	loaded, _, err := traffic.ReadBaseline(c.index.Graph(), &file, "the learnt speeds")
	return loaded, err
}

func (t *trial) print(w io.Writer) {
	if t.journeys == 0 {
		return
	}
	fmt.Fprintf(w, "Median error of the predicted duration, on %d trips held out from a fit to the other %s:\n", t.journeys, t.taught)
	fmt.Fprintf(w, "  before %5.1f%%  (bias %+.1f%%)\n", 100*t.before.Error, 100*t.before.Bias)
	fmt.Fprintf(w, "  after  %5.1f%%  (bias %+.1f%%)\n", 100*t.after.Error, 100*t.after.Bias)
	fmt.Fprintf(w, "One factor for the whole map would give %.1f%% (bias %+.1f%%).\n", 100*t.oneFactor.Error, 100*t.oneFactor.Bias)
	if t.after.Error > t.before.Error {
		fmt.Fprintln(w, "The map's own times did better on those trips. Keep to them, or calibrate on more trips.")
	}
}
