package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/callout"
	"github.com/hailway/hailway/internal/platform/httpd"
	"github.com/hailway/hailway/internal/platform/ratelimit"
	"github.com/hailway/hailway/internal/stack"
)

// accessFlags say who may reach a server, and how.
type accessFlags struct {
	keyFile         string
	tlsCert, tlsKey string
	ports           bus.Ports
	rate            ratelimit.Rate
	callout         bool
	accounts        callout.Accounts
}

func (f *accessFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.keyFile, "key-file", "", keyFileUsage)
	flags.StringVar(&f.tlsCert, "tls-cert", "", "serve HTTP and the embedded NATS over TLS, with the certificate in this PEM file")
	flags.StringVar(&f.tlsKey, "tls-key", "", "the private key of --tls-cert")
	flags.StringSliceVar(&f.ports.Origins, "origins", nil, "other origins whose pages may use HTTP and the WebSocket, as https://app.example.org, or *")
	flags.IntVar(&f.rate.PerSecond, "rate-limit", 50, "requests a second for each rider's and driver's token; 0 for no limit")
	flags.IntVar(&f.rate.Burst, "rate-burst", 300, "how many requests such a token may make at once")
	flags.StringVar(&f.ports.TCP, "nats-listen", "", "open the embedded NATS to devices on this address")
	flags.StringVar(&f.ports.WebSocket, "nats-ws-listen", "", "open the embedded NATS to devices by WebSocket on this address")
	flags.BoolVar(&f.callout, "nats-callout", false, "have the gateway log devices in to --nats, whose auth_callout names what 'hailway key issuer' prints")
	flags.StringVar(&f.accounts.Services, "nats-account", "", "for --nats-callout, the account of the services, if the servers have accounts")
	flags.StringVar(&f.accounts.System, "nats-system-account", "", "for --nats-callout, the system_account of the servers, if they name one")
}

func (f *accessFlags) check(embedded bool) error {
	switch {
	case !embedded && f.ports.Open():
		return errors.New("--nats-listen and --nats-ws-listen open the embedded NATS; with --nats, devices connect to those servers")
	case embedded && f.callout:
		return errors.New("--nats-callout needs --nats; the embedded NATS is opened to devices by --nats-listen")
	case (f.tlsCert == "") != (f.tlsKey == ""):
		return errors.New("--tls-cert and --tls-key go together")
	}
	for _, origin := range f.ports.Origins {
		if err := httpd.CheckOrigin(origin); err != nil {
			return fmt.Errorf("--origins: %w", err)
		}
	}
	return cmp.Or(address("nats-listen", f.ports.TCP), address("nats-ws-listen", f.ports.WebSocket),
		between("rate-limit", f.rate.PerSecond, 0, 100_000), between("rate-burst", f.rate.Burst, 1, 1_000_000))
}

// apply completes a config. Only a gateway needs the key and the certificate.
func (f *accessFlags) apply(config *stack.Config, dir string, isGateway bool, logger *slog.Logger) (err error) {
	config.Ports, config.Rate = f.ports, f.rate
	if !isGateway {
		return nil
	}
	if f.callout {
		config.Callout = &f.accounts
	}
	if f.tlsCert != "" {
		if config.Ports.TLS, err = httpd.LoadTLS(f.tlsCert, f.tlsKey, logger); err != nil {
			return err
		}
	}
	config.Key, err = keyFlags{dir: dir, file: f.keyFile}.open()
	return err
}
