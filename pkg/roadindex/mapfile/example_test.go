package mapfile_test

import (
	"fmt"
	"log"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func ExampleOpen() {
	m, err := mapfile.Open("testdata/square", mapfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	foot, err := m.Foot()
	if err != nil {
		log.Fatal(err)
	}
	// The square is one-way, so a car goes round three sides, and a walker along one.
	for _, index := range []*roadindex.Index{m.Car(), foot} {
		from, _ := index.Graph().NodePlace("market")
		to, _ := index.Graph().NodePlace("station")
		fmt.Println(index.Weights().Time(from, to).Duration())
	}
	// Output:
	// 36s
	// 1m12s
}
