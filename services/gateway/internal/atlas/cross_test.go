package atlas_test

import (
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/atlas"
)

func TestTheCrossStreetIsTheNearestThatHasAName(t *testing.T) {
	drawing := roadtest.Draw(t, `
		A-p---B-q-C--r-D--------------------------------------------------s-E
		|         |    |
		F         G    H`,
		roadtest.Way("ApBqCrDsE", "name=High Street"), roadtest.Way("AF", "name=West Lane"),
		roadtest.Way("CG"), roadtest.Way("DH", "name=East Lane", "oneway=yes"))
	g := drawing.Index.Graph()
	for point, want := range map[string]string{"p": "West Lane", "q": "East Lane", "r": "East Lane", "H": "High Street", "G": "High Street", "s": ""} {
		if got := atlas.CrossStreet(g, drawing.Place(point)); got != want {
			t.Errorf("the cross street of %s is %q, want %q", point, got, want)
		}
	}
	if got := atlas.CrossStreet(g, roadindex.Place{}); got != "" {
		t.Errorf("nowhere has the cross street %q", got)
	}
}
