package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// mapFlags say which map to use, and how to read tables.
type mapFlags struct {
	path    string
	labelMB int
	tables  table.Options
}

func (f *mapFlags) add(flags *pflag.FlagSet) {
	f.addPath(flags)
	flags.IntVar(&f.labelMB, "label-mb", roadindex.DefaultLabelBytes>>20, "memory for labels; with less, queries are slower and as exact")
	f.addTables(flags)
}

func (f *mapFlags) addPath(flags *pflag.FlagSet) {
	flags.StringVar(&f.path, "map", "", "OSM PBF or XML, GraphML, a DIMACS .gr, or a folder with nodes.csv and edges.csv")
}

func (f *mapFlags) addTables(flags *pflag.FlagSet) {
	flags.StringVar(&f.tables.Columns, "columns", "", "columns that are not found by name, as in pickup_time=Start,pickup_lon=X1")
	flags.StringVar(&f.tables.Decimal, "decimal", "", "point or comma, for a table whose numbers leave that open")
}

func (f *mapFlags) check() error {
	return cmp.Or(between("label-mb", f.labelMB, 0, 1<<20), f.tables.Validate())
}

func (f *mapFlags) options(cacheDir string) mapfile.Options {
	return mapfile.Options{
		CacheDir: cacheDir, LabelBytes: cmp.Or(int64(f.labelMB)<<20, -1),
		Columns: f.tables.Columns, Decimal: f.tables.Decimal,
	}
}

func mapCommand() *cobra.Command {
	var f mapFlags
	var asJSON bool
	info := &cobra.Command{
		Use:     "info MAP",
		Short:   "Show a map's size and extent, and what cars leave out of it",
		Example: "  hailway map info manhattan.osm.pbf",
		Args:    cobra.ExactArgs(1),
		RunE: action(f.check, func(cmd *cobra.Command, args []string) error {
			_, info, err := mapfile.Read(args[0], f.options(""))
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(info)
			}
			printInfo(cmd.OutOrStdout(), info)
			return nil
		}),
	}
	info.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	f.addTables(info.Flags())
	return group("map", "Look into a map, or calibrate its speeds", info, calibrateCommand())
}

func printInfo(w io.Writer, info mapfile.Info) {
	e := info.Extent
	fmt.Fprintf(w, "format        %s\n", info.Format)
	fmt.Fprintf(w, "nodes         %d\n", info.Nodes)
	fmt.Fprintf(w, "edges         %d (%d on the main network, %d with no stopping)\n", info.Edges, info.MainEdges, info.NoStoppingEdges)
	fmt.Fprintf(w, "roads         %.1f km\n", info.Kilometers)
	fmt.Fprintf(w, "restrictions  %d\n", info.Restrictions)
	fmt.Fprintf(w, "extent        %.6f,%.6f to %.6f,%.6f\n", e.West, e.South, e.East, e.North)
	if len(info.LeftOut) == 0 {
		fmt.Fprintln(w, "left out      nothing")
		return
	}
	fmt.Fprintln(w, "left out")
	for _, out := range info.LeftOut {
		fmt.Fprintf(w, "  %9d %s: %s\n", out.Count, out.What, out.Reason)
	}
}
