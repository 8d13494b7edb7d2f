package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/simulator"
)

type calibrateFlags struct {
	simulationFlags
	options simulator.CalibrationOptions
	out     string
}

func calibrateCommand() *cobra.Command {
	var f calibrateFlags
	cmd := &cobra.Command{
		Use:   "calibrate",
		Short: "Learn road speeds from recorded trips or GPS tracks, and write a traffic file",
		Example: `  hailway map calibrate --map city.osm.pbf --trips trips.csv --from 08:00 --to 10:00 --out morning.csv
  hailway map calibrate --map city.osm.pbf --tracks fixes.csv --timezone Europe/Lisbon --out hourly.csv
  hailway serve --map city.osm.pbf --data data --traffic morning.csv`,
		Args: cobra.NoArgs,
		RunE: action(f.check, f.run),
	}
	// Trips are named and read as for a replay, so these flags are the replay's own.
	shared := new(cobra.Command).Flags()
	f.add(shared)
	flags := cmd.Flags()
	for _, name := range []string{"map", "trips", "zones", "from", "to", "columns", "date-order", "decimal", "timezone", "seed"} {
		flags.AddFlag(shared.Lookup(name))
	}
	flags.StringVar(&f.out, "out", "", "the traffic file to write, for --traffic")
	flags.StringVar(&f.options.Tracks, "tracks", "", "GPS tracks, as a table of id, time, lon and lat, or with a polyline in each row")
	flags.BoolVar(&f.options.Hourly, "hourly", false, "learn each hour's speeds, and write a file by the hour; the default with --tracks or --timezone")
	flags.Float64Var(&f.options.Holdout, "holdout", 0.2, "the share of trips and tracks held out to measure the error; the file is then learnt from all")
	return cmd
}

func (f *calibrateFlags) check() error {
	return cmp.Or(need("map", f.roads.path), need("trips or --tracks", f.files.Trips+f.options.Tracks), need("out", f.out),
		f.roads.check(), between("holdout", f.options.Holdout, 0, 0.99), f.checkOut())
}

func (f *calibrateFlags) checkOut() error {
	out, err := os.Stat(f.out)
	if err == nil && out.IsDir() {
		return fmt.Errorf("--out is the folder %s, and must name a file", f.out)
	}
	for _, path := range []string{f.files.Trips, f.options.Tracks, f.files.Zones, f.roads.path} {
		if in, err := os.Stat(path); err == nil && os.SameFile(in, out) {
			return fmt.Errorf("--out would replace %s, which is read; name another file", path)
		}
	}
	return nil
}

func (f *calibrateFlags) run(cmd *cobra.Command, _ []string) error {
	roads, err := mapfile.Open(f.roads.path, f.roads.options(""))
	if err != nil {
		return err
	}
	scenario, err := f.load(roads)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(f.out), 0o755); err != nil {
		return err
	}
	f.options.Seed = f.settings.Seed
	if !cmd.Flags().Changed("hourly") {
		// A command line that an earlier version took still writes OSRM's form.
		f.options.Hourly = f.options.Tracks != "" || cmd.Flags().Changed("timezone")
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "Fitting the roads")
	calibration, err := simulator.CalibrateWith(cmd.Context(), scenario, f.options)
	if err != nil {
		return err
	}
	if err := calibration.Write(f.out); err != nil {
		return err
	}
	calibration.Print(cmd.OutOrStdout())
	fmt.Fprintln(cmd.OutOrStdout(), "Traffic file:", f.out)
	return nil
}
