package trips_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/simulator/internal/trips"
)

func readInZone(t *testing.T, zone string, opts trips.Options, times ...string) []trips.Trip {
	t.Helper()
	text := "pickup_time,dropoff_time,pickup_node,dropoff_node\n"
	for _, pair := range times {
		text += pair + ",1-1,5-5\n"
	}
	path := filepath.Join(t.TempDir(), "trips.csv")
	err := os.WriteFile(path, []byte(text), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	opts.TimeZone, err = time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	read, err := trips.Read(path, town(t), opts)
	if err != nil {
		t.Fatal(err)
	}
	return read
}

func TestBareTimesAreReadFromTheClocksOfTheTimeZone(t *testing.T) {
	for _, c := range []struct{ name, zone, times, want string }{
		{"in winter", "America/New_York", "2013-11-18 16:00:00,2013-11-18 16:10:00", "2013-11-18T16:00:00-05:00"},
		{"with an offset", "America/New_York", "2013-11-18T21:00:00Z,2013-11-18T21:10:00Z", "2013-11-18T16:00:00-05:00"},
		{"half an hour off", "Asia/Kolkata", "2025-01-01 00:10:00,2025-01-01 00:20:00", "2025-01-01T00:10:00+05:30"},
		{"clocks go forward", "America/New_York", "2025-03-09 01:55:00,2025-03-09 03:05:00", "2025-03-09T01:55:00-05:00"},
		{"a skipped time", "America/New_York", "2025-03-09 02:30:00,2025-03-09 02:40:00", "2025-03-09T03:30:00-04:00"},
		{"clocks go back", "America/New_York", "2025-11-02 01:55:00,2025-11-02 01:05:00", "2025-11-02T01:55:00-04:00"},
		{"the second 01:55", "America/New_York", "2025-11-02 01:55:00,2025-11-02 02:05:00", "2025-11-02T01:55:00-05:00"},
		{"east of Greenwich", "Europe/Berlin", "2025-10-26 02:10:00,2025-10-26 02:20:00", "2025-10-26T02:10:00+02:00"},
	} {
		trip := readInZone(t, c.zone, trips.Options{}, c.times)[0]
		if got := trip.Time.Format(time.RFC3339); got != c.want || trip.Duration != 10*time.Minute {
			t.Errorf("%s: the trip is at %s for %v, want %s for 10 minutes", c.name, got, trip.Duration, c.want)
		}
	}
}

func TestTheFilesOrderSettlesTimesThatCameTwice(t *testing.T) {
	for _, c := range []struct{ name, from, written, want string }{
		{"in order", "", "01:30 01:50 01:10 01:30", "05:30 05:50 06:10 06:30"},
		{"the newest first", "", "02:10 01:30 01:10 01:50 01:30 00:50", "07:10 06:30 06:10 05:50 05:30 04:50"},
		{"a window within the hour", "2024-11-03 01:40", "01:30 01:50 01:10 01:30", "05:50 06:10 06:30"},
		{"either hour would do", "", "00:50 01:10 01:30 02:10", "04:50 05:10? 05:30? 07:10"},
		{"out of order", "", "01:30 03:00 01:10 00:20 01:50", "05:30? 08:00 05:10? 04:20 05:50?"},
	} {
		var rows, got []string
		for clock := range strings.FieldsSeq(c.written) {
			rows = append(rows, "2024-11-03 "+clock+":00,")
		}
		for _, trip := range readInZone(t, "America/New_York", trips.Options{From: c.from}, rows...) {
			text := trip.Time.UTC().Format("15:04")
			if trip.AmbiguousTime {
				text += "?"
			}
			got = append(got, text)
		}
		if !slices.Equal(got, strings.Fields(c.want)) {
			t.Errorf("%s: in UTC the trips are at %v, want %s", c.name, got, c.want)
		}
	}
}

func TestFromAndToAreLocalTimes(t *testing.T) {
	for zone, want := range map[string]int{"America/New_York": 2, "UTC": 1} {
		read := readInZone(t, zone, trips.Options{From: "16:00", To: "17:00"}, "2013-11-18T17:30:00+01:00,", "2013-11-18T21:30:00Z,")
		if len(read) != 1 || read[0].Row != want {
			t.Errorf("in %s the trips are %+v, want row %d", zone, read, want)
		}
	}
}
