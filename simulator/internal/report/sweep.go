package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/hailway/hailway/simulator/internal/outcome"
)

// Folder returns the name of the folder of a sweep in which its page expects the run with a fleet.
func Folder(vehicles int) string { return fmt.Sprintf("vehicles-%d", vehicles) }

// sweepPage is what the page of a sweep shows.
type sweepPage struct {
	When              string
	Settings          []outcome.Setting
	Fleets            []fleetRow
	Smallest, Largest fleetRow

	Service, OnTime, Times, Distance, Occupancy, Empty figure
}

type fleetRow struct {
	outcome.Summary
	Folder string
	// Gain is how many more rides each added vehicle served, since the row before.
	Gain string
}

// WriteSweep writes the page that compares two or more runs of the same trips, given from the
// smallest fleet to the largest.
func WriteSweep(w io.Writer, runs []*outcome.Run) error {
	var p sweepPage
	var sizes []float64
	var names []string
	for i, run := range runs {
		row := fleetRow{Summary: run.Summary(), Folder: Folder(run.Vehicles), Gain: "–"}
		if i > 0 {
			row.Gain = fmt.Sprintf("%+.1f", share(row.Served-p.Fleets[i-1].Served, row.Vehicles-p.Fleets[i-1].Vehicles))
		}
		p.Fleets, sizes, names = append(p.Fleets, row), append(sizes, float64(run.Vehicles)), append(names, count(run.Vehicles))
	}
	p.When, p.Smallest, p.Largest = when(runs[0]), p.Fleets[0], p.Fleets[len(runs)-1]
	p.Settings = settings(strings.Join(names, " · "), runs[0])
	p.plot(sizes)
	return pages.ExecuteTemplate(w, "sweep.html", p)
}

func (p *sweepPage) plot(sizes []float64) {
	column := func(name string, c paint, of func(outcome.Summary) float64) series {
		s := series{Name: name, Paint: c}
		for _, row := range p.Fleets {
			s.values = append(s.values, of(row.Summary))
		}
		return s
	}
	meanMinutes := func(s outcome.Summary, seconds float64) float64 {
		if s.Served == 0 {
			return nothing
		}
		return seconds / 60
	}
	x, closeUp := fleetAxis(sizes), percents
	closeUp.floating = true
	p.Service = figure{Title: "Service", Note: "The share served. Where direct time lies lower, long trips were turned away."}.lines(x, closeUp, sizes,
		column("Requests", navy, func(s outcome.Summary) float64 { return 100 * s.ServedShare }),
		column("Direct time", sky, func(s outcome.Summary) float64 { return 100 * s.DirectTimeShare }))
	p.OnTime = figure{Title: "Rides on time", Note: "Served within the longest wait and delay, on the actual roads."}.lines(x, closeUp, sizes,
		column("Of the served", navy, func(s outcome.Summary) float64 { return 100 * s.OnTimeShare }),
		column("Of the requests", sky, func(s outcome.Summary) float64 { return 100 * s.ServedOnTimeShare }))
	p.Distance = figure{Title: "Distance", Note: "Kilometres that the whole fleet drove."}.lines(x, scale{}, sizes,
		column("All", blue, func(s outcome.Summary) float64 { return s.VehicleKM }),
		column("Empty", orange, func(s outcome.Summary) float64 { return s.EmptyKM }))
	p.Times = figure{Title: "Waits and delays", Note: "Means over the served rides."}.lines(x, minutes, sizes,
		column("Wait", navy, func(s outcome.Summary) float64 { return meanMinutes(s, s.MeanWaitSeconds) }),
		column("Delay", sky, func(s outcome.Summary) float64 { return meanMinutes(s, s.MeanDelaySeconds) }))
	p.Occupancy = figure{Title: "Occupancy", Note: "Riders aboard a driving vehicle, on average."}.lines(x, scale{}, sizes,
		column("", blue, func(s outcome.Summary) float64 { return s.MeanOccupancy }))
	p.Empty = figure{Title: "Empty driving", Note: "The share of driving time with nobody aboard."}.lines(x, percents, sizes,
		column("", orange, func(s outcome.Summary) float64 { return 100 * emptyShare(s) }))
}

// fleetAxis marks the sizes of fleet, as far as their labels have room.
func fleetAxis(sizes []float64) axis {
	whole := sizes[len(sizes)-1] - sizes[0]
	x := axis{min: sizes[0] - whole/16, max: sizes[0] + whole + whole/16, label: "vehicles"}
	for _, size := range sizes {
		if len(x.ticks) == 0 || size-x.ticks[len(x.ticks)-1].Value >= whole/7 {
			x.ticks = append(x.ticks, plot.Tick{Value: size, Label: decimal(size)})
		}
	}
	return x
}

// WriteSweepTable writes sweep.csv: a row for each run, with the names and units of summary.json.
func WriteSweepTable(w io.Writer, runs []*outcome.Run) error {
	rows := [][]string{{
		"vehicles", "requests", "skipped", "served", "served_share", "direct_time_share", "mean_wait_seconds",
		"mean_delay_seconds", "driving_hours", "empty_hours", "mean_occupancy", "broken_promises",
		"on_time_share", "served_on_time_share", "vehicle_km", "empty_km", "rider_km",
	}}
	for _, run := range runs {
		s := run.Summary()
		var row []string
		for _, value := range []float64{
			float64(s.Vehicles), float64(s.Requests), float64(s.Skipped), float64(s.Served), s.ServedShare, s.DirectTimeShare, s.MeanWaitSeconds,
			s.MeanDelaySeconds, s.DrivingHours, s.EmptyHours, s.MeanOccupancy, float64(s.BrokenPromises),
			s.OnTimeShare, s.ServedOnTimeShare, s.VehicleKM, s.EmptyKM, s.RiderKM,
		} {
			row = append(row, strconv.FormatFloat(value, 'f', -1, 64))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
