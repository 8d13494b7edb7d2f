// Package export gives a process's telemetry somewhere to go: a page for Prometheus, and an
// OTLP collector over HTTP if one is named. It connects to nothing else.
package export

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"time"

	"github.com/google/uuid"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/exporters/otlp/otlpmetric/otlpmetrichttp"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

// flushTimeout is how long a collector that is away may hold up the end of a process.
const flushTimeout = 3 * time.Second

// Config says whose telemetry it is, and where it goes. The SDK also heeds its OTEL_ variables.
type Config struct {
	// Endpoint is a collector's base URL. Without one, OTEL_EXPORTER_OTLP_ENDPOINT and its
	// forms for one signal count; and without those nothing is sent.
	Endpoint string
	Service  string
	Version  string
	Region   events.Region
	Logger   *slog.Logger
}

// CheckEndpoint returns an error unless a collector's URL is empty or usable. It does not repeat the URL.
func CheckEndpoint(endpoint string) error {
	u, err := url.Parse(endpoint)
	if endpoint != "" && (err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "") {
		return errors.New("it must be like http://collector:4318")
	}
	if u.User != nil {
		return errors.New("it may hold no password; set OTEL_EXPORTER_OTLP_HEADERS instead")
	}
	return nil
}

// Start returns the observer of a process. stop sends what has not been sent.
func Start(ctx context.Context, config Config) (o *telemetry.Observer, stop func(), err error) {
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { config.Logger.Warn("OpenTelemetry", "error", err) }))
	process, err := resource.New(ctx, resource.WithAttributes(
		attribute.String("service.name", config.Service), attribute.String("service.version", config.Version),
		attribute.String("service.instance.id", uuid.NewString()), attribute.String("hailway.region", string(config.Region)),
	), resource.WithTelemetrySDK(), resource.WithFromEnv())
	if err != nil {
		return nil, nil, fmt.Errorf("OTEL_RESOURCE_ATTRIBUTES: %w", err)
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	meters, err := config.meters(ctx, process, registry)
	if err != nil {
		return nil, nil, fmt.Errorf("exporting metrics: %w", err)
	}
	shutdowns := []func(context.Context) error{meters.Shutdown}
	stop = func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), flushTimeout)
		defer cancel()
		for _, shutdown := range shutdowns {
			if err := shutdown(ctx); err != nil {
				config.Logger.Warn("the last telemetry was not sent", "error", err)
			}
		}
	}
	var traces trace.TracerProvider
	if config.sends("TRACES") {
		provider, err := config.traces(ctx, process)
		if err != nil {
			stop()
			return nil, nil, fmt.Errorf("exporting traces: %w", err)
		}
		traces, shutdowns = provider, append(shutdowns, provider.Shutdown)
	}
	if o, err = telemetry.New(traces, meters, promhttp.HandlerFor(registry, promhttp.HandlerOpts{})); err != nil {
		stop()
	}
	return o, stop, err
}

// sends reports whether a signal, TRACES or METRICS, has been given a collector and not turned off.
func (c Config) sends(signal string) bool {
	named := c.Endpoint != "" || os.Getenv("OTEL_EXPORTER_OTLP_ENDPOINT") != "" || os.Getenv("OTEL_EXPORTER_OTLP_"+signal+"_ENDPOINT") != ""
	return named && os.Getenv("OTEL_"+signal+"_EXPORTER") != "none" && os.Getenv("OTEL_SDK_DISABLED") != "true"
}

func (c Config) meters(ctx context.Context, process *resource.Resource, registry *prometheus.Registry) (*sdkmetric.MeterProvider, error) {
	page, err := otelprometheus.New(otelprometheus.WithRegisterer(registry), otelprometheus.WithoutScopeInfo(),
		otelprometheus.WithResourceAsConstantLabels(attribute.NewAllowKeysFilter("hailway.region")))
	if err != nil {
		return nil, err
	}
	options := []sdkmetric.Option{sdkmetric.WithResource(process), sdkmetric.WithReader(page)}
	if c.sends("METRICS") {
		exporter, err := otlpmetrichttp.New(ctx, at(c.Endpoint, "v1/metrics", otlpmetrichttp.WithEndpointURL)...)
		if err != nil {
			return nil, err
		}
		options = append(options, sdkmetric.WithReader(sdkmetric.NewPeriodicReader(exporter)))
	}
	return sdkmetric.NewMeterProvider(options...), nil
}

// traces queues spans up to a bound, and drops the rest: a slow collector slows no request.
func (c Config) traces(ctx context.Context, process *resource.Resource) (*sdktrace.TracerProvider, error) {
	exporter, err := otlptracehttp.New(ctx, at(c.Endpoint, "v1/traces", otlptracehttp.WithEndpointURL)...)
	if err != nil {
		return nil, err
	}
	return sdktrace.NewTracerProvider(sdktrace.WithResource(process), sdktrace.WithBatcher(exporter)), nil
}

// at returns the options that send to a path under an endpoint, which are none if that is left to the environment.
func at[O any](endpoint, path string, option func(string) O) []O {
	if endpoint == "" {
		return nil
	}
	full, _ := url.JoinPath(endpoint, path) // it has been checked
	return []O{option(full)}
}
