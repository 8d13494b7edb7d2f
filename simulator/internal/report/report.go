// Package report writes what replays found as pages for people: [Write] for one run, and
// [WriteSweep] for runs with several sizes of fleet. A page holds its styles, plots and map,
// so it needs no script and fetches nothing, and its size does not grow with the trips.
package report

import (
	"embed"
	"html/template"
	"io"
	"strings"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/outcome"
)

//go:embed page
var files embed.FS

var pages = template.Must(template.New("").Funcs(template.FuncMap{
	"count": count, "counted": counted, "percent": percent, "seconds": seconds, "hours": hours, "kilometers": kilometers,
	"emptyShare": emptyShare,
}).ParseFS(files, "page/*"))

// runPage is what the page of one run shows.
type runPage struct {
	outcome.Summary
	When     string
	Settings []outcome.Setting
	Mishaps  []string

	Demand, WaitOverTime, Waits, Delays, Occupancy, Empty, ByLength figure
	Pickups, Dropoffs, Errors, Punctuality                          figure

	Map                           pickupMap
	UnservedReasons, SkippedCases []reason
}

// Write writes the page of a run on the given roads.
func Write(w io.Writer, run *outcome.Run, roads *roadindex.Graph) error {
	asking, driving := newTimeline(run, lastRequest(run)), newTimeline(run, max(lastRequest(run), lastDropoff(run)))
	return pages.ExecuteTemplate(w, "run.html", runPage{
		Summary:  run.Summary(),
		When:     when(run),
		Settings: settings(count(run.Vehicles), run),
		Mishaps:  Mishaps(run.Summary()),

		Demand: demand(run, asking), WaitOverTime: waitOverTime(run, asking),
		Waits:     spread("Waits", run, (*outcome.Ride).Wait, run.MaxWait),
		Delays:    spread("Delays", run, (*outcome.Ride).Delay, run.MaxDelay),
		Occupancy: occupancy(run), Empty: fleetOverTime(run, driving), ByLength: serviceByLength(run),

		Pickups: toldAgainstActual("Pickups", run, pickupOf), Dropoffs: toldAgainstActual("Drop-offs", run, dropoffOf),
		Errors: errorOverTime(run, asking), Punctuality: onTimeOverTime(run, asking),

		Map:             newPickupMap(run, roads),
		UnservedReasons: reasons(run, outcome.Unserved),
		SkippedCases:    reasons(run, outcome.Skipped),
	})
}

// Unserved returns the number of requests that got no ride.
func (p runPage) Unserved() int { return p.Requests - p.Served }

// UnservedShare returns the share of the requests that got no ride.
func (p runPage) UnservedShare() float64 { return share(p.Unserved(), p.Requests) }

// settings lists a fleet and what a run was given, with durations as the rest of the page writes them.
func settings(vehicles string, run *outcome.Run) []outcome.Setting {
	list := append([]outcome.Setting{{Name: "Vehicles", Value: vehicles}}, run.Settings...)
	for i, s := range list {
		if d, err := time.ParseDuration(s.Value); err == nil && d.String() == s.Value && d%time.Second == 0 && d < time.Hour {
			list[i].Value = span(d)
		}
	}
	return list
}

// when says from when to when the requests that count were made.
func when(run *outcome.Run) string {
	const date = "Monday 2 January 2006"
	first, last := run.Start.Add(run.WarmUp), run.Start.Add(lastRequest(run))
	clock := "15:04"
	if first.Format("-0700") != last.Format("-0700") { // the clocks changed
		clock += " MST"
	}
	from, to := first.Format(date+", "+clock), last.Format(date+", "+clock)
	switch {
	case from == to:
	case first.Format(date) == last.Format(date):
		from += " to " + last.Format(clock)
	default:
		from += " to " + to
	}
	// Trips that have only a time of day are read as on the first day of Unix time.
	return strings.TrimPrefix(from, "Thursday 1 January 1970, ")
}

func emptyShare(s outcome.Summary) float64 { return share(s.EmptyHours, s.DrivingHours) }
