package air_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

// A server broadcasts a one-way road of ten blocks. A device that has no map finds its way
// along three of them, though a tenth of the packets are lost.
func Example() {
	var b roadindex.Builder
	for i := range roadindex.Vertex(11) {
		b.AddVertex("", roadindex.Point{Lon: 7.4 + 0.01*float64(i), Lat: 43.73})
		if i > 0 {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{i - 1, i}, Time: roadindex.Seconds(60)})
		}
	}
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	cycle, err := air.Build(ctx, index.Weights(), air.Options{Method: air.NextRegion, Regions: 4})
	if err != nil {
		log.Fatal(err)
	}

	device := air.Client{Channel: air.NewSimulator(cycle, 0.1, 1)}
	route, err := device.Route(ctx, roadindex.Point{Lon: 7.41, Lat: 43.73}, roadindex.Point{Lon: 7.44, Lat: 43.73})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(route.Time.Duration(), "by", len(route.Path), "junctions")
	// Output: 3m0s by 4 junctions
}
