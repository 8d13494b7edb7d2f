package trips_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/trips"
)

// streetGrid builds size by size junctions, step degrees apart, named "column-row".
// The southernmost street is a motorway, and a cut-off lane lies in the first block.
func streetGrid(tb testing.TB, corner roadindex.Point, size int, step float64) *roadindex.Graph {
	tb.Helper()
	var b roadindex.Builder
	vertex := func(id string, x, y float64) roadindex.Vertex {
		return b.AddVertex(id, roadindex.Point{Lon: corner.Lon + x*step, Lat: corner.Lat + y*step})
	}
	street := func(from, to roadindex.Vertex, motorway bool) {
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{from, to}, Time: 10_000, NoStopping: motorway})
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{to, from}, Time: 10_000, NoStopping: motorway})
	}
	for y := range size {
		for x := range size {
			v := vertex(fmt.Sprintf("%d-%d", x, y), float64(x), float64(y))
			if x > 0 {
				street(v-1, v, y == 0)
			}
			if y > 0 {
				street(v-roadindex.Vertex(size), v, false)
			}
		}
	}
	street(vertex("", 0.3, 0.5), vertex("", 0.7, 0.5), false)
	g, err := b.Build()
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// town spans -74.000 to -73.990 and 40.750 to 40.760.
func town(tb testing.TB) *roadindex.Graph {
	return streetGrid(tb, roadindex.Point{Lon: -74, Lat: 40.75}, 11, 0.001)
}

const (
	header = "pickup_datetime,pickup_longitude,pickup_latitude,dropoff_longitude,dropoff_latitude,passenger_count\n"
	route  = ",-73.999,40.751,-73.995,40.758"
)

func write(tb testing.TB, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "trips.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// tripsAt writes a file with one trip at each time.
func tripsAt(tb testing.TB, times ...string) string {
	return write(tb, header+strings.Join(times, route+",1\n")+route+",1\n")
}

func read(t *testing.T, path string, g *roadindex.Graph, opts trips.Options) []trips.Trip {
	t.Helper()
	all, err := trips.Read(path, g, opts)
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func describe(trip trips.Trip) string {
	if trip.Skipped != "" {
		return fmt.Sprintf("%d %s: %s", trip.Row, trip.Skipped, trip.Detail)
	}
	return fmt.Sprintf("%d %s %v x%d %v %v", trip.Row, trip.Time.Format(time.DateTime), trip.Duration, trip.Seats, trip.Pickup.Point(), trip.Dropoff.Point())
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want an error with %q", err, part)
		}
	}
}

func TestLayoutsOfOtherCitiesGiveTheSameTrip(t *testing.T) {
	const want = "1 2019-03-25 08:00:00 10m0s x1 -73.999000,40.751000 -73.995000,40.758000"
	for name, c := range map[string]struct{ text, columns string }{
		"Chicago": {text: "Trip ID,Trip Start Timestamp,Trip End Timestamp,Trip Seconds,Pickup Community Area,Dropoff Community Area," +
			"Pickup Centroid Latitude,Pickup Centroid Longitude,Dropoff Centroid Latitude,Dropoff Centroid Longitude\n" +
			"a,03/25/2019 08:00:00 AM,03/25/2019 08:15:00 AM,600,8,32,40.751,-73.999,40.758,-73.995"},
		"points": {text: "start_time,end_time,Pickup Centroid Location,Dropoff Centroid  Location\n" +
			"1553500800,1553501400000,POINT (-73.999 40.751),POINT(-73.995 40.758)"},
		"Citi Bike": {text: "ride_id,started_at,ended_at,start_lat,start_lng,end_lat,end_lng\n" +
			"a,2019-03-25 08:00:00,2019-03-25 08:10:00,40.751,-73.999,40.758,-73.995"},
		"early Citi Bike": {text: "starttime,stoptime,start station latitude,start station longitude,end station latitude,end station longitude\n" +
			"3/25/2019 08:00,3/25/2019 08:10,40.751,-73.999,40.758,-73.995"},
		"date apart":      {text: "Date;Time;End time;origin_x;origin_y;dest_x;dest_y\n25.03.2019;08:00;08:10;-73,999;40,751;-73,995;40,758"},
		"derived columns": {text: "pickup_time,pickup_date,pickup_datetime,duration_s,o_lon,o_lat,d_lon,d_lat\n8 AM,x,2019-03-25 08:00,600" + route},
		"nodes":           {text: "request_time,duration_seconds,from_node,to_node\n2019-03-25T08:00:00,600,1-1,5-8"},
		"own names": {
			text:    "request_time,Begin,Finish,X1,Y1,X2,Y2\n2000-01-01,2019-03-25 08:00,2019-03-25 08:10" + route,
			columns: "pickup_time=Begin,dropoff_time=Finish,pickup_lon=X1,pickup_lat=Y1,dropoff_lon=X2,dropoff_lat=Y2",
		},
	} {
		all, err := trips.Read(write(t, c.text), town(t), trips.Options{Table: table.Options{Columns: c.columns}})
		if err != nil || len(all) != 1 || describe(all[0]) != want {
			t.Errorf("%s: got %v, %v", name, all, err)
		}
	}
}

func TestUnusableRowsAreSkippedInPlace(t *testing.T) {
	const good = " 0s x1 -73.999000,40.751000 -73.995000,40.758000"
	rows := [][2]string{
		{"2013-11-18 16:30:00" + route + ",3", "2013-11-18 16:30:00 0s x3"},
		{"2013-11-18 16:00:00" + route + ",0", "2013-11-18 16:00:00" + good},
		{"2013-11-18 16:00:00,0,0,0,0,1", "at 0,0: pickup is at 0,0"},
		{"2008-12-31 23:05:00" + route + ",1", "dated years from the rest: is dated 2008-12-31, and the rest run from 2013-11-18 to 2013-11-18"},
		{"2088-01-24 00:15:00" + route + ",1", "dated years from the rest"},
		{`2013-11-18 16:00:00,"-73.999,40.751,-73.995,40.758,1`, "broken row: a quote is not closed"},
		{"2013-11-18 16:00:00,-73.999,40.751", "broken row: has only 3 of 6 fields"},
		{"teatime" + route + ",1", `unreadable time: pickup_datetime is "teatime"`},
		{"2013-11-18 16:00:00" + route + ",-2", "unreadable passenger count"},
		{"2013-11-18 16:00:00,,,-73.995,40.758,1", "missing position: pickup_longitude has no value"},
		{"2013-11-18 16:00:00,west,40.751,-73.995,40.758,1", `unreadable position: pickup_longitude is "west"`},
		{"2013-11-18 16:00:00,-73.999,40.751,-73.5,40.758,1", "off the map: dropoff -73.500000,40.758000 is 41 km from the map"},
		{"2013-11-18 16:00:00,-73.999,40.751,-73.999,40.751,", "2013-11-18 16:00:00 0s x1 -73.999000,40.751000 -73.999000,40.751000"},
	}
	text := "November\n" + header
	for _, row := range rows {
		text += "\n" + row[0] + "\n"
	}
	all := read(t, write(t, text), town(t), trips.Options{})
	if len(all) != len(rows) {
		t.Fatalf("got %d rows", len(all))
	}
	for i, row := range rows {
		if got, want := describe(all[i]), fmt.Sprint(i+1, " ", row[1]); !strings.HasPrefix(got, want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestZeroIsAPlaceOnAMapThatLiesThere(t *testing.T) {
	g := streetGrid(t, roadindex.Point{Lon: -0.002, Lat: -0.002}, 5, 0.001)
	all := read(t, write(t, header+"08:00,0,0,0.001,0,1"), g, trips.Options{})
	if all[0].Pickup.Point() != (roadindex.Point{}) {
		t.Errorf("got %s", describe(all[0]))
	}
}

func TestAFileWithNoUsableTripSaysWhy(t *testing.T) {
	const swapped = "2013-11-18 16:00:00,40.751,-73.999,40.758,-73.995,1\n"
	for text, want := range map[string][]string{
		header + "2013-11-18 16:00:00,0,0,0,0,1\n" + swapped + swapped: {"none of its 3 trips is usable:\n  2 off the map (row 2: ", "look swapped", "\n  1 at 0,0"},
		header:                              {"has a header but no trips"},
		header + "03/04/2013 16:00" + route: {"trips.csv, row 1: ", "--date-order"},
		"when,pickup_lon,b\n":               {"--columns pickup_time=NAME,pickup_lat=NAME,dropoff_lon=NAME,dropoff_lat=NAME"},
	} {
		_, err := trips.Read(write(t, text), town(t), trips.Options{})
		wantError(t, err, want...)
	}
	_, err := trips.Read("absent.csv", town(t), trips.Options{})
	wantError(t, err, "absent.csv")
}

func TestWindows(t *testing.T) {
	times := []string{"2008-12-31 08:30:00", "2019-05-31 08:30:00", "2019-06-02 01:00:00", "2019-06-01 09:00:00", "2019-06-01 08:00:00", "2019-06-01 23:00:00", "never"}
	local := tripsAt(t, append(times, slices.Repeat([]string{"2019-06-03 12:00:00"}, 30)...)...)
	zoned := tripsAt(t, "2019-06-01T08:30:00-04:00", "2019-06-01T12:30:00-04:00", "2019-06-01T22:30:00-04:00")
	for _, c := range []struct {
		path, from, to string
		want           []int
	}{
		{local, "08:00", "09:00", []int{5}},
		{local, "10 PM", "02:00", []int{3, 6}},
		{local, "9:00", "24:00", []int{4, 6}},
		{local, "", "08:31", []int{1, 2, 5}},
		{local, "2019-06-02", "2019-06-03", []int{3}},
		{local, "2019-05-31 08:00", "09:00", []int{2}},
		{local, "2019-06-01T08:00:00-04:00", "2019-06-01T09:00:00-04:00", []int{5}},
		{zoned, "08:00", "09:00", []int{1}},
		{zoned, "22:00", "", []int{3}},
		{zoned, "2019-06-01T12:00:00Z", "2019-06-01T13:00:00Z", []int{1}},
	} {
		var got []int
		for _, trip := range read(t, c.path, town(t), trips.Options{From: c.from, To: c.to}) {
			got = append(got, trip.Row)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("from %q to %q: got rows %v, want %v", c.from, c.to, got, c.want)
		}
	}
	for want, opts := range map[string]trips.Options{
		"--from takes a date and time": {From: "soon"},
		"must be later":                {From: "2019-06-02", To: "2019-06-01"},
		"has no trips from 2020-01-01 00:00:00 on; its dates run from 2019-05-31 to 2019-06-03": {From: "2020-01-01"},
	} {
		_, err := trips.Read(local, town(t), opts)
		wantError(t, err, want)
	}
}

func TestABrokenRowInsideTheWindowIsListed(t *testing.T) {
	path := write(t, header+"2019-06-01 08:00"+route+",1\n2019-06-01 08:10,\"1,2\n2019-06-01 09:10,\"1,2\n")
	all := read(t, path, town(t), trips.Options{From: "08:00", To: "09:00"})
	if len(all) != 2 || all[1].Skipped != trips.BrokenRow {
		t.Errorf("got %v", all)
	}
}

func TestFleetIsTheFirstRows(t *testing.T) {
	g := town(t)
	for _, text := range []string{
		"Latitude;Longitude\n40,751;-73,999\n40,758;-73,995\n0;0\n",
		"id,WKT\na,POINT (-73.999 40.751)\nb,POINT (-73.995 40.758)\n",
		"node\n1-1\n5-8\n",
	} {
		fleet, err := trips.ReadFleet(write(t, text), g, 2, table.Options{})
		if err != nil || len(fleet) != 2 || fleet[1].Point() != (roadindex.Point{Lon: -73.995, Lat: 40.758}) {
			t.Errorf("%q: got %v, %v", text, fleet, err)
		}
	}
	for text, want := range map[string]string{
		"lon,lat\n-73.999,40.751\n":                 "has 1 start positions for 2 vehicles; lower --vehicles",
		"lon,lat\n-73.999,40.751\n40.751,-73.999\n": "look swapped",
		"lon,lat\n-73.999,40.751\n-73.999\n":        "trips.csv, row 2: has only 1 of 2 fields",
		"a,b\n1,2\n":                                "--columns lon=NAME,lat=NAME",
	} {
		_, err := trips.ReadFleet(write(t, text), g, 2, table.Options{})
		wantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	g := town(f)
	f.Add(header+"2013-11-18 16:00:00"+route+",2\n03/04/13 4:00 PM,0,0,0,0,\n", "16:00", "")
	f.Add("date;time;end_time;pickup;to_node\n25.03.2019;08:00;08:10;POINT (-73.999 40.751);5-8\n", "", "2020-01-01T00:00Z")
	f.Fuzz(func(t *testing.T, text, from, to string) {
		all, _ := trips.Read(write(t, text), g, trips.Options{From: from, To: to})
		for i, trip := range all {
			usable := !trip.Pickup.IsZero() && !trip.Dropoff.IsZero() && trip.Seats > 0 && trip.Duration >= 0
			if trip.Skipped == "" && !usable || trip.Skipped != "" && trip.Detail == "" || i > 0 && trip.Row <= all[i-1].Row {
				t.Errorf("got %+v", trip)
			}
		}
	})
}
