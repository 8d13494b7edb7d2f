// Bench measures Hailway on real data, and prints Markdown tables. Each figure of
// speed stands beside a baseline that was timed in the same run.
//
//	go run ./bench              list the experiments
//	go run ./bench NAME...      run some
//	go run ./bench all
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"slices"
)

// experiment is one thing to measure. Each file registers its own.
type experiment struct {
	about string
	run   func(ctx context.Context, l *lab) error
}

var experiments = map[string]experiment{}

func register(name, about string, run func(ctx context.Context, l *lab) error) {
	experiments[name] = experiment{about, run}
}

func main() {
	l := &lab{out: os.Stdout}
	flag.StringVar(&l.shared, "shared", cmp.Or(os.Getenv("HAILWAY_SHARED"), "../shared"), "the folder of sample data")
	flag.Usage = usage
	var names []string
	for flag.Parse(); flag.NArg() > 0; _ = flag.CommandLine.Parse(flag.Args()[1:]) { // flags may follow names; a bad one exits
		names = append(names, flag.Arg(0))
	}
	if slices.Equal(names, []string{"all"}) {
		names = slices.Sorted(maps.Keys(experiments))
	}
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return experiments[name].run == nil }) {
		usage()
		os.Exit(2)
	}
	if err := run(l, names); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(l *lab, names []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	for _, name := range names {
		fmt.Fprintf(l.out, "## %s: %s\n\n", name, experiments[name].about)
		if err := experiments[name].run(ctx, l); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func usage() {
	fmt.Fprintln(os.Stderr, "usage: go run ./bench all | NAME... [FLAGS]")
	for _, name := range slices.Sorted(maps.Keys(experiments)) {
		fmt.Fprintf(os.Stderr, "  %-12s %s\n", name, experiments[name].about)
	}
	flag.PrintDefaults()
}
