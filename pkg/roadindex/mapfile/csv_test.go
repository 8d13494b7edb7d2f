package mapfile_test

import (
	"path/filepath"
	"testing"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

const threeNodes = "id,lon,lat\na,10,45\nb,10.001,45\nc,10.002,45\n"

func csvFolder(tb testing.TB, nodes, edges string) string {
	tb.Helper()
	return filepath.Dir(write(tb, "nodes.csv", nodes, "edges.csv", edges))
}

func TestCSVKeepsEveryRow(t *testing.T) {
	m := open(t, csvFolder(t, threeNodes, "from,to,seconds\na,b,9\na,b,7.5\nb,b,0\n"), mapfile.Options{})
	wantSize(t, m.Info(), "csv", 3, 3)
	wantMillis(t, m.Car(), "a", "b", 7500)
	wantMillis(t, m.Car(), "b", "a", roadindex.Unreachable)
}

func TestCSVLengthsAloneMeanThirtyKMH(t *testing.T) {
	m := open(t, csvFolder(t, threeNodes, "Start;End;Length;km/h\na;b;100,5;\nb;c;100;60\n"), mapfile.Options{})
	wantMillis(t, m.Car(), "a", "b", 12_060)
	wantMillis(t, m.Car(), "b", "c", 6000)
}

func TestCSVFilesMayBeGzippedAndColumnsMapped(t *testing.T) {
	dir := filepath.Dir(write(t, "Nodes.CSV", threeNodes, "edges.csv.gz", gzipped("from,to,Fahrzeit\na,b,3\n")))
	wantRefused(t, dir, "--columns seconds=NAME")
	wantMillis(t, open(t, dir, mapfile.Options{Columns: "seconds=Fahrzeit"}).Car(), "a", "b", 3000)
}

func TestABrokenCSVRowIsNamed(t *testing.T) {
	const edges = "from,to,seconds\na,b,1\n"
	for row, want := range map[string]string{
		"a,z,1": `"z", which is no id`, "a,b,-1": "negative", "a,b,soon": "soon", "a,b,": "neither", "a,b,1e9": "twelve days", "a": "",
	} {
		wantRefused(t, csvFolder(t, threeNodes, edges+row+"\n"), "edges.csv, row 2", want)
	}
	for row, want := range map[string]string{
		"a,10,45": "earlier row", ",10,45": "no id", "d,35,139": "swapped", "d,583000,4507000": "not projected", "d,,45": "lon",
	} {
		wantRefused(t, csvFolder(t, threeNodes+row+"\n", edges), "nodes.csv, row 4", want)
	}
	wantRefused(t, csvFolder(t, threeNodes, "from,to,seconds\n"), "edges.csv", "no rows")
}
