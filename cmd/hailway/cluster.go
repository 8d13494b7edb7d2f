package main

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/stack"
)

// natsFlags say how to reach a NATS that runs elsewhere.
type natsFlags struct{ url, creds, ca string }

func (f *natsFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.url, "nats", "", "use these NATS servers, with JetStream, instead of the embedded one")
	flags.StringVar(&f.creds, "nats-creds", "", "a credentials file for --nats; a user and a password go in the URL")
	flags.StringVar(&f.ca, "nats-ca", "", "the certificate authority of --nats, if the system does not know it")
}

func (f *natsFlags) options() (opts []nats.Option) {
	if f.creds != "" {
		opts = append(opts, nats.UserCredentials(f.creds))
	}
	if f.ca != "" {
		opts = append(opts, nats.RootCAs(f.ca))
	}
	return opts
}

var serviceNames = append(slices.Clone(stack.Services), stack.Broadcast)

// clusterFlags say which part of a cluster a process is.
type clusterFlags struct {
	nats     natsFlags
	redis    string
	services []string
}

func (f *clusterFlags) add(flags *pflag.FlagSet) {
	f.nats.add(flags)
	flags.StringVar(&f.redis, "redis", "", "keep last positions and rate limits here: redis://, redis+sentinel:// or redis+cluster://")
	flags.StringSliceVar(&f.services, "services", nil, "with --nats, run only these of "+strings.Join(serviceNames, ", "))
}

func (f *clusterFlags) check() error {
	for _, name := range f.services {
		if !slices.Contains(serviceNames, name) {
			return fmt.Errorf("--services has %q, which is none of %s", name, strings.Join(serviceNames, ", "))
		}
	}
	if f.nats.url == "" && slices.ContainsFunc(stack.Services, func(name string) bool { return !f.runs(name) }) {
		return errors.New("--services needs --nats, on which the others run")
	}
	return nil
}

func (f *clusterFlags) runs(service string) bool {
	return len(f.services) == 0 || slices.Contains(f.services, service)
}

// join completes a config. The caller closes its Redis, if it has one.
func (f *clusterFlags) join(config *stack.Config, logger *slog.Logger) (err error) {
	config.NATS, config.NATSOptions, config.Services = f.nats.url, f.nats.options(), f.services
	if f.redis != "" {
		config.Redis, err = stack.OpenRedis(f.redis, logger)
	}
	return err
}
