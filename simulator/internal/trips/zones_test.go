package trips_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/trips"
)

// townZones has zone 1 over the town's south-west, with its motorway and cut-off
// lane; zone 2 over its north-east; and zone 3 inside a block.
func townZones(tb testing.TB) string {
	zone := func(id int, west, south, east, north float64) string {
		return fmt.Sprintf(`{"properties": {"LocationID": %d}, "geometry": {"type": "Polygon", "coordinates":
			[[[%[2]f,%[3]f],[%[4]f,%[3]f],[%[4]f,%[5]f],[%[2]f,%[5]f],[%[2]f,%[3]f]]]}}`, id, west, south, east, north)
	}
	return write(tb, `{"features": [`+zone(1, -74.1, 40.7, -73.9975, 40.7525)+","+
		zone(2, -73.995, 40.755, -73.9, 40.8)+","+zone(3, -73.9968, 40.7532, -73.9962, 40.7538)+"]}")
}

func zoneTrips(tb testing.TB, count int) string {
	var text strings.Builder
	text.WriteString("tpep_pickup_datetime,PULocationID,DOLocationID\n")
	for i := range count {
		fmt.Fprintf(&text, "2019-06-01 08:%02d:%02d,1,2\n", i/60, i%60)
	}
	return write(tb, text.String())
}

func TestZonesBecomePlacesOnTheirRoads(t *testing.T) {
	g := town(t)
	distinct := map[roadindex.Place]bool{}
	for _, trip := range read(t, zoneTrips(t, 600), g, trips.Options{Zones: townZones(t), Seed: 1}) {
		from, to := trip.Pickup.Point(), trip.Dropoff.Point()
		if trip.Skipped != "" || from.Lon > -73.9975 || from.Lat > 40.7525 || to.Lon < -73.995 || to.Lat < 40.755 {
			t.Fatalf("outside its zones: %s", describe(trip))
		}
		if e := trip.Pickup.Edge(); e != roadindex.NoEdge && (!g.Main(e) || !g.Stoppable(e)) {
			t.Fatalf("where nobody can be picked up: %s", describe(trip))
		}
		distinct[trip.Pickup] = true
	}
	if len(distinct) < 500 {
		t.Errorf("only %d distinct pickups", len(distinct))
	}
}

func TestZonePlacesDependOnSeedAndRowAlone(t *testing.T) {
	g, opts := town(t), trips.Options{Zones: townZones(t), Seed: 1}
	all := read(t, zoneTrips(t, 200), g, opts)
	if !slices.Equal(read(t, zoneTrips(t, 50), g, opts), all[:50]) {
		t.Error("cutting the file short moved places")
	}
	opts.From, opts.To = "08:01", "08:02"
	if !slices.Equal(read(t, zoneTrips(t, 200), g, opts), all[60:120]) {
		t.Error("a window moved places")
	}
	opts.Seed++
	if read(t, zoneTrips(t, 200), g, opts)[0].Pickup == all[60].Pickup {
		t.Error("another seed gave the same place")
	}
}

func TestZonesWithoutShapeOrRoadSkipTheirTrips(t *testing.T) {
	path := write(t, "Pickup_DateTime,DropOff_datetime,PUlocationID,DOlocationID\n"+
		"2019-06-01 08:00,,1.0,002\n2019-06-01 08:00,,264,1\n2019-06-01 08:00,,1,265\n2019-06-01 08:00,,1,3\n2019-06-01 08:00,,,1\n")
	var got []trips.Reason
	for _, trip := range read(t, path, town(t), trips.Options{Zones: townZones(t)}) {
		got = append(got, trip.Skipped)
	}
	if want := []trips.Reason{"", trips.UnknownZone, trips.UnknownZone, trips.RoadlessZone, trips.NoPosition}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestZoneIDsBeatZoneNames(t *testing.T) {
	path := write(t, "pickup_datetime,pickup_zone,pickup_locationid,dropoff_zone,dropoff_locationid\n2019-06-01 08:00,Docks,1,Park,2\n")
	if all := read(t, path, town(t), trips.Options{Zones: townZones(t)}); all[0].Dropoff.Point().Lat < 40.755 {
		t.Errorf("got %s", describe(all[0]))
	}
}

func TestZoneIDsWithoutZonesSayWhatToPass(t *testing.T) {
	_, err := trips.Read(zoneTrips(t, 1), town(t), trips.Options{})
	wantError(t, err, "PULocationID", "pass --zones")
}

func TestForHireTripsStartAtTheRequestIfItIsKnown(t *testing.T) {
	path := write(t, "hvfhs_license_num,request_datetime,on_scene_datetime,pickup_datetime,dropoff_datetime,PULocationID,DOLocationID,trip_time\n"+
		"HV0003,2021-01-01 00:28:09,2021-01-01 00:31:42,2021-01-01 00:33:44,2021-01-01 00:49:07,1,2,923\n"+
		"HV0005,,,2021-01-01 00:55:19,2021-01-01 01:18:21,1,2,1382\n")
	all := read(t, path, town(t), trips.Options{Zones: townZones(t)})
	for i, want := range []string{"1 2021-01-01 00:28:09 15m23s x1", "2 2021-01-01 00:55:19 23m2s x1"} {
		if got := describe(all[i]); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
