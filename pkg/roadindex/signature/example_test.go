package signature_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/signature"
)

// A planner counts the taxi ranks within five minutes.
func Example() {
	w := findtest.Street() // ten junctions, a minute apart
	g := w.Graph()
	ranks := nearby.NewSet(g, []nearby.Object{{Place: g.JunctionPlace(2)}, {Place: g.JunctionPlace(5)}, {Place: g.JunctionPlace(9)}})
	index, err := signature.Build(context.Background(), w, ranks, signature.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(index.Members(g.JunctionPlace(0), nearby.Query{Within: roadindex.Seconds(300)})))
	// Output: 2
}
