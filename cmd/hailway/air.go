package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/services/broadcast"
)

func airCommand() *cobra.Command {
	return group("air", "Find routes as a device does, from a broadcast of the roads", airRouteCommand(), airSimulateCommand())
}

// broadcastFlags say what a server puts on the air.
type broadcastFlags struct {
	method        string
	regions, rate int
}

func (f *broadcastFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.method, "air", "", "broadcast the roads on NATS, for devices to route themselves: nr or eb")
	flags.IntVar(&f.rate, "air-rate", broadcast.DefaultRate, "the most packets of 128 bytes to broadcast in a second")
	flags.IntVar(&f.regions, "air-regions", 0, regionsUsage)
}

func (f *broadcastFlags) check(services []string) error {
	if f.method != "" {
		return cmp.Or(checkMethod("air", f.method), checkRegions("air-regions", f.regions), between("air-rate", f.rate, 1, 1_000_000))
	}
	if slices.Contains(services, stack.Broadcast) {
		return errors.New("--services broadcast needs --air nr or --air eb")
	}
	return nil
}

func (f *broadcastFlags) apply(config *stack.Config) {
	config.Air, config.AirRate = air.Options{Method: air.Method(f.method), Regions: f.regions}, f.rate
}

const regionsUsage = "how many regions to cut the map into, a power of two (by the map's size unless given)"

func checkMethod(name, value string) error {
	if method := air.Method(value); method != air.NextRegion && method != air.EllipticBoundary {
		return fmt.Errorf("--%s is %q, and must be nr (Next Region) or eb (Elliptic Boundary)", name, value)
	}
	return nil
}

func checkRegions(name string, value int) error {
	if err := (air.Options{Regions: value}).Check(); err != nil {
		return fmt.Errorf("--%s: %w", name, err)
	}
	return nil
}

// addClientFlags adds the flags that say how a device listens.
func addClientFlags(flags *pflag.FlagSet, client *air.Client) {
	flags.BoolVar(&client.MemoryBound, "memory-bound", false, "fold each region into the paths across it: less memory, more computing")
	flags.BoolVar(&client.Private, "private", false, "listen to every region, so that the broker learns nothing of the journey")
}
