package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// readEnvironment gives each flag that the command line lacks the value of HAILWAY_<FLAG>.
func readEnvironment(cmd *cobra.Command) (err error) {
	flags := cmd.Flags()
	flags.VisitAll(func(f *pflag.Flag) {
		name := "HAILWAY_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		value := os.Getenv(name)
		if value == "" || f.Changed || f.Name == "help" || f.Name == "version" {
			return
		}
		if bad := flags.Set(f.Name, value); bad != nil {
			err = cmp.Or(err, fmt.Errorf("%s: %w", name, bad))
		}
	})
	return err
}

// duration is a flag that takes "5m", or a bare number of seconds.
type duration time.Duration

func durationVar(flags *pflag.FlagSet, d *time.Duration, name string, value time.Duration, usage string) {
	*d = value
	flags.Var((*duration)(d), name, usage)
}

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if seconds, notBare := strconv.ParseFloat(text, 64); notBare == nil && math.Abs(seconds) < 1e9 {
		value, err = time.Duration(seconds*float64(time.Second)), nil
	}
	if err != nil || value < 0 {
		return errors.New("it must be like 5m, 1h30m or a number of seconds, and not negative")
	}
	*d = duration(value.Round(time.Millisecond))
	return nil
}

func (d *duration) String() string {
	text := time.Duration(*d).String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	return strings.Replace(text, "h0m", "h", 1)
}

func (*duration) Type() string { return "duration" }

func need(name, value string) error {
	if value == "" {
		return fmt.Errorf("--%s is needed", name)
	}
	return nil
}

func between[T int | float64 | time.Duration](name string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("--%s is %v, and must be from %v to %v", name, value, least, most)
}

// address checks a flag that may hold an address to listen on.
func address(name, value string) error {
	if _, _, err := net.SplitHostPort(value); value != "" && err != nil {
		return fmt.Errorf("--%s is %q, and must be like 127.0.0.1:8080, or :8080 for all interfaces", name, value)
	}
	return nil
}

func newLogger(cmd *cobra.Command) *slog.Logger {
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
}
