package main

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/simulator"
)

const maxVehicles = 100_000

// simulationFlags are what replay and demo share.
type simulationFlags struct {
	roads    mapFlags
	dispatch dispatchFlags
	files    simulator.Files
	settings simulator.Settings
	speed    float64
}

func (f *simulationFlags) add(flags *pflag.FlagSet) {
	f.roads.add(flags)
	f.dispatch.add(flags)
	flags.StringVar(&f.files.Trips, "trips", "", "the trips, as CSV or Parquet")
	flags.StringVar(&f.files.Fleet, "fleet", "", "a CSV of start positions; without it, random pickups")
	flags.StringVar(&f.files.Zones, "zones", "", "GeoJSON or a shapefile, for trips that have zone ids")
	flags.StringVar(&f.files.From, "from", "", "use the trips from this time on: a date and time, or a time of day")
	flags.StringVar(&f.files.To, "to", "", "use the trips before this time")
	flags.StringVar(&f.roads.tables.DateOrder, "date-order", "", "dmy or mdy, for dates like 03/04/2013")

	s := &f.settings
	flags.IntVar(&s.Capacity, "capacity", 4, "the seats of a vehicle")
	durationVar(flags, &s.MaxWait, "max-wait", 5*time.Minute, "the longest wait that a rider is promised")
	durationVar(flags, &s.MaxDelay, "max-delay", 10*time.Minute, "the longest delay, the wait included")
	flags.Uint64Var(&s.Seed, "seed", 1, "of all that is random")
	flags.Float64Var(&s.GPSNoise, "gps-noise", 0, "the standard deviation of a fix's error, in metres")
	durationVar(flags, &s.FixInterval, "fix-interval", 0, "the time between a vehicle's fixes; 0 means one before each decision")
	flags.Float64Var(&s.DeclineRate, "decline-rate", 0, "the share of offers that drivers turn down")
	flags.Float64Var(&s.WalkMeters, "walk", 0, "how many metres riders will walk at each end")
	flags.Float64Var(&s.PrivateShare, "private-share", 0, "the share of riders who want a vehicle to themselves")
	flags.Float64Var(&s.AheadShare, "ahead-share", 0, "the share of riders who book 15 minutes ahead")
	flags.Float64Var(&s.NoShowRate, "no-show-rate", 0, "the share of riders who are not there")
}

func (f *simulationFlags) check() error {
	s := f.settings
	return cmp.Or(f.roads.check(), f.dispatch.check(),
		between("vehicles", s.Vehicles, 1, maxVehicles),
		between("capacity", s.Capacity, 1, 100),
		between("max-wait", s.MaxWait, 0, 24*time.Hour),
		between("max-delay", s.MaxDelay, 0, 24*time.Hour),
		between("gps-noise", s.GPSNoise, 0, 200),
		between("fix-interval", s.FixInterval, 0, 4*time.Minute),
		between("decline-rate", s.DeclineRate, 0, 1),
		between("walk", s.WalkMeters, 0, 1000),
		between("private-share", s.PrivateShare, 0, 1),
		between("ahead-share", s.AheadShare, 0, 1),
		between("no-show-rate", s.NoShowRate, 0, 1),
		between("tasks", s.Tasks, 0, 1_000_000),
		between("commuters", s.Commuters, 0, maxVehicles),
		between("speed", f.speed, 0.001, 100_000))
}

func (f *simulationFlags) load(roads *mapfile.Map) (*simulator.Scenario, error) {
	t := f.roads.tables
	f.files.Columns, f.files.DateOrder, f.files.Decimal = t.Columns, t.DateOrder, t.Decimal
	f.files.ActualTraffic = cmp.Or(f.files.ActualTraffic, f.dispatch.traffic)
	f.files.TimeZone = f.dispatch.zone.Location
	f.settings.Silence, f.settings.NoShowWait = f.dispatch.silence, f.dispatch.noShowWait
	return simulator.Load(roads, f.files, f.settings)
}

func logWarnings(logger *slog.Logger, scenario *simulator.Scenario) {
	for _, warning := range scenario.Warnings() {
		logger.Warn(warning)
	}
}

// startSimulated starts services whose clock stands at a time, for the simulator to move.
func startSimulated(ctx context.Context, config stack.Config, start time.Time) (*stack.Stack, simulator.Services, error) {
	link := simulator.Services{Region: config.Region, Clock: simulator.NewClock(start)}
	config.Clock = link.Clock.Now
	if err := config.Map.Car().Weights().FillLabels(ctx); err != nil {
		return nil, link, err
	}
	services, err := stack.Start(ctx, config)
	if err != nil {
		return nil, link, err
	}
	if link.Conn, err = services.Bus.Connect("simulator"); err != nil {
		services.Stop()
	}
	return services, link, err
}
