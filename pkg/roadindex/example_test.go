package roadindex_test

import (
	"fmt"
	"log"

	"github.com/hailway/hailway/pkg/roadindex"
)

// A one-way ring of three roads, of which one then jams.
func Example() {
	var b roadindex.Builder
	station := b.AddVertex("station", roadindex.Point{Lon: 13.400, Lat: 52.520})
	market := b.AddVertex("market", roadindex.Point{Lon: 13.410, Lat: 52.520})
	park := b.AddVertex("park", roadindex.Point{Lon: 13.405, Lat: 52.525})
	for _, ends := range [][]roadindex.Vertex{{station, market}, {market, park}, {park, station}} {
		b.AddRoad(roadindex.Road{Vertices: ends, Time: roadindex.Seconds(60)})
	}
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		log.Fatal(err)
	}

	halfway, _ := g.Snap(roadindex.Point{Lon: 13.405, Lat: 52.5199})
	back, _ := g.NodePlace("station")
	fmt.Println(index.Weights().Time(halfway, back).Duration())

	jam := g.NewReport()
	if err := jam.SetTime("market", "park", roadindex.Seconds(300)); err != nil {
		log.Fatal(err)
	}
	route, _ := index.SetTraffic(jam).Route(halfway, back)
	fmt.Println(route.Time.Duration(), route.NodeIDs())
	// Output:
	// 2m30s
	// 6m30s [market park station]
}
