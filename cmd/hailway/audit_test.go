package main

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// row is a row of a CSV file, by the names of its columns.
type row map[string]string

func readRows(t *testing.T, path string) []row {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	rows := make([]row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = row{}
		for c, name := range records[0] {
			rows[i][name] = record[c]
		}
	}
	return rows
}

func (r row) number(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		panic("column " + column + ": " + err.Error())
	}
	return x
}

func readSummary(t *testing.T, dir string) map[string]float64 {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "summary.json"))
	if err != nil {
		t.Fatal(err)
	}
	var fields map[string]any
	if err := json.Unmarshal(data, &fields); err != nil {
		t.Fatal(err)
	}
	numbers := map[string]float64{}
	for name, value := range fields {
		if x, ok := value.(float64); ok {
			numbers[name] = x
		}
	}
	return numbers
}

// audit checks a replay from its output alone, with plain Dijkstra.
type audit struct {
	mapPath, fleet           string
	capacity                 float64
	maxWait, maxDelay, dwell float64
	// slack is how many seconds the six decimals of a position can be worth.
	slack float64
	// mayBeLate is for roads that the services were not told, which mapPath must then have.
	mayBeLate bool
	warmUp    float64

	t     *testing.T
	w     *roadindex.Weights
	trees map[roadindex.Place]roadtest.Tree
}

const rounding = 1e-6

type visit struct {
	at    float64
	place roadindex.Place
}

func (a audit) check(t *testing.T, dir string) {
	t.Helper()
	roads, err := mapfile.Open(a.mapPath, mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	a.t, a.w, a.trees = t, roads.Car().Weights(), map[roadindex.Place]roadtest.Tree{}
	byVehicle := map[int][]row{}
	all := readRows(t, filepath.Join(dir, "rides.csv"))
	for _, r := range all {
		if r["state"] == "complete" {
			a.checkPromises(r)
		}
	}
	var incidents []row
	if _, err := os.Stat(filepath.Join(dir, "incidents.csv")); err == nil {
		incidents = readRows(t, filepath.Join(dir, "incidents.csv"))
	}
	for _, leg := range legs(all, incidents) {
		byVehicle[int(leg.number("vehicle"))] = append(byVehicle[int(leg.number("vehicle"))], leg)
	}
	summary := readSummary(t, dir)
	a.checkSummary(dir)
	var starts []row
	if a.fleet != "" {
		starts = readRows(t, a.fleet)
	}
	for vehicle, rides := range byVehicle {
		var visits []visit
		if starts != nil && float64(vehicle) <= summary["vehicles"] { // the others are commuters
			visits = append(visits, visit{-a.dwell, a.place(starts[vehicle-1], "")})
		}
		for _, r := range rides {
			visits = append(visits, visit{r.number("pickup_s"), a.place(r, "pickup_")}, visit{r.number("dropoff_s"), a.place(r, "dropoff_")})
		}
		a.checkDriving(vehicle, visits)
		a.checkSeats(vehicle, rides)
	}
}

// checkSummary counts the figures again from rides.csv and vehicles.csv.
func (a audit) checkSummary(dir string) {
	counted := map[string]float64{}
	for _, r := range readRows(a.t, filepath.Join(dir, "rides.csv")) {
		if r["state"] == "skipped" || r.number("requested_s") < a.warmUp {
			continue
		}
		counted["requests"]++
		if r["state"] != "complete" {
			continue
		}
		counted["served"]++
		if !a.within(r, 1) {
			counted["broken_promises"]++
		}
	}
	onTime := counted["served"] - counted["broken_promises"]
	counted["on_time_share"], counted["served_on_time_share"] = onTime/counted["served"], onTime/counted["requests"]
	summary := readSummary(a.t, dir)
	for name, want := range counted {
		if !(math.Abs(summary[name]-want) < 1e-5) {
			a.t.Errorf("%s is %v, and by rides.csv %v", name, summary[name], want)
		}
	}
	vehicles := readRows(a.t, filepath.Join(dir, "vehicles.csv"))
	for column, want := range map[string]float64{
		"rides": summary["served"], "driving_s": 3600 * summary["driving_hours"], "km": summary["vehicle_km"], "empty_km": summary["empty_km"],
	} {
		sum := 0.0
		for _, v := range vehicles {
			sum += v.number(column)
		}
		if math.Abs(sum-want) > 0.1 {
			a.t.Errorf("the vehicles' %s add up to %v, and the summary has %v", column, sum, want)
		}
	}
}

// within reports whether a ride's wait and delay are at most so many seconds over their limits.
func (a audit) within(r row, over float64) bool {
	wait := r.number("pickup_s") - r.number("requested_s")
	delay := r.number("dropoff_s") - r.number("requested_s") - r.number("direct_s") + r.number("walk_from_s")
	return wait <= a.maxWait+over+rounding && delay <= a.maxDelay+over+rounding
}

func (a audit) place(r row, prefix string) roadindex.Place {
	p, err := a.w.Graph().Snap(roadindex.Point{Lon: r.number(prefix + "lon"), Lat: r.number(prefix + "lat")})
	if err != nil {
		a.t.Fatal(err)
	}
	return p
}

func (a audit) seconds(from, to roadindex.Place) float64 {
	if _, often := from.Junction(); !often || a.w.Graph().Nodes() > 10_000 {
		return roadtest.Time(a.w, from, to).Seconds()
	}
	if _, ok := a.trees[from]; !ok {
		a.trees[from] = roadtest.From(a.w, from)
	}
	return a.trees[from].To(to).Seconds()
}

func (a audit) checkPromises(r row) {
	direct := a.seconds(a.place(r, "pickup_"), a.place(r, "dropoff_"))
	wait := r.number("pickup_s") - r.number("requested_s")
	delay := r.number("dropoff_s") - r.number("requested_s") - r.number("direct_s")
	walks := r.number("walk_to_s")+r.number("walk_from_s") > 0 // then the direct ride is between other points
	if !walks && math.Abs(direct-r.number("direct_s")) > a.slack+rounding ||
		wait < r.number("walk_to_s")-rounding || !a.mayBeLate && !a.within(r, 0) ||
		r.number("dropoff_s") < r.number("pickup_s") {
		a.t.Errorf("wait %v, delay %v, direct by Dijkstra %v: %v", wait, delay, direct, r)
	}
}

func (a audit) checkDriving(vehicle int, visits []visit) {
	slices.SortStableFunc(visits, func(x, y visit) int { return cmp.Compare(x.at, y.at) })
	for i, to := range visits[1:] {
		from := visits[i]
		if need := a.dwell + a.seconds(from.place, to.place); to.at-from.at < need-a.slack-1e-6 {
			a.t.Errorf("vehicle %d went from %v at %v s to %v at %v s, which takes %v s", vehicle, from.place.Point(), from.at, to.place.Point(), to.at, need)
		}
	}
}

func (a audit) checkSeats(vehicle int, rides []row) {
	for _, r := range rides {
		at, taken, parties, private := r.number("pickup_s"), 0.0, 0, false
		for _, other := range rides {
			if other.number("pickup_s") <= at && at < other.number("dropoff_s") {
				taken += other.number("seats")
				private = private || other["shared"] == "false"
				parties++
			}
		}
		if private && parties > 1 {
			a.t.Errorf("vehicle %d has a private ride and another at %v s", vehicle, at)
		}
		if taken > a.capacity {
			a.t.Errorf("vehicle %d has %v riders at %v s", vehicle, taken, at)
		}
	}
}
