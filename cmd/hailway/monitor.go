package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/internal/platform/telemetry/export"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/events"
)

// monitorFlags say how a server shows what it does.
type monitorFlags struct {
	listen, otlp        string
	logFormat, logLevel string
}

var logLevels = map[string]slog.Level{"debug": slog.LevelDebug, "info": slog.LevelInfo, "warn": slog.LevelWarn, "error": slog.LevelError}

func (f *monitorFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.listen, "monitor-listen", "", "a private address for /metrics, /healthz and /readyz, which asks for no token")
	flags.StringVar(&f.otlp, "otlp-endpoint", "", "send traces and metrics to this OpenTelemetry collector, as http://HOST:4318")
	flags.StringVar(&f.logFormat, "log-format", "text", "text or json")
	flags.StringVar(&f.logLevel, "log-level", "info", "debug, info, warn or error")
}

func (f *monitorFlags) check() error {
	if f.logFormat != "text" && f.logFormat != "json" {
		return fmt.Errorf("--log-format is %q, and must be text or json", f.logFormat)
	}
	if _, ok := logLevels[f.logLevel]; !ok {
		return fmt.Errorf("--log-level is %q, and must be debug, info, warn or error", f.logLevel)
	}
	if err := export.CheckEndpoint(f.otlp); err != nil {
		return fmt.Errorf("--otlp-endpoint: %w", err)
	}
	return address("monitor-listen", f.listen)
}

func (f *monitorFlags) logger(out io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: logLevels[f.logLevel]}
	if f.logFormat == "json" {
		return slog.New(telemetry.WithTraceIDs(slog.NewJSONHandler(out, options)))
	}
	return slog.New(telemetry.WithTraceIDs(slog.NewTextHandler(out, options)))
}

// observe puts an observer into the context of a command, and opens the port for monitoring. That comes
// before the map is read, so that a slow start is seen to be alive. The process is unready until started is called.
func (f *serveFlags) observe(cmd *cobra.Command, logger *slog.Logger) (started, stop func(), err error) {
	ctx := cmd.Context()
	observer, flush, err := export.Start(ctx, export.Config{
		Endpoint: f.monitor.otlp, Service: strings.Join(append([]string{"hailway"}, f.cluster.services...), "-"),
		Version: version(), Region: events.Region(f.region), Logger: logger,
	})
	if err != nil {
		return nil, nil, err
	}
	cmd.SetContext(telemetry.With(ctx, observer))
	started = observer.Require(func(context.Context) error { return errors.New("the process is starting") })
	observer.Require(func(context.Context) error {
		if ctx.Err() != nil {
			return errors.New("the process is stopping")
		}
		return nil
	})
	listen := f.monitor.listen
	if !f.cluster.runs(stack.Gateway) && cmd.Flags().Changed("listen") { // it has no other use for the address
		listen = cmp.Or(listen, f.listen)
	}
	if listen == "" {
		return started, flush, nil
	}
	listener, err := net.Listen("tcp", listen)
	if err != nil {
		flush()
		return nil, nil, err
	}
	server := &http.Server{Handler: observer.Monitor(), ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute}
	go func() { _ = server.Serve(listener) }() // until it is closed
	logger.Info("monitoring", "address", listener.Addr().String())
	return started, func() {
		flush()
		_ = server.Close()
	}, nil
}
