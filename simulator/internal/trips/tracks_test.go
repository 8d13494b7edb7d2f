package trips_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hailway/hailway/simulator/internal/trips"
)

func TestTracksAreReadInBothFormsAndCutAtRests(t *testing.T) {
	for name, c := range map[string]struct{ file, from, want string }{
		"fixes in any order": {
			file: "id,time,lat,lon\nb,2030-01-07 08:05,45,10\na,2030-01-07 08:01,45.01,10\na,2030-01-07 08:00,45,10\nb,2030-01-07 08:06,0,0\n",
			want: "1: 2 from 08:00:00 to 08:01:00; 0: 1 from 08:05:00 to 08:05:00; map[at 0,0:1]",
		},
		"a rest and a silence": {
			file: "id,time,lat,lon\na,08:00,45,10\na,08:01,45.01,10\na,08:08,45.01,10\na,08:15,45.01,10\na,08:16,45.02,10\na,08:17,45.03,10\n" +
				"a,09:00,45.04,10\na,09:01,45.05,10\n",
			want: "0: 2 from 08:00:00 to 08:01:00; 0: 2 from 08:16:00 to 08:17:00; 0: 2 from 09:00:00 to 09:01:00; map[]",
		},
		"polylines in a window": {
			file: "TRIP_ID,TAXI_ID,TIMESTAMP,MISSING_DATA,POLYLINE\n1,7,1372636800,False,\"[[10,45],[10,45.01]]\"\n" +
				"2,7,1372640400,False,\"[[10,45],[10,45.01],[10,45.02]]\"\n3,8,1372640400,True,\"[[10,45]]\"\n4,8,1372640400,False,[]\n",
			from: "00:30",
			want: "0: 3 from 01:00:00 to 01:00:30; map[missing position:1 unreadable time:1]",
		},
	} {
		tracks, skipped, err := trips.ReadTracks(write(t, c.file), trips.Options{From: c.from})
		var got strings.Builder
		for _, track := range tracks {
			first, last := track.Fixes[0].Time, track.Fixes[len(track.Fixes)-1].Time
			fmt.Fprintf(&got, "%d: %d from %s to %s; ", track.Vehicle, len(track.Fixes), first.Format("15:04:05"), last.Format("15:04:05"))
		}
		fmt.Fprint(&got, skipped)
		if err != nil || got.String() != c.want {
			t.Errorf("%s: got %s and %v", name, &got, err)
		}
	}
}
