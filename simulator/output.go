package simulator

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/hailway/hailway/simulator/internal/outcome"
	"github.com/hailway/hailway/simulator/internal/report"
)

// Write stores results in a folder that exists. One result is rides.csv, vehicles.csv, summary.json
// and report.html, and on a bad day incidents.csv. Several, with different fleets, each get a folder of
// those, and are compared in report.html and sweep.csv.
func Write(dir string, results ...*Result) error {
	if len(results) == 1 {
		return results[0].write(dir)
	}
	var runs []*outcome.Run
	for _, r := range results {
		own := filepath.Join(dir, report.Folder(r.run.Vehicles))
		if err := os.MkdirAll(own, 0o755); err != nil {
			return err
		}
		if err := r.write(own); err != nil {
			return err
		}
		runs = append(runs, r.run)
	}
	if len(runs) == 0 {
		return nil
	}
	slices.SortFunc(runs, func(a, b *outcome.Run) int { return a.Vehicles - b.Vehicles })
	return errors.Join(
		writeFile(filepath.Join(dir, "sweep.csv"), func(w io.Writer) error { return report.WriteSweepTable(w, runs) }),
		writeFile(filepath.Join(dir, "report.html"), func(w io.Writer) error { return report.WriteSweep(w, runs) }),
	)
}

func (r *Result) write(dir string) error {
	return errors.Join(
		r.writeIncidents(filepath.Join(dir, "incidents.csv")),
		writeFile(filepath.Join(dir, "rides.csv"), r.run.WriteRides),
		writeFile(filepath.Join(dir, "vehicles.csv"), r.run.WriteVehicles),
		writeFile(filepath.Join(dir, "summary.json"), func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			return encoder.Encode(r.run.Summary())
		}),
		writeFile(filepath.Join(dir, "report.html"), func(w io.Writer) error {
			return report.Write(w, r.run, r.scenario.roads.Car().Graph())
		}),
	)
}

// writeIncidents leaves no such file if there were none, not even that of an earlier run.
func (r *Result) writeIncidents(path string) error {
	if len(r.run.Incidents) > 0 {
		return writeFile(path, r.run.WriteIncidents)
	}
	if err := os.Remove(path); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// writeFile replaces a file whole or not at all.
func writeFile(path string, write func(io.Writer) error) error {
	draft, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	buffered := bufio.NewWriter(draft)
	if err := errors.Join(write(buffered), buffered.Flush(), draft.Close()); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return os.Rename(draft.Name(), path)
}

// Print writes a short summary for people.
func (r *Result) Print(w io.Writer) {
	s := r.run.Summary()
	fmt.Fprintf(w, "%d vehicles served %d of %d requests (%.1f%%), and %.1f%% of their direct time.\n",
		s.Vehicles, s.Served, s.Requests, 100*s.ServedShare, 100*s.DirectTimeShare)
	fmt.Fprintf(w, "  on time: %.1f%% of the requests, %.1f%% of the served rides\n", 100*s.ServedOnTimeShare, 100*s.OnTimeShare)
	fmt.Fprintf(w, "  mean wait %.0f s, mean delay %.0f s, broken promises %d\n", s.MeanWaitSeconds, s.MeanDelaySeconds, s.BrokenPromises)
	fmt.Fprintf(w, "  driving %.1f h, of which empty %.1f h; %.2f riders aboard on average\n", s.DrivingHours, s.EmptyHours, s.MeanOccupancy)
	fmt.Fprintf(w, "  %.0f km, of which empty %.0f km; riders travelled %.0f km\n", s.VehicleKM, s.EmptyKM, s.RiderKM)
	if s.MeanWalkSeconds > 0 {
		fmt.Fprintf(w, "  riders walked %.0f s on average, both ends together\n", s.MeanWalkSeconds)
	}
	if s.Tasks+s.Commuters > 0 {
		fmt.Fprintf(w, "  %d of %d tasks done; %d commuters gave %d rides\n", s.TasksDone, s.Tasks, s.Commuters, s.CommuterRides)
	}
	for _, line := range report.Mishaps(s) {
		fmt.Fprintf(w, "  %s\n", line)
	}
	if s.WarmUpRequests > 0 {
		fmt.Fprintf(w, "  left out, in the warm-up: %d requests\n", s.WarmUpRequests)
	}
	for _, reason := range slices.Sorted(maps.Keys(s.SkippedByReason)) {
		fmt.Fprintf(w, "  skipped rows, %s: %d\n", reason, s.SkippedByReason[reason])
	}
	fmt.Fprintf(w, "  %v simulated in %.1f s\n", time.Duration(s.SimulatedSeconds)*time.Second, s.WallSeconds)
}

// describe lists what a run was given, for its report.
func describe(s *Scenario, settings Settings) []outcome.Setting {
	list := slices.Clone(s.notes)
	add := func(name, value string, shown bool) {
		if shown {
			list = append(list, outcome.Setting{Name: name, Value: value})
		}
	}
	add("Actual roads", filepath.Base(s.files.ActualTraffic), s.files.ActualTraffic != "")
	add("Actual roads", "as the map has them", s.files.ActualTraffic == "")
	add("Spread of drives", fmt.Sprint(settings.ActualSpread), settings.ActualSpread > 0)
	add("Warm-up", settings.WarmUp.String(), settings.WarmUp > 0)
	add("Trips", filepath.Base(s.files.Trips), true)
	add("From", s.files.From, s.files.From != "")
	add("To", s.files.To, s.files.To != "")
	add("Time zone", s.files.TimeZone.String(), s.files.TimeZone != nil)
	add("Zones", filepath.Base(s.files.Zones), s.files.Zones != "")
	add("Start positions", filepath.Base(s.files.Fleet), s.files.Fleet != "")
	add("Start positions", "at random pickups", s.files.Fleet == "")
	add("Seats a vehicle", strconv.Itoa(settings.Capacity), true)
	add("Longest wait", settings.MaxWait.String(), true)
	add("Longest delay", settings.MaxDelay.String(), true)
	add("GPS noise", fmt.Sprintf("%g m", settings.GPSNoise), settings.GPSNoise > 0)
	add("Time between fixes", settings.FixInterval.String(), settings.FixInterval > 0)
	percent := func(name string, share float64) { add(name, fmt.Sprintf("%.4g%%", 100*share), share > 0) }
	add("Longest walk", fmt.Sprintf("%g m", settings.WalkMeters), settings.WalkMeters > 0)
	percent("Offers declined", settings.DeclineRate)
	percent("Private rides", settings.PrivateShare)
	percent("Booked ahead", settings.AheadShare)
	percent("No-shows", settings.NoShowRate)
	day := settings.BadDay
	percent("Rides with a stall", day.StallRate)
	add("Length of a stall", day.StallFor.String(), day.StallRate > 0)
	percent("Rides with a wrong turn", day.WrongTurnRate)
	percent("Rides with an outage", day.OutageRate)
	add("Length of an outage", day.OutageFor.String(), day.OutageRate > 0)
	percent("Rides with a breakdown", day.BreakdownRate)
	percent("Moves ignored", day.IgnoreMoveRate)
	add("Tasks", strconv.Itoa(settings.Tasks), settings.Tasks > 0)
	add("Commuters", strconv.Itoa(settings.Commuters), settings.Commuters > 0)
	add("Seed", strconv.FormatUint(settings.Seed, 10), true)
	return list
}
