package report

import (
	"fmt"
	"strconv"
	"time"

	"gonum.org/v1/plot"

	"github.com/hailway/hailway/simulator/internal/outcome"
)

const nobodyDrove = "No vehicle drove."

// occupancy shows how the driving divides by the riders aboard.
func occupancy(run *outcome.Run) figure {
	const mostLabels = 12
	f := figure{Title: "Occupancy", Note: nobodyDrove}
	byLoad := run.Driving.ByLoad()
	var all, pooled time.Duration
	for aboard, t := range byLoad {
		all += t
		if aboard > 1 {
			pooled += t
		}
	}
	if all == 0 {
		return f
	}
	bars := max(len(byLoad), 3)
	empty, carrying := series{"Empty", orange, make([]float64, bars)}, series{"With riders", blue, make([]float64, bars)}
	for aboard, t := range byLoad {
		carrying.values[aboard] = 100 * share(t, all)
	}
	empty.values[0], carrying.values[0] = carrying.values[0], 0
	x := axis{min: -0.5, max: float64(bars) - 0.5, label: "riders aboard"}
	for aboard := 0; aboard < bars; aboard += int(max(1, roundUp(float64(bars)/mostLabels))) {
		x.ticks = append(x.ticks, plot.Tick{Value: float64(aboard), Label: strconv.Itoa(aboard)})
	}
	f.Note = fmt.Sprintf("Shares of all driving time. Two or more riders were aboard for %s of it.", percent(share(pooled, all)))
	return f.bars(x, percents, empty, carrying)
}

// fleetOverTime shows how many vehicles were driving, empty or with riders.
func fleetOverTime(run *outcome.Run, t timeline) figure {
	f := figure{Title: "Empty driving over time", Note: nobodyDrove}
	if len(run.Driving.Time) == 0 {
		return f
	}
	layers := []series{{Name: "Empty", Paint: orange}, {Name: "One rider", Paint: mist}, {Name: "Two", Paint: sky}, {Name: "More", Paint: blue}}
	layers = layers[:min(len(layers), max(2, len(run.Driving.ByLoad())))]
	for i := range layers {
		layers[i].values = make([]float64, t.periods)
	}
	// The run's own periods are not those of the timeline, so each is shared out by overlap.
	for i, byLoad := range run.Driving.Time {
		from := time.Duration(i) * run.Driving.Period
		to := from + run.Driving.Period
		for bar := t.periodOf(from); bar < t.periods && t.startOf(bar) < to; bar++ {
			part := share(min(to, t.startOf(bar+1))-max(from, t.startOf(bar)), run.Driving.Period)
			for aboard, driven := range byLoad {
				layers[min(aboard, len(layers)-1)].values[bar] += part * share(driven, t.period)
			}
		}
	}
	f.Note = fmt.Sprintf("Vehicles driving, on average, out of %s. The others were standing.", count(run.Vehicles))
	return f.bars(t.axis(), scale{}, layers...)
}
