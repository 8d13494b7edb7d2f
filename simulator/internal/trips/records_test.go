package trips_test

import (
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/trips"
)

func TestEveryEraOfNewYorksRecords(t *testing.T) {
	city := streetGrid(t, roadindex.Point{Lon: -74.27, Lat: 40.48}, 150, 0.004)
	for file, want := range map[string]struct {
		rows, atZero int
		first        string
		zones        string
	}{
		"hour-2013-11-18.csv":                        {15756, 0, "2013-11-18 16:00:00 0s x1", ""},
		"morning-2013-03-01.csv":                     {12257, 291, "2013-03-01 08:37:51 15m42s x1", ""},
		"day-2013-09-01.csv.gz":                      {110784, 0, "2013-09-01 00:00:00", ""},
		"schemas/yellow_tripdata_2009-01.csv":        {98, 0, "2009-01-04 02:52:00 10m0s x1", ""},
		"schemas/yellow_tripdata_2013-08.csv":        {98, 0, "2013-08-26 15:33:22 11m25s x1", ""},
		"schemas/yellow_tripdata_2014-01.csv":        {98, 2, "2014-01-09 20:45:25 7m6s x1", ""},
		"schemas/yellow_tripdata_2015-01.csv":        {99, 3, "2015-01-15 19:05:39 18m3s x1", ""},
		"schemas/green_tripdata_2013-08.csv":         {98, 92, "at 0,0", ""},
		"schemas/green_tripdata_2015-01.csv":         {99, 0, "2015-01-01 00:34:42 3m52s x1", ""},
		"schemas/yellow_tripdata_2016-08.csv":        {99, 0, "2016-08-01 00:00:02 15m2s x1", "taxi_zones"},
		"schemas/green_tripdata_2016-08.csv":         {98, 0, "2016-08-01 00:10:27 4m48s x1", "taxi_zones/taxi_zones.shp"},
		"schemas/opendata_2017_yellow.csv":           {1000, 0, "2017-03-25 08:55:43 14m4s x6", "taxi_zones"},
		"schemas/yellow_tripdata_2019-06_sample.csv": {1000, 0, "2019-06-01 00:55:13 1m4s x1", "taxi_zones.geojson"},
		"schemas/yellow_tripdata_sample.parquet":     {5000, 0, "2025-02-", "taxi_zones"},
	} {
		t.Run(file, func(t *testing.T) {
			var opts trips.Options
			if want.zones != "" {
				opts.Zones = testenv.Shared(t, "data/trips/"+want.zones)
			}
			all := read(t, testenv.Shared(t, "data/trips/"+file), city, opts)
			counts := map[trips.Reason]int{}
			for _, trip := range all {
				counts[trip.Skipped]++
			}
			elsewhere := len(all) - counts[""] - counts[trips.AtZero] // far away, or in unknown zones
			if len(all) != want.rows || counts[trips.AtZero] != want.atZero || elsewhere > max(4, want.rows/20) {
				t.Errorf("got %d rows: %v", len(all), counts)
			}
			if got := describe(all[0]); !strings.HasPrefix(got, "1 "+want.first) {
				t.Errorf("got %s, want %s", got, want.first)
			}
		})
	}
	fleet, err := trips.ReadFleet(testenv.Shared(t, "data/trips/fleet-2013-11-18.csv"), city, 7543, table.Options{})
	if len(fleet) != 7543 {
		t.Errorf("got %d vehicles: %v", len(fleet), err)
	}
}
