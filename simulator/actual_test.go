package simulator

import (
	"math"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/city"
)

func TestWhatTheServicesBelieveNeverReachesTheDrivers(t *testing.T) {
	g := roadtest.Grid(t, 2, 1)
	services, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		t.Fatal(err)
	}
	believe := func(factor float32) { services.SetWeights(services.Weigh([]float32{factor, factor})) }
	believe(2)
	actual, err := loadActualRoads(services, "")
	if err != nil {
		t.Fatal(err)
	}
	believe(3)
	roads := actual.byLocalHour(time.UTC)(time.Time{})
	if took := roads.Time(roadtest.Node(t, g, "0_0"), roadtest.Node(t, g, "1_0")); took != 10_000 {
		t.Errorf("a block of 10 s takes drivers %d ms", took)
	}
}

func TestTheDemosRushHourComesWithinMinutesAndGoes(t *testing.T) {
	g, err := city.Roads()
	if err != nil {
		t.Fatal(err)
	}
	opened := time.Date(2024, 5, 6, 3, 17, 0, 0, time.UTC)
	demand, err := city.NewDemand(g, 10, opened.Add(-WarmUp), roadtest.Rand(1))
	if err != nil {
		t.Fatal(err)
	}
	for minutes, want := range map[time.Duration]float64{0: 1.36, 3: 1.72, 9: 2.2, 29: 1} {
		least, most := math.Inf(1), 0.0
		for _, factor := range demand.Slowdowns(demand.Jam(opened.Add(minutes * time.Minute))) {
			least, most = min(least, float64(factor)), max(most, float64(factor))
		}
		if math.Abs(most-want) > 0.02 || least > 1.02 {
			t.Errorf("after %d minutes the roads take %.2f to %.2f times as long, want 1 to %v", minutes, least, most, want)
		}
	}
}
