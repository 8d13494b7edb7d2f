package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/hailway/hailway/internal/platform/httpd"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/gateway"
)

const defaultListen = "127.0.0.1:8080"

type serveFlags struct {
	roads    mapFlags
	dispatch dispatchFlags
	tiles    tileFlags
	cluster  clusterFlags
	monitor  monitorFlags
	access   accessFlags
	air      broadcastFlags
	keep     time.Duration
	dir      string
	listen   string
	region   string
	regions  regionsFlag
	refine   string
	openOSRM bool
}

func serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Dispatch a real fleet",
		Example: `  hailway serve --map city.osm.pbf --data ./data
  hailway serve --map city.osm.pbf --data ./data --listen :8080 --nats-listen :4222
  hailway serve --map city.osm.pbf --nats nats://nats-0:4222 --redis redis://redis:6379 --services matcher`,
		Args: cobra.NoArgs,
		RunE: action(f.check, f.run),
	}
	flags := cmd.Flags()
	f.roads.add(flags)
	f.dispatch.add(flags)
	f.tiles.add(flags)
	f.cluster.add(flags)
	f.air.add(flags)
	f.monitor.add(flags)
	f.access.add(flags)
	durationVar(flags, &f.keep, "keep", 7*24*time.Hour, "how long a ride or a task can be read after its end")
	flags.StringVar(&f.dir, "data", "", "the folder for the logs, the signing key and the prepared map")
	flags.StringVar(&f.listen, "listen", defaultListen, "the address for HTTP")
	flags.StringVar(&f.region, "region", string(events.DefaultRegion), "the name of this map and fleet in subjects")
	flags.Var(&f.regions, "regions", "the gateways of other regions, to which this one passes their requests")
	flags.BoolVar(&f.openOSRM, "open-osrm", false, "answer OSRM's route, table, nearest and match without a token")
	flags.StringVar(&f.refine, "refine", "labels", "how the tracker ranks vehicles: labels, or the slower astar of ER-CkNN")
	return cmd
}

func (f *serveFlags) check() error {
	if f.refine != "labels" && f.refine != "astar" {
		return fmt.Errorf("--refine is %q, and must be labels or astar", f.refine)
	}
	embedded := f.cluster.nats.url == ""
	if f.dir == "" && f.cluster.runs(stack.Gateway) && (embedded || f.access.keyFile == "") {
		return cmp.Or(need("map", f.roads.path), need("data", f.dir))
	}
	return cmp.Or(need("map", f.roads.path), f.cluster.check(), f.monitor.check(), between("keep", f.keep, time.Second, 10*366*24*time.Hour), f.roads.check(), f.dispatch.check(), f.tiles.check(), f.air.check(f.cluster.services),
		need("listen", f.listen), address("listen", f.listen), f.access.check(embedded), events.CheckID("--region", f.region))
}

func (f *serveFlags) run(cmd *cobra.Command, _ []string) error {
	logger := f.monitor.logger(cmd.ErrOrStderr())
	embedded := f.cluster.nats.url == ""
	started, stop, err := f.observe(cmd, logger)
	if err != nil {
		return err
	}
	defer stop()
	config, err := f.config(logger)
	if err != nil {
		return err
	}
	if config.Redis != nil {
		defer config.Redis.Close()
	}
	if embedded {
		unlock, err := stack.Lock(f.dir)
		if err != nil {
			return err
		}
		defer unlock()
	}
	var listener net.Listener
	if f.cluster.runs(stack.Gateway) {
		if listener, err = net.Listen("tcp", f.listen); err != nil {
			return err
		}
		defer listener.Close()
	}
	services, err := stack.Start(cmd.Context(), config)
	if err != nil {
		return err
	}
	defer services.Stop()
	started()
	if listener == nil {
		logger.Info("running", "services", f.cluster.services, "region", f.region)
		<-cmd.Context().Done()
		return nil
	}
	listener, url := httpd.Secure(listener, config.Ports.TLS)
	if embedded {
		if err := writeURLFile(f.dir, url, f.access.tlsCert); err != nil {
			logger.Warn("hailway backup will not find this server", "error", err)
		}
		if config.Ports.Open() {
			logger.Info("devices may connect", "url", services.Bus.URL(), "websocket", services.Bus.WebSocketURL())
		}
	}
	logger.Info("serving", "url", url, "region", f.region, "nodes", config.Map.Info().Nodes, "edges", config.Map.Info().Edges)
	return serveHTTP(cmd.Context(), listener, services.Gateway, config.Ports.Origins, logger)
}

// config opens the map and the key, and returns the services to start.
func (f *serveFlags) config(logger *slog.Logger) (config stack.Config, err error) {
	cache := ""
	if f.dir != "" {
		cache = filepath.Join(f.dir, "cache")
	}
	roads, err := mapfile.Open(f.roads.path, f.roads.options(cache))
	if err != nil {
		return config, err
	}
	if config, err = f.dispatch.config(roads, logger); err != nil {
		return config, err
	}
	if config.Zone == nil {
		config.Zone = time.Local
		warnOfFarZone(config.Zone, roads.Car().Graph(), time.Now(), logger)
	}
	config.Dir, config.Region, config.AStar = f.dir, events.Region(f.region), f.refine == "astar"
	f.air.apply(&config)
	config.OpenOSRM = f.openOSRM
	config.Tiles, config.Keep, config.Regions = f.tiles.Tiles, f.keep, f.regions
	if err := f.access.apply(&config, f.dir, f.cluster.runs(stack.Gateway), logger); err != nil {
		return config, err
	}
	return config, f.cluster.join(&config, logger)
}

// serveHTTP answers requests until ctx ends, and then finishes those under way.
func serveHTTP(ctx context.Context, listener net.Listener, g *gateway.Service, origins []string, logger *slog.Logger) error {
	server := httpd.NewServer(httpd.AllowOrigins(origins, g), logger)
	server.RegisterOnShutdown(g.EndStreams)
	ended := make(chan error, 1)
	go func() { ended <- server.Serve(listener) }()
	select {
	case err := <-ended:
		return err
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	if err := server.Shutdown(draining); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	logger.Warn("cutting off requests that did not finish in time")
	return server.Close()
}
