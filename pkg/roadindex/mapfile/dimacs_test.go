package mapfile_test

import (
	"testing"

	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

const (
	threeCoordinates = "c three nodes\np aux sp co 3\nv 3 10002000 45000000\nv 1 10000000 45000000\nv 2 10001000 45000000\n"
	threeArcs        = "c three arcs\r\np sp 3 3\r\na 1 2 900\r\na 1 2 800\r\n\r\na 2 3 50\r\n"
)

func TestDIMACSFindsTheCoordinatesOfItsRegion(t *testing.T) {
	for graph, coordinates := range map[string]string{
		"town.gr": "town.co", "town.gr.gz": "town.co", "town": "town.co.gz", "USA-road-t.NY.gr.gz": "USA-road-d.NY.co.gz",
	} {
		m := open(t, write(t, graph, gzipped(threeArcs), coordinates, threeCoordinates, "USA-road-d.BAY.co", "another region"), mapfile.Options{})
		wantSize(t, m.Info(), "dimacs", 3, 3)
		wantMillis(t, m.Car(), "1", "3", 850)
		if east := m.Car().Graph().JunctionPoint(2).Lon; east != 10.002 {
			t.Errorf("node 3 is at %v east", east)
		}
	}
	wantRefused(t, write(t, "USA-road-t.NY.gr", threeArcs, "USA-road-d.BAY.co", threeCoordinates), ".co file of the same region")
}

func TestABrokenDIMACSRowIsNamed(t *testing.T) {
	for graph, want := range map[string]string{
		"p sp 3 1\na 1 4 5\n":          "row 2: the arc joins 1 and 4",
		"p sp 3 1\na 1 2 -5\n":         "row 2: the weight is -5",
		"p sp 3 1\na 1 2\n":            `row 2: "a 1 2" is not of the form`,
		"p sp 3 1\na 1 2 5\na 2 1 5\n": "row 3: there are more than the 1 arcs",
		"p sp 3 2\na 1 2 5\n":          "cut off",
		"p sp 4 1\na 1 2 5\n":          "row 1: the graph claims 4 nodes",
	} {
		wantRefused(t, write(t, "town.gr", graph, "town.co", threeCoordinates), "town.gr", want)
	}
	wantRefused(t, write(t, "town.gr", threeArcs, "town.co", "p aux sp co 2\nv 1 0 0\nv 1 0 0\n"), "town.co", "twice")
}
