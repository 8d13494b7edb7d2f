package road_test

import (
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
	"github.com/hailway/hailway/pkg/roadindex/road"
)

func TestPeopleMeetAtAJunctionThatTheyReachByDifferentStreets(t *testing.T) {
	m := roadtest.Draw(t, `
		     N
		     |
		     |
		W----X----E
		     |
		     |
		     S`,
		roadtest.OneWay("WX"), roadtest.OneWay("NX"), roadtest.OneWay("XE"), roadtest.OneWay("XS"),
		roadtest.Restrict("WX X XS", "restriction=no_right_turn"),
		roadtest.Restrict("NX X XE", "restriction=no_left_turn"))
	w, junctions := m.Index.Weights(), nearby.Junctions(m.Graph())
	overlay := build(t, w, road.Options{LeafArcs: 1})
	people := []roadindex.Place{m.Place("W"), m.Place("N")}
	for _, f := range []nearby.Finder{overlay.Finder(overlay.Associate(junctions)), plain.Expansion(w, junctions)} {
		got := f.Meet(people, nearby.Max, nearby.Query{Within: roadindex.Unreachable})
		if len(got) != 1 || junctions.Object(got[0].ID).Place != m.Place("X") ||
			got[0].Each[0] != m.Time("W", "X") || got[0].Each[1] != m.Time("N", "X") {
			t.Errorf("%T: got %v, want X alone, as the bans part their ways again", f, got)
		}
	}
}

func TestMeetingsEqualBruteForceOnARealMapWithTurnBans(t *testing.T) {
	m, err := mapfile.Open(testenv.Shared(t, "data/maps/moscow.osm.gz"), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	rng, g := roadtest.Rand(1), m.Car().Graph()
	overlay := build(t, m.Car().Weights(), road.Options{})
	for _, set := range []*nearby.Set{nearby.Junctions(g), findtest.Set(rng, g, 50)} {
		directory := overlay.Associate(set)
		for range 3 {
			findtest.Check(t, rng, overlay.Finder(directory), overlay.Weights(), set)
			overlay = overlay.Repair(m.Car().SetTraffic(roadtest.RandomTraffic(t, rng, g, 30)))
		}
	}
}
