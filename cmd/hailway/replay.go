package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/simulator"
)

type replayFlags struct {
	simulationFlags
	fleets []int
	out    string
	server simulator.Server
}

func replayCommand() *cobra.Command {
	var f replayFlags
	cmd := &cobra.Command{
		Use:   "replay",
		Short: "Run recorded trips through the services, and report how a fleet would have done",
		Example: `  hailway replay --map city.osm.pbf --trips trips.csv --vehicles 1000 --out result
  hailway replay --map nyc.osm.pbf --trips yellow_2025-02.parquet --zones taxi_zones.zip \
      --from "2025-02-03 08:00" --to 10:00 --vehicles 800,1000,1200 --out sweep`,
		Args: cobra.NoArgs,
		RunE: action(f.check, f.run),
	}
	flags := cmd.Flags()
	f.add(flags)
	flags.IntSliceVar(&f.fleets, "vehicles", nil, "the size of the fleet; several, with commas, are run one after another")
	flags.IntVar(&f.settings.Tasks, "tasks", 0, "make up so many tasks, where trips end")
	flags.IntVar(&f.settings.Commuters, "commuters", 0, "make up so many commuters besides the fleet, on the way back of trips")
	flags.StringVar(&f.files.ActualTraffic, "actual-traffic", "", "the times that vehicles really drive, which the services never see; a file as for --traffic")
	flags.Float64Var(&f.settings.ActualSpread, "actual-spread", 0, "the sigma of a log-normal factor, of mean 1, on the time of each drive to a stop")
	durationVar(flags, &f.settings.WarmUp, "warm-up", 0, "requests before then, counted from the first, are driven and left out of the figures")
	addBadDayFlags(flags, &f.settings.BadDay)
	flags.StringVar(&f.out, "out", "", "the folder for report.html, rides.csv, vehicles.csv and summary.json")
	flags.StringVar(&f.server.URL, "server", "", "drive this running server, in real time, instead")
	flags.StringVar(&f.server.Token, "token", "", "a dispatcher's token for --server")
	flags.Float64Var(&f.speed, "speed", 1, "with --server, make the requests come so many times faster")
	return cmd
}

func (f *replayFlags) check() error {
	if err := cmp.Or(need("map", f.roads.path), need("trips", f.files.Trips), need("out", f.out)); err != nil {
		return err
	}
	if len(f.fleets) == 0 {
		return errors.New("--vehicles is needed")
	}
	f.fleets = slices.Compact(slices.Sorted(slices.Values(f.fleets)))
	f.settings.Vehicles, f.server.Speed = slices.Max(f.fleets), f.speed
	return cmp.Or(between("vehicles", f.fleets[0], 1, maxVehicles), between("actual-spread", f.settings.ActualSpread, 0, 2),
		checkBadDay(f.settings.BadDay), f.simulationFlags.check(), f.checkServer())
}

func (f *replayFlags) checkServer() error {
	if f.server.URL == "" {
		return nil
	}
	if u, err := url.Parse(f.server.URL); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return fmt.Errorf("--server is %q, and must be like http://127.0.0.1:8080", f.server.URL)
	}
	if len(f.fleets) > 1 {
		return errors.New("--server takes one size of fleet")
	}
	return need("token", f.server.Token)
}

func (f *replayFlags) run(cmd *cobra.Command, _ []string) error {
	roads, err := mapfile.Open(f.roads.path, f.roads.options(""))
	if err != nil {
		return err
	}
	scenario, err := f.load(roads)
	if err != nil {
		return err
	}
	config, err := f.dispatch.config(roads, newLogger(cmd))
	if err != nil {
		return err
	}
	logWarnings(config.Logger, scenario)
	config.Zone = scenario.TimeZone()
	scenario.Note("Map", filepath.Base(f.roads.path))
	if f.server.URL == "" {
		scenario.Note("Time at a stop", f.dispatch.dwell.String())
		scenario.Note("Search effort", fmt.Sprint(f.dispatch.effort))
		scenario.Note("Learning from the fleet", onOrOff(f.dispatch.learn))
		scenario.Note("Aim for rides on time", fmt.Sprintf("%.4g%%", 100*f.dispatch.onTime))
		scenario.Note("Rescue", onOrOff(f.dispatch.rescue))
	}
	if f.dispatch.traffic != "" {
		scenario.Note("Road speeds", filepath.Base(f.dispatch.traffic))
	}
	if err := os.MkdirAll(f.out, 0o755); err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(200)) // a replay keeps little, and makes much garbage
	}
	var results []*simulator.Result
	for _, f.settings.Vehicles = range f.fleets {
		result, err := f.replay(cmd, config, scenario)
		if err != nil {
			return err
		}
		result.Print(cmd.OutOrStdout())
		results = append(results, result)
	}
	if err := simulator.Write(f.out, results...); err != nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), "Report:", filepath.Join(f.out, "report.html"))
	return nil
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func (f *replayFlags) replay(cmd *cobra.Command, config stack.Config, scenario *simulator.Scenario) (*simulator.Result, error) {
	progress, finish := showProgress(cmd.ErrOrStderr(), fmt.Sprintf("%d vehicles", f.settings.Vehicles), scenario.Requests())
	defer finish()
	if f.server.URL != "" {
		return simulator.Drive(cmd.Context(), f.server, scenario, f.settings, progress)
	}
	services, link, err := startSimulated(cmd.Context(), config, scenario.Start())
	if err != nil {
		return nil, err
	}
	defer services.Stop()
	return simulator.Replay(cmd.Context(), link, scenario, f.settings, progress)
}

// showProgress draws a bar on a terminal, and elsewhere writes a line for each tenth.
func showProgress(w io.Writer, what string, total int) (progress simulator.Progress, finish func()) {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(what),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		return func(requests int) { _ = bar.Set(requests) }, func() { _ = bar.Clear() }
	}
	shown := 0
	return func(requests int) {
		if tenths := 10 * requests / total; tenths > shown {
			shown = tenths
			fmt.Fprintf(w, "%s: %d%% (%d of %d requests)\n", what, 10*tenths, requests, total)
		}
	}, func() {}
}
