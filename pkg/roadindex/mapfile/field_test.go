package mapfile_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// snap returns the place for a letter's coordinates, whatever node may stand there.
func snap(t *testing.T, m *roadtest.Drawing, letter string, hint roadindex.Hint) roadindex.Place {
	t.Helper()
	place, err := m.Graph().SnapWith(m.Point(letter), hint)
	if err != nil {
		t.Fatal(err)
	}
	return place
}

func wantAt(t *testing.T, m *roadtest.Drawing, place roadindex.Place, letter string) {
	t.Helper()
	if off := place.Point().MetersTo(m.Point(letter)); off > 0.1 {
		t.Errorf("the place is %.1f m from %s", off, letter)
	}
}

func TestHeadingPicksTheSideOfADividedRoad(t *testing.T) {
	m := roadtest.Draw(t, `
		B----------w----------A
		|          c          |
		|                     |
		C----------e----------D`, roadtest.OneWay("ABCDA"))
	for heading, side := range map[float64]string{90: "e", 50: "e", 130: "e", 270: "w", 230: "w", 0: "w", 180: "w"} {
		place := snap(t, m, "c", roadindex.Hint{Heading: heading, HasHeading: true})
		wantAt(t, m, place, side)
	}
}

func TestAPickupGoesToTheStreetAndNotOverOrUnderIt(t *testing.T) {
	for _, tags := range []string{
		"highway=motorway", "highway=motorway_link", "highway=trunk motorroad=yes", "highway=trunk bridge=yes",
		"highway=primary bridge=viaduct", "highway=residential bridge=yes", "highway=primary tunnel=yes",
	} {
		t.Run(tags, func(t *testing.T) {
			m := roadtest.Draw(t, `
				A--------E----B
				|        |    |
				|        x    |
				F--------+----G
				|        |    |
				D--------H----C`, roadtest.Way("EH", strings.Fields(tags)...))
			stop := snap(t, m, "x", roadindex.Hint{})
			if want := roadtest.At(90, -40); stop.Point().MetersTo(want) > 0.1 {
				t.Errorf("the stop is at %v, want the street at %v", stop.Point(), want)
			}
			wantAt(t, m, snap(t, m, "x", roadindex.Hint{AnyRoad: true}), "x")
			m.WantRoute("E", "H", "ExH")
		})
	}
}

func TestAPlaceByACutOffCarParkGoesToTheMainNetwork(t *testing.T) {
	m := roadtest.Draw(t, `
		A------s------B
		|             |
		|             |
		|      x      |
		|    P---Q    |
		|             |
		|             |
		|             |
		D-------------C`, roadtest.Way("PQ", "highway=service"))
	parked := snap(t, m, "x", roadindex.Hint{})
	wantAt(t, m, parked, "s")

	corners := []roadindex.Place{m.Place("A"), m.Place("C")}
	all := append(slices.Clone(corners), parked)
	without, with := m.Index.Weights().Matrix(corners, corners), m.Index.Weights().Matrix(all, all)
	for i, row := range with {
		if slices.Contains(row, roadindex.Unreachable) || i < len(corners) && !slices.Equal(row[:len(corners)], without[i]) {
			t.Errorf("the matrix is %v, and without the place %v", with, without)
		}
	}
}

func TestPickupBehindTheCarOnAOneWayStreet(t *testing.T) {
	m := roadtest.Draw(t, `
		A--pc----B
		|        |
		D--------C`, roadtest.OneWay("ABCDA"))
	m.WantRoute("c", "p", "cBCDAp")
	m.WantTime("c", "p", 21)
	m.WantTime("p", "c", 1)
}

func TestOneWayAgainstTheNodeOrder(t *testing.T) {
	m := roadtest.Draw(t, block, roadtest.Way("AB", "oneway=-1"))
	m.WantRoute("B", "A", "BxA")
	m.WantRoute("A", "B", "ADCB")
}

func TestARoundaboutIsOneWayWithoutATag(t *testing.T) {
	m := roadtest.Draw(t, block, roadtest.Way("ADCBA", "junction=roundabout"))
	m.WantRoute("A", "B", "ADCB")
	m.WantRoute("B", "A", "BxA")
}

func TestARoadClosedToAllButTaxisIsOpen(t *testing.T) {
	roadtest.Draw(t, block, roadtest.Way("AB", "access=no", "taxi=yes")).WantRoute("A", "B", "AxB")
}

func TestABanViaAWayIsObeyed(t *testing.T) {
	m := roadtest.Draw(t, dividedRoad, roadtest.OneWay("AB"), roadtest.OneWay("BC"), roadtest.OneWay("DE"), roadtest.OneWay("EF"),
		roadtest.Restrict("AB BE EF", "restriction=no_u_turn"))
	m.WantRoute("a", "f", "aBCDEf")
	m.WantRoute("a", "S", "aBvES")
	m.WantRoute("N", "f", "NBvEf")
	m.WantRoute("v", "f", "vEf")
}

func TestSwappedCoordinatesAreNamed(t *testing.T) {
	m := roadtest.Draw(t, block)
	p := m.Point("x")
	_, err := m.Graph().Snap(roadindex.Point{Lon: p.Lat, Lat: p.Lon})
	if !errors.Is(err, roadindex.ErrOffMap) || !strings.Contains(err.Error(), "swapped") {
		t.Errorf("the error is %v", err)
	}
}

func TestLiftingOneClosureLeavesTheOther(t *testing.T) {
	m := roadtest.Draw(t, `
		A--x--B
		|     |
		C--y--D
		|     |
		E-----F`, roadtest.Scale(100))
	closure := func(from, to string) *roadindex.Report {
		r := m.Graph().NewReport()
		if err := r.SetTime(m.ID(from), m.ID(to), roadindex.Unreachable); err != nil {
			t.Fatal(err)
		}
		return r
	}
	upper, lower := closure("A", "x"), closure("y", "D")
	m.Index.SetTraffic(upper, lower)
	m.WantRoute("A", "B", "ACEFDB")
	m.WantRoute("B", "A", "BxA")
	m.Index.SetTraffic(upper)
	m.WantRoute("A", "B", "ACyDB")
	m.Index.SetTraffic()
	m.WantRoute("A", "B", "AxB")
}
