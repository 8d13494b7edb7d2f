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
	holdout float64
	out     string
}

func calibrateCommand() *cobra.Command {
	var f calibrateFlags
	cmd := &cobra.Command{
		Use:   "calibrate",
		Short: "Learn road speeds from how long recorded trips took, and write a traffic file",
		Example: `  hailway map calibrate --map city.osm.pbf --trips trips.csv --from 08:00 --to 10:00 --out morning.csv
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
	flags.Float64Var(&f.holdout, "holdout", 0.2, "the share of trips held out to measure the error; the file is then learnt from all")
	return cmd
}

func (f *calibrateFlags) check() error {
	return cmp.Or(need("map", f.roads.path), need("trips", f.files.Trips), need("out", f.out),
		f.roads.check(), between("holdout", f.holdout, 0, 0.99), f.checkOut())
}

func (f *calibrateFlags) checkOut() error {
	out, err := os.Stat(f.out)
	if err == nil && out.IsDir() {
		return fmt.Errorf("--out is the folder %s, and must name a file", f.out)
	}
	for _, path := range []string{f.files.Trips, f.files.Zones, f.roads.path} {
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
	fmt.Fprintf(cmd.ErrOrStderr(), "Fitting the roads to %d trips\n", scenario.Requests())
	calibration, err := simulator.Calibrate(cmd.Context(), scenario, f.holdout, f.settings.Seed)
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
