package osrm_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
)

// wantDirections checks the steps between the ends of some trips.
func wantDirections(t *testing.T, m *roadtest.Drawing, trips map[string]string) *st.Server {
	t.Helper()
	s := st.Start(t, st.Options{Map: m.Map})
	for trip, want := range trips {
		r := ask(s, "route", letters(m, trip)+inFull+"&radiuses=1;1").Routes[0] // even where no way leads back
		wantWhole(t, r)
		var told []string
		for _, s := range r.Legs[0].Steps[1 : len(r.Legs[0].Steps)-1] {
			if s.Maneuver.Exit > 0 {
				s.Maneuver.Modifier = fmt.Sprint(s.Maneuver.Exit)
			}
			told = append(told, strings.TrimSpace(s.Maneuver.Type+" "+s.Maneuver.Modifier+" "+s.Name))
		}
		if got := strings.Join(told, "; "); got != want {
			t.Errorf("%s: %q, want %q", trip, got, want)
		}
	}
	return s
}

func TestStepsTellTheTurnsAndTheStreets(t *testing.T) {
	m := roadtest.Draw(t, `
		     N    F    P
		     |    |    |
		  z  |    |    |
		A----B----C----D----E
		     |    |
		     S    G`,
		roadtest.Way("ABCD", "name=High"), roadtest.Way("DP", "name=High"), roadtest.Way("DE", "name=Low"),
		roadtest.Way("NBS", "name=Cross"), roadtest.Way("FCG", "name=Mill", "oneway=yes"))
	s := wantDirections(t, m, map[string]string{
		"AD": "",
		"AN": "turn left Cross",
		"SG": "turn right High; turn right Mill",
		"AE": "new name straight Low",
		"AP": "continue left High",
		"PE": "end of road left Low",
	})
	l := ask(s, "route", letters(m, "zG")+inFull+"&radiuses=;1").Routes[0].Legs[0]
	depart, turn := l.Steps[0], l.Steps[1]
	x := turn.Intersections[0]
	if l.Summary != "High, Mill" || depart.Maneuver.Modifier != "left" || len(depart.Intersections) != 2 || turn.Maneuver.Before != 90 || turn.Maneuver.After != 180 ||
		!slices.Equal(x.Bearings, []int{0, 90, 180, 270}) || !slices.Equal(x.Entry, []bool{false, true, true, false}) || *x.In != 3 || *x.Out != 2 {
		t.Errorf("the leg is %+v", l)
	}
}

func TestStepsCountTheExitsOfARoundabout(t *testing.T) {
	const picture = `
		       N
		       |
		     p-B-q
		     |   |
		W----A   C----E
		     |   |
		     r-D-s
		       |
		       S`
	streets := []roadtest.DrawOption{roadtest.Way("BN", "name=North"), roadtest.Way("CE", "name=East"), roadtest.Way("SD", "name=South", "oneway=yes")}
	for side, c := range map[string]struct{ ring, north, east string }{"right": {"ArDsCqBpA", "2", "1"}, "left": {"ApBqCsDrA", "1", "2"}} {
		m := roadtest.Draw(t, picture, append(streets, roadtest.Way(c.ring, "junction=roundabout"))...)
		s := wantDirections(t, m, map[string]string{
			"WN": fmt.Sprintf("roundabout %s North; exit roundabout %[1]s North", c.north),
			"WE": fmt.Sprintf("roundabout %s East; exit roundabout %[1]s East", c.east),
		})
		if got := ask(s, "route", letters(m, "WN")+inFull).Routes[0].Legs[0].Steps[0].Side; got != side {
			t.Errorf("traffic keeps to the %s, want %s", got, side)
		}
	}
}

func TestStepsKnowRampsAndForks(t *testing.T) {
	m := roadtest.Draw(t, `
		A----B---------C----D
		      \       /
		       E--F--G
		          |
		          H`,
		roadtest.Way("ABCD", "highway=motorway", "ref=M1"), roadtest.Way("BEF", "highway=motorway_link", "oneway=yes"),
		roadtest.Way("FGC", "highway=motorway_link", "oneway=yes"), roadtest.Way("FH", "name=Lane"))
	wantDirections(t, m, map[string]string{
		"AD": "",
		"AH": "off ramp slight right; turn right Lane",
		"HD": "end of road right; merge slight left M1",
	})
	m = roadtest.Draw(t, `
		       B---------C
		      /
		A----X
		      \
		       D---------E`, roadtest.Way("XBC", "name=Upper"), roadtest.Way("XDE", "name=Lower"))
	wantDirections(t, m, map[string]string{"AC": "fork slight left Upper", "AE": "fork slight right Lower"})
}
