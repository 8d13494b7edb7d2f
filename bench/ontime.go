package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

var (
	onTimeSettings = flag.String("ontime-settings", "0.8,0.9,0.95,0.98", "for ontime: the values of --on-time, with commas")
	onTimeMap      = flag.String("ontime-map", taxiTimesMap, "for ontime: the sample map")
	onTimeTrips    = flag.String("ontime-trips", hourOfTrips, "for ontime: the sample trips")
	onTimeFleet    = flag.String("ontime-fleet", "trips/fleet-2013-11-18.csv", "for ontime: the sample start positions, or empty for random pickups")
	onTimeSpeeds   = flag.String("ontime-speeds", "traffic/manhattan-weekday-16h.json.gz", "for ontime: the sample speeds of the actual roads, or empty for the map's")
	onTimeVehicles = flag.Int("ontime-vehicles", 1000, "for ontime: the size of the fleet")
	onTimeFlags    = flag.String("ontime-flags", "", "for ontime: further flags of replay, between spaces")
	onTimePlot     = flag.String("ontime-svg", "", "for ontime: the `file` to draw the plot in")
)

func init() {
	register("ontime", "what each setting of --on-time gains in rides on time, and costs in riders served", runOnTime)
}

// onTimeTrial is a setting of --on-time, with the part of summary.json that it moves.
type onTimeTrial struct {
	setting      float64
	OnTime       float64 `json:"on_time_share"`
	Served       float64 `json:"served_share"`
	ServedOnTime float64 `json:"served_on_time_share"`
	WaitSeconds  float64 `json:"mean_wait_seconds"`
}

func runOnTime(ctx context.Context, l *lab) error {
	settings, err := parseShares(*onTimeSettings)
	if err != nil {
		return fmt.Errorf("-ontime-settings: %w", err)
	}
	dir, program, err := installHailway(ctx)
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	l.table(fmt.Sprintf("%s with %d vehicles, and a spread of 0.2 on each drive.", *onTimeTrips, *onTimeVehicles),
		"`--on-time`", "On time, of the served", "Served", "Served on time", "Mean wait")
	defer l.end()
	percent := func(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }
	var trials []onTimeTrial
	for _, setting := range settings {
		t, err := l.replayOnTime(ctx, program, dir, setting)
		if err != nil {
			return err
		}
		l.row(setting, percent(t.OnTime), percent(t.Served), percent(t.ServedOnTime), fmt.Sprintf("%.0f s", t.WaitSeconds))
		trials = append(trials, t)
	}
	if *onTimePlot == "" {
		return nil
	}
	return os.WriteFile(*onTimePlot, plotOnTime(trials), 0o644)
}

// parseShares reads a list with commas, and sorts it.
func parseShares(list string) (shares []float64, err error) {
	for text := range strings.SplitSeq(list, ",") {
		share, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !(share > 0 && share < 1) {
			return nil, fmt.Errorf("%q is not a share between 0 and 1", text)
		}
		shares = append(shares, share)
	}
	slices.Sort(shares)
	return slices.Compact(shares), nil
}

func (l *lab) replayOnTime(ctx context.Context, program, dir string, setting float64) (onTimeTrial, error) {
	args := []string{
		"replay", "--map", l.data(*onTimeMap), "--trips", l.data(*onTimeTrips), "--vehicles", strconv.Itoa(*onTimeVehicles),
		"--actual-spread", "0.2", "--on-time", fmt.Sprint(setting), "--out", dir,
	}
	if *onTimeFleet != "" {
		args = append(args, "--fleet", l.data(*onTimeFleet))
	}
	if *onTimeSpeeds != "" {
		args = append(args, "--actual-traffic", l.data(*onTimeSpeeds))
	}
	trial := onTimeTrial{setting: setting}
	said, err := exec.CommandContext(ctx, program, append(args, strings.Fields(*onTimeFlags)...)...).CombinedOutput()
	if err != nil {
		return trial, fmt.Errorf("the replay at %v: %w\n%s", setting, err, said)
	}
	summary, err := os.ReadFile(filepath.Join(dir, "summary.json"))
	if err != nil {
		return trial, err
	}
	err = json.Unmarshal(summary, &trial)
	return trial, err
}
