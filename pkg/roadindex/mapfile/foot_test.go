package mapfile_test

import (
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestTagsOpenAndCloseAWayToWalkers(t *testing.T) {
	for want, cases := range map[string][]string{
		"<>": {"highway=footway", "highway=steps", "oneway=yes", "motor_vehicle=no", "access=no foot=yes", "highway=motorway foot=yes"},
		">":  {"highway=footway oneway:foot=yes"},
		"":   {"highway=motorway", "highway=trunk motorroad=yes", "foot=no", "access=private", "route=ferry foot=yes"},
	} {
		for _, tags := range cases {
			if got := directions(roadtest.Draw(t, block, roadtest.Way("AB", strings.Fields(tags)...)).Foot()); got != want {
				t.Errorf("%s is open %q, want %q", tags, got, want)
			}
		}
	}
}

func TestWalkersPassBollardsAndNotLockedGates(t *testing.T) {
	m := roadtest.Draw(t, block, roadtest.Tag("x", "barrier=bollard")).Foot()
	m.WantTime("A", "B", 72)
	roadtest.Draw(t, block, roadtest.Tag("x", "barrier=gate", "locked=yes")).Foot().WantRoute("A", "B", "ADCB")
}

func TestWalkersIgnoreTurnBans(t *testing.T) {
	m := roadtest.Draw(t, crossroads, roadtest.Restrict("WX X XN", "restriction=no_left_turn")).Foot()
	m.WantTime("w", "n", 70*0.72)
}

func TestWithoutFootwaysPeopleWalkEachEdgeBothWays(t *testing.T) {
	m := open(t, csvFolder(t, threeNodes, "from,to,seconds,meters\na,b,1,100\nb,c,1,50\nc,b,1,50\n"), mapfile.Options{})
	var feet [4]*roadindex.Index
	var askers sync.WaitGroup
	for i := range feet {
		askers.Go(func() { feet[i], _ = m.Foot() })
	}
	askers.Wait()
	for _, foot := range feet {
		if foot == nil || foot != feet[0] {
			t.Fatal("callers got different indexes, or none")
		}
	}
	wantMillis(t, feet[0], "c", "a", 108_000)
	wantMillis(t, m.Car(), "c", "a", roadindex.Unreachable)
}

func TestFootwaysAreNotReadFromAFileThatHasChanged(t *testing.T) {
	m := roadtest.Draw(t, block)
	if err := os.Rename(roadtest.Draw(t, crossroads).Path, m.Path); err != nil {
		t.Fatal(err)
	}
	_, err := m.Map.Foot()
	wantError(t, err, "has changed")
}
