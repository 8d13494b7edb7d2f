package mapmatch_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

func Example() {
	// Two streets run east, 33 m apart.
	var b roadindex.Builder
	for i, name := range []string{"South Street", "North Street"} {
		lat := 0.0003 * float64(i)
		ends := []roadindex.Vertex{b.AddVertex("", roadindex.Point{Lat: lat}), b.AddVertex("", roadindex.Point{Lon: 0.01, Lat: lat})}
		b.AddRoad(roadindex.Road{Vertices: ends, Time: 100_000, Name: name})
	}
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	matcher := mapmatch.New(g)

	// The third fix is nearer to North Street.
	var car mapmatch.Follower
	var track []mapmatch.Fix
	for i, lat := range []float64{0.00002, -0.00003, 0.00019, 0.00004} {
		fix := mapmatch.Fix{Point: roadindex.Point{Lon: 0.001 + 0.0004*float64(i), Lat: lat}, Time: time.Unix(4*int64(i), 0)}
		place, err := matcher.Follow(&car, fix)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(g.Name(place.Edge()))
		track = append(track, fix)
	}

	match, err := matcher.Match(context.Background(), track)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f m in all\n", match.Parts[0].Meters)
	// Output:
	// South Street
	// South Street
	// South Street
	// South Street
	// 133 m in all
}
