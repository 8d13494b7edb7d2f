package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/hailway/hailway/internal/auth"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/gateway"
)

const defaultListen = "127.0.0.1:8080"

type serveFlags struct {
	roads      mapFlags
	dispatch   dispatchFlags
	tiles      tileFlags
	dir        string
	listen     string
	region     string
	natsListen string
	refine     string
}

func serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Dispatch a real fleet",
		Example: `  hailway serve --map city.osm.pbf --data ./data
  hailway serve --map city.osm.pbf --data ./data --listen :8080 --nats-listen :4222`,
		Args: cobra.NoArgs,
		RunE: action(f.check, f.run),
	}
	flags := cmd.Flags()
	f.roads.add(flags)
	f.dispatch.add(flags)
	f.tiles.add(flags)
	flags.StringVar(&f.dir, "data", "", "the folder for the logs, the signing key and the prepared map")
	flags.StringVar(&f.listen, "listen", defaultListen, "the address for HTTP")
	flags.StringVar(&f.region, "region", string(events.DefaultRegion), "the name of this map and fleet in subjects")
	flags.StringVar(&f.natsListen, "nats-listen", "", "open the embedded NATS to devices on this address")
	flags.StringVar(&f.refine, "refine", "labels", "how the tracker ranks vehicles: labels, or the slower astar of ER-CkNN")
	return cmd
}

func (f *serveFlags) check() error {
	if f.refine != "labels" && f.refine != "astar" {
		return fmt.Errorf("--refine is %q, and must be labels or astar", f.refine)
	}
	return cmp.Or(need("map", f.roads.path), need("data", f.dir), f.roads.check(), f.dispatch.check(), f.tiles.check(),
		need("listen", f.listen), address("listen", f.listen), address("nats-listen", f.natsListen), events.CheckID("--region", f.region))
}

func (f *serveFlags) run(cmd *cobra.Command, _ []string) error {
	logger := newLogger(cmd)
	roads, err := mapfile.Open(f.roads.path, f.roads.options(filepath.Join(f.dir, "cache")))
	if err != nil {
		return err
	}
	config, err := f.dispatch.config(roads, logger)
	if err != nil {
		return err
	}
	config.Dir, config.Region, config.NATSListen, config.AStar = f.dir, events.Region(f.region), f.natsListen, f.refine == "astar"
	config.Tiles = f.tiles.Tiles
	if config.Key, err = auth.OpenKey(f.dir); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", f.listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	services, err := stack.Start(cmd.Context(), config)
	if err != nil {
		return err
	}
	defer services.Stop()
	if url := services.Bus.URL(); url != "" {
		logger.Info("devices may connect", "url", url)
	}
	logger.Info("serving", "url", "http://"+listener.Addr().String(), "region", f.region, "nodes", roads.Info().Nodes, "edges", roads.Info().Edges)
	return serveHTTP(cmd.Context(), listener, services.Gateway, logger)
}

// serveHTTP answers requests until ctx ends, and then finishes those under way.
func serveHTTP(ctx context.Context, listener net.Listener, g *gateway.Service, logger *slog.Logger) error {
	server := &http.Server{
		Handler: g, ErrorLog: slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 2 * time.Minute, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 256 << 10,
	}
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
