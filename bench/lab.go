package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// dimacsNY is the map of most experiments.
const dimacsNY = "maps/dimacs/USA-road-t.NY.gr.gz"

// lab is what experiments share: the data, the stopwatch and the output.
type lab struct {
	shared string
	out    io.Writer
}

// data returns the path of a sample file.
func (l *lab) data(name string) string {
	return filepath.Join(l.shared, "data", filepath.FromSlash(name))
}

// index reads and prepares a map, and fills its labels.
func (l *lab) index(ctx context.Context, name string) (*roadindex.Index, error) {
	m, err := mapfile.Open(l.data(name), mapfile.Options{})
	if err != nil {
		return nil, err
	}
	return m.Car(), m.Car().Weights().FillLabels(ctx)
}

// table begins a table. A blank line, from end, closes it.
func (l *lab) table(title string, columns ...string) {
	fmt.Fprintf(l.out, "%s\n\n| %s |\n|%s\n", title, strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

// row prints a row. Durations and floats are rounded to three digits.
func (l *lab) row(cells ...any) {
	for _, cell := range cells {
		switch c := cell.(type) {
		case time.Duration:
			cell = roundDuration(c)
		case float64:
			cell = threeDigits(c)
		}
		fmt.Fprintf(l.out, "| %v ", cell)
	}
	fmt.Fprintln(l.out, "|")
}

func (l *lab) end() { fmt.Fprintln(l.out) }

// each calls f for 0 to n-1, and returns the mean time of a call.
func each(n int, f func(i int)) time.Duration {
	start := time.Now()
	for i := range n {
		f(i)
	}
	return time.Since(start) / time.Duration(n)
}

// faster says how many times faster than a baseline something is.
func faster(baseline, ours time.Duration) string {
	return threeDigits(float64(baseline)/float64(max(ours, 1))) + "x"
}

// liveBytes returns the size of the heap after a collection.
func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func megabytes(bytes int64) string { return threeDigits(float64(bytes)/1e6) + " MB" }

func threeDigits(x float64) string {
	if x >= 100 || x <= -100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

func roundDuration(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
