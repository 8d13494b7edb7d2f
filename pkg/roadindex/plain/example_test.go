package plain_test

import (
	"fmt"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
)

func ExampleExpansion() {
	w := findtest.Street() // ten junctions, a minute apart
	g := w.Graph()
	depots := nearby.NewSet(g, []nearby.Object{{Place: g.JunctionPlace(1)}, {Place: g.JunctionPlace(8)}})
	hit := plain.Expansion(w, depots).Nearest(g.JunctionPlace(6), nearby.Query{K: 1, Within: roadindex.Unreachable})[0]
	fmt.Println(hit.ID, hit.Time.Duration())
	// Output: 1 2m0s
}
