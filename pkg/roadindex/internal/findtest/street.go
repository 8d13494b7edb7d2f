package findtest

import (
	"strconv"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Street returns a two-way street of ten junctions, a minute apart, for examples.
func Street() *roadindex.Weights {
	var b roadindex.Builder
	for i := range 10 {
		v := b.AddVertex(strconv.Itoa(i), roadindex.Point{Lon: 0.005 * float64(i)})
		if i > 0 {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v - 1, v}, Time: 60_000})
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v, v - 1}, Time: 60_000})
		}
	}
	g, err := b.Build()
	if err != nil {
		panic(err)
	}
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		panic(err)
	}
	return index.Weights()
}
