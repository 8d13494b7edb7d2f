package cknn_test

import (
	"fmt"
	"log"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

func Example() {
	// A one-way street goes round a block, with a minute from corner to corner.
	var b roadindex.Builder
	for _, p := range []roadindex.Point{{}, {Lon: 0.005}, {Lon: 0.005, Lat: 0.005}, {Lat: 0.005}} {
		b.AddVertex("", p)
	}
	for from := range roadindex.Vertex(4) {
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{from, (from + 1) % 4}, Time: roadindex.Seconds(60)})
	}
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		log.Fatal(err)
	}

	monitor := cknn.New(index.Weights(), cknn.Options{})
	defer monitor.Close()
	monitor.Put(0, g.JunctionPlace(1)) // just past the rider
	monitor.Put(1, g.JunctionPlace(2))
	rider := monitor.Watch(cknn.Query{To: g.JunctionPlace(0), K: 1})
	fmt.Printf("%+v\n", rider.Answer())

	monitor.Put(0, g.JunctionPlace(3))
	for _, changed := range monitor.Round() {
		fmt.Printf("%+v\n", changed.Answer())
	}
	// Output:
	// [{ID:1 Time:120000}]
	// [{ID:0 Time:60000}]
}
