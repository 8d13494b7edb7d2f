package road_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/road"
)

// Three people look for the junction at which the last of them arrives soonest.
func Example() {
	w := findtest.Street() // ten junctions, a minute apart
	g := w.Graph()
	overlay, err := road.Build(context.Background(), w, road.Options{})
	if err != nil {
		log.Fatal(err)
	}
	anywhere := overlay.Associate(nearby.Junctions(g))
	people := []roadindex.Place{g.JunctionPlace(0), g.JunctionPlace(1), g.JunctionPlace(8)}
	best := overlay.Finder(anywhere).Meet(people, nearby.Max, nearby.Query{K: 1, Within: roadindex.Unreachable})[0]
	fmt.Println(best.ID, best.Cost, best.Each)
	// Output: 4 4m0s [240000 180000 240000]
}
