package simulator

import (
	"math"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

func TestFixesTellWhenAVehicleSetsOutAndHowFastItGoes(t *testing.T) {
	g := roadtest.Grid(t, 4, 4)
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, interval := range []time.Duration{0, 7 * time.Second} {
		parked := time.Date(2024, 5, 6, 8, 0, 0, 0, time.UTC)
		w := &world{settings: Settings{FixInterval: interval}, now: parked, byID: map[string]*driver{}, receiver: receiver{g: g, heartbeat: 4 * time.Minute}}
		d := w.addDriver(roadtest.Node(t, g, "0_0"))
		left := parked.Add(2 * time.Minute)
		w.drive(d, index.Weights(), left)
		d.moveTo = roadtest.Node(t, g, "3_3") // a minute away, round at least one corner
		w.drive(d, index.Weights(), left.Add(90*time.Second))

		start, moving, end := w.fixes[1], w.fixes[2:len(w.fixes)-1], w.fixes[len(w.fixes)-1]
		if !start.Time.Equal(left) || *start.Lon != *w.fixes[0].Lon || *start.Speed != 0 || *end.Speed != 0 || len(moving) < 5 {
			t.Fatalf("every %v: it sets out with %+v, sends %d fixes, and ends with %+v", interval, start, len(moving), end)
		}
		for _, f := range moving {
			if math.Abs(*f.Speed-10) > 0.1 {
				t.Errorf("every %v: at %v it goes at %.2f m/s, not 10", interval, f.Time, *f.Speed)
			}
		}
	}
}
