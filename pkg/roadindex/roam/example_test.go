package roam_test

import (
	"fmt"
	"log"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

// A commuter takes 10 minutes from home to work, and 12 by way of the market.
func Example() {
	var b roadindex.Builder
	home := b.AddVertex("home", roadindex.Point{Lon: 7.40, Lat: 43.73})
	work := b.AddVertex("work", roadindex.Point{Lon: 7.44, Lat: 43.73})
	market := b.AddVertex("market", roadindex.Point{Lon: 7.42, Lat: 43.74})
	b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{home, work}, Time: roadindex.Seconds(600)})
	b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{home, market}, Time: roadindex.Seconds(360)})
	b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{market, work}, Time: roadindex.Seconds(360)})
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		log.Fatal(err)
	}

	finder := roam.NewFinder(g, roam.Options{})
	defer finder.Close()
	from, _ := g.NodePlace("home")
	to, _ := g.NodePlace("work")
	area, err := finder.Circle(roadindex.Point{Lon: 7.421, Lat: 43.74}, 200)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, rho := range []float64{0.1, 0.2} {
		switch answer, err := finder.Find(index.Weights(), roam.Auto, roam.Query{From: from, To: to, Area: area, Rho: rho}); {
		case err != nil:
			fmt.Println(err)
		case answer.Feasible:
			fmt.Println("rho", rho, "allows", answer.Time.Duration(), "via", g.JunctionID(answer.Via))
		default:
			fmt.Println("rho", rho, "is too little")
		}
	}
	// Output:
	// rho 0.1 is too little
	// rho 0.2 allows 12m0s via market
}
