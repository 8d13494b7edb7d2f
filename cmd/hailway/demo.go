package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/simulator"
)

type demoFlags struct {
	simulationFlags
	tiles  tileFlags
	listen string
	open   bool
}

func demoCommand() *cobra.Command {
	var f demoFlags
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run a city with a simulated fleet, and store nothing",
		Example: `  hailway demo
  hailway demo --map city.osm.pbf --trips trips.csv --vehicles 500 --speed 5`,
		Args: cobra.NoArgs,
		RunE: action(f.check, f.run),
	}
	flags := cmd.Flags()
	f.add(flags)
	f.tiles.add(flags)
	flags.BoolVar(&f.open, "open", true, "on a terminal, open the dashboard in the browser")
	flags.IntVar(&f.settings.Vehicles, "vehicles", 120, "the size of the fleet")
	flags.IntVar(&f.settings.Tasks, "tasks", 60, "about how many tasks are made up in an hour")
	flags.IntVar(&f.settings.Commuters, "commuters", 8, "how many commuters there are besides the fleet")
	flags.StringVar(&f.listen, "listen", "", "the address for HTTP (default "+defaultListen+", or a free port if that is taken)")
	flags.Float64Var(&f.speed, "speed", 1, "run the city's clock so many times faster")
	return cmd
}

func (f *demoFlags) check() error {
	if f.files.Trips != "" && f.roads.path == "" {
		return errors.New("--trips needs the --map that they were made on")
	}
	return cmp.Or(f.simulationFlags.check(), f.tiles.check(), address("listen", f.listen))
}

func (f *demoFlags) openMap() (*mapfile.Map, error) {
	if f.roads.path == "" {
		return simulator.City()
	}
	return mapfile.Open(f.roads.path, f.roads.options(""))
}

func (f *demoFlags) run(cmd *cobra.Command, _ []string) error {
	roads, err := f.openMap()
	if err != nil {
		return err
	}
	scenario, err := f.load(roads)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", cmp.Or(f.listen, defaultListen))
	if err != nil && f.listen == "" {
		listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return err
	}
	defer listener.Close()

	config, err := f.dispatch.config(roads, newLogger(cmd))
	if err != nil {
		return err
	}
	logWarnings(config.Logger, scenario)
	config.Zone = cmp.Or(config.Zone, time.Local)
	config.Key = auth.NewKey()
	fleet := demoFleet{new(simulator.Takeovers), config.Key}
	config.Demo, config.Tiles = fleet, f.tiles.Tiles
	token, err := config.Key.Sign(events.Caller{Role: events.Admin, ID: "demo"}, demoTokenLife)
	if err != nil {
		return err
	}
	services, link, err := startSimulated(cmd.Context(), config, time.Now().Add(-simulator.WarmUp))
	if err != nil {
		return err
	}
	defer services.Stop()
	if err := addDemoPlaces(cmd.Context(), link, roads.Car().Graph(), f.settings.Seed); err != nil {
		return err
	}
	link.Takeovers = fleet.Takeovers
	running, ctx := errgroup.WithContext(cmd.Context())
	running.Go(func() error {
		return simulator.Demo(ctx, link, scenario, f.settings, f.speed, func() {
			running.Go(func() error { return serveHTTP(ctx, listener, services.Gateway, nil, config.Logger) })
			dashboard := fmt.Sprintf("http://%s/#token=%s", browsable(listener.Addr()), token)
			fmt.Fprintf(cmd.OutOrStdout(), "Hailway is running %d vehicles at http://%s\n\nThis link signs in to the dashboard:\n%s\n\nexport TOKEN=%s\n\nPress Ctrl-C to stop.\n",
				f.settings.Vehicles, listener.Addr(), dashboard, token)
			if f.open {
				openLink(cmd.OutOrStdout(), dashboard)
			}
		})
	})
	return running.Wait()
}
