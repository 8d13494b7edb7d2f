package matcher_test

import (
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// eastbound is a fix of the vehicle "cab" on a street whose blocks take 10 s.
func eastbound(east, speed, accuracy float64) events.Fix {
	f := events.Fix{Vehicle: "cab", Place: st.At(east, 0), Speed: &speed, Accuracy: &accuracy}
	f.Heading = new(90.0)
	return f
}

func TestAMovingVehicleIsReckonedToDriveOnBetweenItsFixes(t *testing.T) {
	for name, c := range map[string]struct {
		speed, accuracy float64
		silence         time.Duration
		pickup          time.Duration // since the fix
	}{
		"it drives on":                 {10, 0.1, 8 * time.Second, 95 * time.Second},
		"but not for ever":             {10, 0.1, 25 * time.Second, 105 * time.Second},
		"one that stands stays":        {0, 0.1, 8 * time.Second, 103 * time.Second},
		"a noisy one may be 1.5 s off": {10, 10, 8 * time.Second, 96500 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			s := street(t, st.Options{})
			s.Driver("cab").Put("/v1/vehicles/cab", auto).OK()
			s.Send(eastbound(50, c.speed, c.accuracy))
			ride := s.Book("10_0", "20_0")
			s.Advance(c.silence)
			if got := s.Ride(ride.ID).PickupETA.Sub(st.Epoch); (got - c.pickup).Abs() > 400*time.Millisecond {
				t.Errorf("the pickup is expected %v after the fix, want %v", got, c.pickup)
			}
		})
	}
}
