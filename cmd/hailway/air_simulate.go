package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

type airSimulateFlags struct {
	roads         mapFlags
	method, pairs string
	regions       int
	loss          float64
	seed          uint64
	client        air.Client
}

func airSimulateCommand() *cobra.Command {
	var f airSimulateFlags
	cmd := &cobra.Command{
		Use:     "simulate",
		Short:   "Route pairs of nodes on a simulated channel, and print as CSV what each costs a device",
		Example: "  hailway air simulate --map city.osm.pbf --method nr --pairs pairs.csv --loss 0.05",
		Args:    cobra.NoArgs,
		RunE:    action(f.check, f.run),
	}
	flags := cmd.Flags()
	f.roads.addPath(flags)
	f.roads.addTables(flags)
	flags.StringVar(&f.method, "method", string(air.NextRegion), "nr (Next Region) or eb (Elliptic Boundary)")
	flags.StringVar(&f.pairs, "pairs", "", "a CSV with the columns from and to, which hold ids of the map's nodes")
	flags.IntVar(&f.regions, "regions", 0, regionsUsage)
	flags.Float64Var(&f.loss, "loss", 0, "the share of packets that are lost, from 0 to 0.99")
	flags.Uint64Var(&f.seed, "seed", 1, "decides the moments of tuning in, and which packets are lost")
	addClientFlags(flags, &f.client)
	return cmd
}

func (f *airSimulateFlags) check() error {
	return cmp.Or(need("map", f.roads.path), need("pairs", f.pairs), f.roads.check(),
		checkMethod("method", f.method), checkRegions("regions", f.regions), between("loss", f.loss, 0, 0.99))
}

func (f *airSimulateFlags) run(cmd *cobra.Command, _ []string) error {
	file, err := table.Open(f.pairs, pairsSchema, f.roads.tables)
	if err != nil {
		return err
	}
	defer file.Close()
	roads, err := mapfile.Open(f.roads.path, f.roads.options(""))
	if err != nil {
		return err
	}
	g := roads.Car().Graph()
	pairs, err := readPairs(file, g)
	if err != nil {
		return err
	}
	cycle, err := air.Build(cmd.Context(), roads.Car().Weights(), air.Options{Method: air.Method(f.method), Regions: f.regions})
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "the cycle has %d packets of %d bytes, in %d regions\n", cycle.Len(), air.PacketBytes, cycle.Regions())

	out, seeds := csv.NewWriter(cmd.OutOrStdout()), rand.NewPCG(f.seed, 0)
	defer out.Flush()
	_ = out.Write([]string{"from", "to", "seconds", "packets_received", "packets_waited", "peak_bytes"}) // Error tells
	for _, pair := range pairs {
		radio := air.NewSimulator(cycle, f.loss, seeds.Uint64())
		f.client.Channel = radio
		route, err := f.client.RouteNodes(cmd.Context(), g, pair[0], pair[1])
		seconds := ""
		if err == nil {
			seconds = strconv.FormatFloat(route.Time.Seconds(), 'f', -1, 64)
		} else if !errors.Is(err, roadindex.ErrNoWay) {
			return err
		}
		_ = out.Write([]string{pair[0], pair[1], seconds, strconv.Itoa(radio.Received()), strconv.Itoa(radio.Waited()), strconv.Itoa(route.PeakBytes)})
	}
	out.Flush()
	return out.Error()
}

var pairsSchema = table.Schema{Headerless: true, Fields: []table.Field{
	{Name: "from", Aliases: []string{"source", "start", "origin"}},
	{Name: "to", Aliases: []string{"target", "end", "destination"}},
}}

// readPairs returns the ids in each row, all of which are of nodes of the map.
func readPairs(t *table.Reader, g *roadindex.Graph) (pairs [][2]string, err error) {
	for t.Next() {
		if err := t.Broken(); err != nil {
			return nil, err
		}
		var pair [2]string
		for i, field := range pairsSchema.Fields {
			pair[i] = t.Text(t.Column(field.Name))
			if _, err := g.NodePlace(pair[i]); err != nil {
				return nil, t.Errorf("%s: %w", field.Name, err)
			}
		}
		pairs = append(pairs, pair)
	}
	return pairs, t.Err()
}
