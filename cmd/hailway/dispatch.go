package main

import (
	"cmp"
	"log/slog"
	"time"

	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/pkg/roadindex/signature"
)

// dispatchFlags say how the services work, wherever they run.
type dispatchFlags struct {
	dwell               time.Duration
	effort              float64
	traffic             string
	learn               bool
	onTime              float64
	rescue              bool
	silence, noShowWait time.Duration
	zone                zoneFlag

	signatureMiB int
}

func (f *dispatchFlags) add(flags *pflag.FlagSet) {
	durationVar(flags, &f.dwell, "dwell", 0, "how long a vehicle stays at each pickup and drop-off")
	flags.Float64Var(&f.effort, "effort", 1, "how hard to search for better plans, up to 100; with 0 a ride stays where it first fitted best")
	flags.StringVar(&f.traffic, "traffic", "", "usual road speeds in place of the map's, for all day or by the hour")
	flags.BoolVar(&f.learn, "learn", true, "learn road speeds from the fleet's fixes, and margins from the matcher's own errors")
	flags.Float64Var(&f.onTime, "on-time", 0.95, "the share of rides that should keep their promises, from 0.5 to 0.999; a higher one turns more riders away")
	flags.BoolVar(&f.rescue, "rescue", true, "give waiting rides another vehicle when theirs is stuck, boxed in or far too late")
	durationVar(flags, &f.silence, "silence", events.Silence, "after which a vehicle with no sign of life gets no work")
	durationVar(flags, &f.noShowWait, "no-show-wait", 2*time.Minute, "how long after the booked time a rider may still show")
	flags.Var(&f.zone, "timezone", "the IANA time zone of local hours and days, and of bare times in files")
	flags.IntVar(&f.signatureMiB, "signature-memory", signature.DefaultMaxBytes>>20, "the most memory for the distance signatures of one directory, in MiB")
}

func (f *dispatchFlags) check() error {
	return cmp.Or(between("dwell", f.dwell, 0, time.Hour), between("effort", f.effort, 0, 100), between("on-time", f.onTime, 0.5, 0.999),
		between("silence", f.silence, 10*time.Second, 24*time.Hour), between("no-show-wait", f.noShowWait, 0, time.Hour),
		between("signature-memory", f.signatureMiB, 1, 4096))
}

// config puts the usual speeds in force on a map, and returns the services of one process, for the caller to complete.
func (f *dispatchFlags) config(roads *mapfile.Map, logger *slog.Logger) (config stack.Config, err error) {
	config = stack.Config{Map: roads, Region: events.DefaultRegion, Dwell: f.dwell, Effort: f.effort, Version: version(), Logger: logger}
	config.Zone = f.zone.Location
	config.Learn, config.OnTime = f.learn, f.onTime
	config.Rescue, config.Silence, config.NoShowWait = f.rescue, f.silence, f.noShowWait
	config.SignatureBytes = int64(f.signatureMiB) << 20
	if f.traffic == "" {
		return config, nil
	}
	var unknown int
	if config.Baseline, unknown, err = traffic.LoadBaseline(roads.Car().Graph(), f.traffic); err != nil {
		return config, err
	}
	if unknown > 0 {
		logger.Warn("some rows name no road of this map", "file", f.traffic, "rows", unknown)
	}
	if !config.Baseline.Hourly() { // or else the services put each hour's in force
		roads.Car().SetTraffic(config.Baseline.Report(time.Time{}))
	}
	return config, nil
}
