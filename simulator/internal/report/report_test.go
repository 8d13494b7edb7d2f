package report_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/simulator/internal/outcome"
	"github.com/hailway/hailway/simulator/internal/report"
)

// madeUp returns a run of evenly spaced requests in a town 2 km across, of which the first few
// are served. The n-th waits n seconds, modulo five minutes, and drives for four minutes.
func madeUp(requests, served int, over time.Duration) *outcome.Run {
	rng := rand.New(rand.NewPCG(1, 2))
	run := &outcome.Run{
		Vehicles: 10, MaxWait: 5 * time.Minute, MaxDelay: 10 * time.Minute,
		Start:    time.Date(2024, 3, 4, 8, 0, 0, 0, time.FixedZone("", 5*3600+1800)),
		Settings: []outcome.Setting{{Name: "Longest wait", Value: "5m0s"}},
		Driving:  outcome.Driving{Period: max(time.Minute, over/120)},
	}
	for i := range requests {
		ride := outcome.Ride{
			Row: i + 1, State: outcome.Unserved, Reason: "no vehicle could come in time", Seats: 1, Direct: 4 * time.Minute,
			Requested: over / time.Duration(requests) * time.Duration(i), Pickup: roadtest.At(1900*rng.Float64(), 1900*rng.Float64()),
		}
		if i < served {
			ride.State, ride.Reason, ride.PickedUp = outcome.Complete, "", ride.Requested+time.Duration(i%300+1)*time.Second
			ride.DroppedOff = ride.PickedUp + ride.Direct
			ride.PickupTold = outcome.Told{By: ride.Requested + run.MaxWait, ETA: ride.Requested + ride.Wait()/2, HasETA: true}
			run.AddDrive(1, ride.Requested, ride.PickedUp, 200, 0)
			run.AddDrive(1, ride.PickedUp, ride.DroppedOff, 1000, 1+i%3)
		}
		run.Rides = append(run.Rides, ride)
	}
	return run
}

func pageOf(t *testing.T, run *outcome.Run) string {
	t.Helper()
	var page strings.Builder
	if err := report.Write(&page, run, roadtest.Grid(t, 20, 20)); err != nil {
		t.Fatal(err)
	}
	return keep(t, page.String())
}

// keep stores a page, for go test -artifacts to look at.
func keep(t *testing.T, page string) string {
	t.Helper()
	if err := os.WriteFile(filepath.Join(t.ArtifactDir(), "report.html"), []byte(page), 0o644); err != nil {
		t.Fatal(err)
	}
	return page
}

var markup = regexp.MustCompile(`(?:<[^>]*>|\s|\x{a0})+`)

func wantText(t *testing.T, page string, phrases ...string) {
	t.Helper()
	_, body, _ := strings.Cut(page, "<body>")
	text := markup.ReplaceAllString(body, " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the page does not say %q", phrase)
		}
	}
	if junk := regexp.MustCompile(`\bNaN\b|[+-]Inf\b|Zgotmpl|%!`).FindString(regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(page, "")); junk != "" {
		t.Errorf("the page has %q in it", junk)
	}
}

func TestAPageGivesTheFiguresOfItsRun(t *testing.T) {
	wantText(t, pageOf(t, madeUp(125, 100, time.Hour)),
		"10 vehicles served 80.0% of 125 requests", "Monday 4 March 2024, 08:00 to 08:59", "08:30",
		"Unserved 25 20.0% of requests", "Mean wait 51 s no promise broken", "Empty driving 17.4%",
		"Distance 120 km 20 km empty; riders went 199 km",
		"Half were within 50 s, nine in ten within 1 min 30 s, and all within 1 min 40 s",
		"Two or more riders were aboard for 54.5%", "no vehicle could come in time 25 100%", "Longest wait 5 min")
}

func TestAPageCountsLateRidesAndLeavesOutTheWarmUp(t *testing.T) {
	run := madeUp(600, 500, time.Hour)
	run.WarmUp, run.MaxWait = 30*time.Minute, 149*time.Second
	for i := range 20 {
		run.Rides[300+i].PickupTold.By = 0
	}
	page := pageOf(t, run)
	wantText(t, page, "served 66.7% of 300 requests, and 75.0% of the rides were on time", "08:30 to 08:59 · 300 requests of the warm-up left out",
		"On time 150 50.0% of requests", "50 promises broken", "90.0% kept the promise made at booking", "Errors over time")
	if strings.Contains(page, ">08:20<") {
		t.Error("a chart shows the warm-up")
	}
}

func TestOddRunsMakeSoundAndSmallPages(t *testing.T) {
	for name, c := range map[string]struct {
		run  *outcome.Run
		says []string
	}{
		"one trip":      {madeUp(1, 1, 0), []string{"100% of 1 request,", "Nobody went unserved"}},
		"nobody served": {madeUp(30, 0, time.Hour), []string{"0% of 30 requests", "Mean wait –", "Nobody was served", "No vehicle drove"}},
		"no request":    {madeUp(0, 0, 0), []string{"of 0 requests"}},
		"a year":        {madeUp(400, 300, 365*24*time.Hour), []string{"to Monday 3 March 2025", "Jul ’24", "made in 7 d"}},
		"many trips":    {madeUp(100_000, 99_999, 24*time.Hour), []string{"99.9% of 100,000 requests", "5 Mar"}},
		"many unserved": {madeUp(100_000, 10, 72*time.Hour), []string{"Unserved 99,990"}},
	} {
		t.Run(name, func(t *testing.T) {
			page := pageOf(t, c.run)
			wantText(t, page, c.says...)
			if len(page) > 300<<10 {
				t.Errorf("the page has %d bytes", len(page))
			}
		})
	}
}

func TestSkippedRowsAreCountedWithTheirFirstExamples(t *testing.T) {
	run := madeUp(2, 2, time.Minute)
	for row := 3; row < 9; row++ {
		run.Rides = append(run.Rides, outcome.Ride{Row: row, State: outcome.Skipped, Reason: "off the map", Detail: "far"})
	}
	run.Rides[2].Reason = "broken row"
	wantText(t, pageOf(t, run), "of 2 requests", "6 rows of the trip file", "off the map 5 Row 4 far Row 5 far Row 6 far broken row 1 Row 3 far")
}

func TestTheMapIsCroppedToTheDemandAndRanksTheWorstSpots(t *testing.T) {
	run := madeUp(1000, 990, time.Hour)
	for i := range 9 {
		run.Rides[990+i].Pickup = roadtest.At(0, 0)
	}
	run.Rides[999].Pickup = roadtest.At(90_000, 0)
	wantText(t, pageOf(t, run), "1 lat 45.0000, lon 10.0000 9 ", "the largest stands for 9", "Beyond the edge: 1 more", " 200 m ")
}

func TestAPageFetchesNothingAndEscapesItsUsersText(t *testing.T) {
	const text = `<script src="x.js"></script>`
	run := madeUp(5, 3, time.Hour)
	run.Settings[0].Value, run.Rides[4].Reason = text, text
	run.Rides = append(run.Rides, outcome.Ride{State: outcome.Skipped, Reason: text, Detail: text})
	page := pageOf(t, run)
	if strings.Contains(page, "<script") || strings.Count(page, "&lt;script") != 4 {
		t.Error("the text is not shown, escaped, in each of its places")
	}
	for _, link := range regexp.MustCompile(`(?:href="|src="|url\(|@import)(.{5})`).FindAllStringSubmatch(page, -1) {
		if link[1] != "data:" {
			t.Errorf("the page refers to %s", link[0])
		}
	}
}

func TestASweepMayServeNobody(t *testing.T) {
	runs := []*outcome.Run{madeUp(3, 0, time.Hour), madeUp(3, 0, time.Hour)}
	runs[1].Vehicles++
	var page strings.Builder
	if err := report.WriteSweep(&page, runs); err != nil {
		t.Fatal(err)
	}
	wantText(t, keep(t, page.String()), "and 11 served 0%", "Nobody was served")
}

func TestASweepComparesFleetsAndLinksToEach(t *testing.T) {
	runs := []*outcome.Run{madeUp(100, 0, time.Hour), madeUp(100, 90, time.Hour), madeUp(100, 100, time.Hour)}
	runs[1].Vehicles, runs[2].Vehicles = 20, 1200
	var page, table strings.Builder
	if err := report.WriteSweep(&page, runs); err != nil {
		t.Fatal(err)
	}
	wantText(t, keep(t, page.String()), "10 vehicles served 0% of 100 requests, and 1,200 served 100%", "20 90 90.0% 90.0% &#43;9.0 46 s")
	if !strings.Contains(page.String(), `href="vehicles-1200/report.html"`) {
		t.Error("the largest fleet has no link")
	}
	if err := report.WriteSweepTable(&table, runs); err != nil {
		t.Fatal(err)
	}
	if rows := strings.Split(table.String(), "\n"); len(rows) != 5 || !strings.HasPrefix(rows[2], "20,100,0,90,0.9,0.9,45.5,45.5,") {
		t.Errorf("sweep.csv is\n%s", &table)
	}
}
