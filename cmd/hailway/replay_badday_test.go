package main

import (
	"bytes"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// badDay is a replay of the town's first minutes in which things go wrong.
type badDay struct {
	dir              string
	rides, incidents []row
	summary          map[string]float64
}

// replayBadDay runs one, and audits it from its output.
func (w town) replayBadDay(t *testing.T, flags string) badDay {
	t.Helper()
	w.trips, w.mayBeLate, w.slack = w.trips[:150], true, 0.1
	dir := w.replay(t, strings.Fields("--vehicles 50 --effort 0.2 "+flags)...)
	day := badDay{
		dir: dir, summary: readSummary(t, dir),
		rides: readRows(t, filepath.Join(dir, "rides.csv")), incidents: readRows(t, filepath.Join(dir, "incidents.csv")),
	}
	w.check(t, dir)
	if day.summary["open_rides"] > 0 {
		t.Errorf("rides are left open: %v", day.summary)
	}
	for _, r := range day.rides {
		if strings.Contains(r["reason"], "never reached") {
			t.Errorf("a rider is still aboard: %v", r)
		}
	}
	return day
}

func (d badDay) of(kind string) []row {
	return slices.DeleteFunc(slices.Clone(d.incidents), func(r row) bool { return r["kind"] != kind })
}

// wantNoStops checks that the vehicle of each incident of a kind then makes no stop for so many seconds.
func (d badDay) wantNoStops(t *testing.T, kind string, seconds float64) {
	t.Helper()
	for _, incident := range d.of(kind) {
		for _, leg := range legs(d.rides, d.incidents) {
			for _, column := range []string{"pickup_s", "dropoff_s"} {
				after := leg.number(column) - incident.number("time_s")
				if leg["vehicle"] == incident["vehicle"] && after > rounding && after < seconds-rounding {
					t.Errorf("%v s after %v, the vehicle serves %v", after, incident, leg)
				}
			}
		}
	}
}

// legs returns the complete rides, with each that a breakdown has cut as a row for each of its vehicles.
func legs(rides, incidents []row) (legs []row) {
	for _, ride := range rides {
		if ride["state"] != "complete" {
			continue
		}
		rest := maps.Clone(ride)
		for _, cut := range incidents {
			if cut["kind"] != "breakdown_rider" || cut["row"] != ride["row"] {
				continue
			}
			leg := maps.Clone(rest)
			leg["vehicle"], leg["dropoff_s"], leg["dropoff_lon"], leg["dropoff_lat"] = cut["vehicle"], cut["time_s"], cut["lon"], cut["lat"]
			rest["pickup_s"], rest["pickup_lon"], rest["pickup_lat"] = cut["picked_up_s"], cut["lon"], cut["lat"]
			legs = append(legs, leg)
		}
		legs = append(legs, rest)
	}
	return legs
}

func TestAStalledDriverStandsAndItsRidersAreCounted(t *testing.T) {
	day := newTown(t).replayBadDay(t, "--stall-rate 0.06 --stall-for 15m")
	day.wantNoStops(t, "stall", 900)
	inTime := 0.0
	for _, rider := range day.of("stalled_rider") {
		ride := day.rides[int(rider.number("row"))-1]
		if rider["picked_up_by"] != ride["vehicle"] || rider["picked_up_s"] != ride["pickup_s"] {
			t.Errorf("incidents.csv has %v, and rides.csv %v", rider, ride)
		}
		if ride["state"] == "complete" && ride["vehicle"] != rider["vehicle"] && ride.number("pickup_s") <= rider.number("due_s")+600 {
			inTime++
		}
	}
	s := day.summary
	if s["stalls"] == 0 || s["stalled_riders"] < s["stalls"] || s["stalled_riders_in_time"] != inTime || inTime == 0 {
		t.Errorf("%v riders were picked up by another in time, and the summary has %v", inTime, s)
	}
	if !bytes.Contains(readFile(t, day.dir, "report.html"), []byte("within ten minutes of the ETA")) {
		t.Error("the report says nothing of the stalls")
	}
}

func TestStepsComeLateAfterAnOutageAndNoRiderRidesTwice(t *testing.T) {
	s := newTown(t).replayBadDay(t, "--outage-rate 0.2 --outage-for 7m --silence 1m").summary
	if s["late_steps_refused"] == 0 || s["late_steps_refused"] >= s["late_steps"] {
		t.Errorf("some late steps should be taken, and some refused: %v", s)
	}
}

func TestWrongTurnsLengthenRides(t *testing.T) {
	w := newTown(t)
	few, many := w.replayBadDay(t, "--wrong-turn-rate 0.05").summary, w.replayBadDay(t, "--wrong-turn-rate 1").summary
	if many["wrong_turns"] < 0.7*many["served"] || many["mean_delay_seconds"] < few["mean_delay_seconds"]+10 {
		t.Errorf("with few: %v\nwith many: %v", few, many)
	}
}

func TestDriversWhoIgnoreMovesStayWhereTheyAre(t *testing.T) {
	w := newTown(t)
	w.trips = w.trips[:100]
	empty := func(rate string) float64 {
		return readSummary(t, w.replay(t, "--vehicles", "30", "--max-wait", "45s", "--ignore-move-rate", rate))["empty_km"]
	}
	if following, ignoring := empty("0"), empty("1"); ignoring >= following {
		t.Errorf("they drive %v km empty, and %v if they follow", ignoring, following)
	}
}

func TestRidersOfABreakdownGoOnInAnotherVehicle(t *testing.T) {
	day := newTown(t).replayBadDay(t, "--breakdown-rate 0.08")
	day.wantNoStops(t, "breakdown", 3600)
	riders := day.of("breakdown_rider")
	for _, rider := range riders {
		ride := day.rides[int(rider.number("row"))-1]
		if ride["state"] != "complete" || ride["vehicle"] == rider["vehicle"] || ride.number("pickup_s") > rider.number("time_s") {
			t.Errorf("after %v, the ride is %v", rider, ride)
		}
	}
	n := float64(len(riders))
	if s := day.summary; n == 0 || s["breakdown_riders_picked_up"] != n || s["rescued"] < n {
		t.Errorf("%v riders were aboard, and the summary has %v", n, s)
	}
}

func TestADayOnWhichEverythingGoesWrongEndsAndIsTheSameTwice(t *testing.T) {
	const flags = "--stall-rate 0.05 --stall-for 8m --outage-rate 0.15 --breakdown-rate 0.05 --wrong-turn-rate 0.3 --ignore-move-rate 0.5 " +
		"--silence 2m --no-show-rate 0.05 --ahead-share 0.1 --private-share 0.1"
	w := newTown(t)
	first, second := w.replayBadDay(t, flags), w.replayBadDay(t, flags)
	for _, file := range []string{"rides.csv", "incidents.csv"} {
		if !bytes.Equal(readFile(t, first.dir, file), readFile(t, second.dir, file)) {
			t.Errorf("the two %s differ", file)
		}
	}
}
