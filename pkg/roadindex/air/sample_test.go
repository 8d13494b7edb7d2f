package air_test

import (
	"testing"

	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestTheIndexesAddLittleToTheCycleOfARealCity(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds three cycles of New York")
	}
	m, err := mapfile.Open(testenv.Shared(t, "data/maps/nyc-boroughs"), mapfile.Options{LabelBytes: -1})
	if err != nil {
		t.Fatal(err)
	}
	w := m.Car().Weights()
	bare := build(t, w, air.Options{Method: air.Bare}).Len()
	for method, percent := range map[air.Method]int{air.NextRegion: 105, air.EllipticBoundary: 110} {
		if packets := build(t, w, air.Options{Method: method}).Len(); 100*packets > percent*bare {
			t.Errorf("%s has %d packets, and the bare network %d", method, packets, bare)
		}
	}
}
