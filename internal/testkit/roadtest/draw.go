package roadtest

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// Drawing is a map drawn in a test. Its methods take letters, and speak of cars.
type Drawing struct {
	// Map is the drawing as the importer read it from the OSM XML at Path.
	Map  *mapfile.Map
	Path string
	// Index is the car's, or after Foot that for people on foot.
	Index *roadindex.Index

	tb     testing.TB
	points map[rune]roadindex.Point
}

// Draw turns a picture into OSM XML, and opens that.
//
// Letters and digits are nodes, and straight lines of - | / \ join them; at a +
// two lines cross without meeting. A letter on no line is just a point. North is up,
// and a character is 10 m each way. Unless an option says otherwise, a line is a
// two-way street on which a character takes a second, and ways end at capitals. So
// a small letter along a line is a bend, and no junction. Turns take time.
func Draw(tb testing.TB, picture string, options ...DrawOption) *Drawing {
	tb.Helper()
	s := newSketch(tb, picture)
	for _, option := range options {
		option(s)
	}
	d := &Drawing{tb: tb, Path: filepath.Join(tb.TempDir(), "drawn.osm"), points: s.points()}
	err := os.WriteFile(d.Path, s.xml(), 0o600)
	if err == nil {
		d.Map, err = mapfile.Open(d.Path, mapfile.Options{})
	}
	if err != nil {
		tb.Fatal(err)
	}
	d.Index = d.Map.Car()
	return d
}

// Foot returns the same drawing for people on foot.
func (d *Drawing) Foot() *Drawing {
	d.tb.Helper()
	foot, err := d.Map.Foot()
	if err != nil {
		d.tb.Fatal(err)
	}
	walked := *d
	walked.Index = foot
	return &walked
}

// Graph returns the graph of Index.
func (d *Drawing) Graph() *roadindex.Graph { return d.Index.Graph() }

// ID returns the id of a letter's node in the map file, which is the letter's code: "65" for A.
func (d *Drawing) ID(letter string) string {
	d.tb.Helper()
	return strconv.Itoa(int(d.letter(letter)))
}

// Point returns where a letter stands.
func (d *Drawing) Point(letter string) roadindex.Point {
	d.tb.Helper()
	return d.points[d.letter(letter)]
}

// Place returns the node of a letter if that is on a road, and otherwise the stop to which it snaps.
func (d *Drawing) Place(letter string) roadindex.Place {
	d.tb.Helper()
	place, err := d.Graph().NodePlace(d.ID(letter))
	if err != nil {
		place, err = d.Graph().Snap(d.Point(letter))
	}
	if err != nil {
		d.tb.Fatalf("%s: %v", letter, err)
	}
	return place
}

// Time returns the travel time between two letters, having checked it against Dijkstra's.
func (d *Drawing) Time(from, to string) roadindex.Millis {
	d.tb.Helper()
	w, a, b := d.Index.Weights(), d.Place(from), d.Place(to)
	got, want := w.Time(a, b), Time(w, a, b)
	if got != want {
		d.tb.Errorf("%s to %s takes %d ms, and by Dijkstra %d", from, to, got, want)
	}
	return got
}

// Letters returns the letters that a route passes.
func (d *Drawing) Letters(route *roadindex.Route) string {
	var letters strings.Builder
	for _, id := range route.NodeIDs() {
		code, _ := strconv.Atoi(id)
		letters.WriteRune(rune(code))
	}
	return letters.String()
}

// WantRoute checks the letters that the fastest route passes. None mean that there is no way.
func (d *Drawing) WantRoute(from, to, want string) {
	d.tb.Helper()
	got := ""
	if route, err := d.Index.Weights().Route(d.Place(from), d.Place(to)); err == nil {
		got = d.Letters(route)
	}
	if got != want {
		d.tb.Errorf("the route from %s to %s is %q, want %q", from, to, got, want)
	}
}

// WantTime checks a travel time, to a twentieth of a second.
func (d *Drawing) WantTime(from, to string, seconds float64) {
	d.tb.Helper()
	if got := d.Time(from, to).Seconds(); got < seconds-0.05 || got > seconds+0.05 {
		d.tb.Errorf("%s to %s takes %.2f s, want %.2f", from, to, got, seconds)
	}
}

func (d *Drawing) letter(name string) rune {
	d.tb.Helper()
	if letters := []rune(name); len(letters) == 1 {
		if _, ok := d.points[letters[0]]; ok {
			return letters[0]
		}
	}
	d.tb.Fatalf("the drawing has no letter %q", name)
	return 0
}
