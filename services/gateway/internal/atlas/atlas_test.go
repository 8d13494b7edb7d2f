package atlas_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/gateway/internal/atlas"
)

func village(t *testing.T) *roadtest.Drawing {
	return roadtest.Draw(t, `
		A-----B--m--C-----D
		      |     |
		      E-----F     G-----H`,
		roadtest.Way("ABCD", "name=High Street"), roadtest.Way("CF", "name=High Street"),
		roadtest.Way("BE", "name=Down Lane", "oneway=yes"), roadtest.Way("GH", "highway=motorway", "name=Bypass"))
}

func points(r *atlas.Road) (line []roadindex.Point) {
	for i, lon, lat := 0, int32(0), int32(0); i < len(r.Line); i += 2 {
		lon, lat = lon+r.Line[i], lat+r.Line[i+1]
		line = append(line, roadindex.Point{Lon: float64(lon) / atlas.Micro, Lat: float64(lat) / atlas.Micro})
	}
	return line
}

func meters(line []roadindex.Point) (sum float64) {
	for i := 1; i < len(line); i++ {
		sum += line[i-1].MetersTo(line[i])
	}
	return sum
}

func TestEdgesOfOneNameJoinIntoARoadButNotRoundACorner(t *testing.T) {
	type road struct {
		name         string
		rank, meters int
		oneWay       bool
	}
	a := atlas.New(village(t).Index.Weights())
	var got []road
	for _, r := range a.Sheet(a.Bounds(), 1000).Roads {
		got = append(got, road{r.Name, r.Rank, int(math.Round(meters(points(r)))), r.OneWay})
		if line := points(r); r.Name == "Down Lane" && line[0].Lat < line[1].Lat {
			t.Error("the one-way street is drawn against its direction")
		}
	}
	want := []road{{"Bypass", 0, 60, true}, {"High Street", 2, 180, false}, {"High Street", 2, 20, false}, {"Down Lane", 2, 20, true}, {"", 3, 60, false}}
	missing := func(r road) bool { return !slices.Contains(got, r) }
	if len(got) != len(want) || slices.ContainsFunc(want, missing) || got[0] != want[0] || got[1] != want[1] {
		t.Errorf("the roads are %v, want %v", got, want)
	}
}

func TestASheetKeepsToItsBoxAndLeavesOutTheLesserRoadsFirst(t *testing.T) {
	a := atlas.New(village(t).Index.Weights())
	west := a.Bounds()
	west.Max[0] = west.Min[0] + 1e-4
	if sheet := a.Sheet(west, 1000); len(sheet.Roads) != 1 || sheet.Roads[0].Name != "High Street" || !sheet.Complete {
		t.Errorf("the west has %+v", sheet)
	}
	if sheet := a.Sheet(a.Bounds(), 2); len(sheet.Roads) != 1 || sheet.Roads[0].Name != "Bypass" || sheet.Complete {
		t.Errorf("a small sheet has %+v", sheet)
	}
	if sheet := a.Sheet(orb.Bound{}, 1000); sheet.Roads == nil || len(sheet.Roads) > 0 {
		t.Errorf("a box off the map has %+v", sheet)
	}
}

func TestAStreetsEdgesAreWhatAReportNamesAndCanBeDrawnAgain(t *testing.T) {
	m := village(t)
	g := m.Graph()
	street := atlas.StreetAt(g, roadtest.Node(t, g, m.ID("m")))
	if street.Name != "High Street" || len(street.Edges) != 4 {
		t.Fatalf("the street is %+v", street)
	}
	for _, pair := range []string{"Bm", "mC", "Cm", "mB"} {
		edge := events.TrafficEdge{From: events.NodeID(m.ID(pair[:1])), To: events.NodeID(m.ID(pair[1:]))}
		if name, line := atlas.Stretch(g, edge); !slices.Contains(street.Edges, edge) || name != "High Street" || math.Round(meters(line)) != 30 {
			t.Errorf("%s is drawn as %q, %v, and the street has %v", pair, name, line, street.Edges)
		}
	}
	for _, edge := range []events.TrafficEdge{{From: events.NodeID(m.ID("E")), To: events.NodeID(m.ID("B"))}, {From: "none", To: "such"}} {
		if _, line := atlas.Stretch(g, edge); len(line) > 0 {
			t.Errorf("%v is no road, but has a line", edge)
		}
	}
}

func TestEveryRoadOfARealMapIsDrawnOnce(t *testing.T) {
	m, err := mapfile.Open(testenv.Shared(t, "data/maps/midtown.osm.pbf"), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g, a := m.Car().Graph(), atlas.New(m.Car().Weights())
	var drawn, want float64
	for _, r := range a.Sheet(a.Bounds(), math.MaxInt).Roads {
		drawn += meters(points(r))
	}
	for e := range roadindex.Edge(g.Edges()) {
		if twin := g.Twin(e); twin == roadindex.NoEdge || e < twin {
			want += meters(g.Shape(e))
		}
	}
	if math.Abs(drawn/want-1) > 0.001 {
		t.Errorf("%.0f m are drawn, and the map has %.0f", drawn, want)
	}
}

func TestEachDirectionOfARoadIsDrawnInRunsOfOnePace(t *testing.T) {
	d := village(t)
	usual, report := d.Index.Weights(), d.Graph().NewReport()
	for way, share := range map[string]float64{"AB": 0.45, "BC": 0.3, "CD": 0.95, "DC": 0.8, "CB": 1.2, "BE": 0.7, "CF": 0} {
		from, to := way[:1], way[1:]
		seconds := d.Time(from, to).Seconds() / share
		if err := report.SetTime(d.ID(from), d.ID(to), roadindex.Seconds(seconds)); err != nil {
			t.Fatal(err)
		}
	}
	a, now := atlas.New(usual), d.Index.Weigh(nil, report)
	letter := func(p roadindex.Point) string {
		letters := strings.Split("ABCDEF", "")
		return letters[slices.IndexFunc(letters, func(l string) bool { return d.Point(l).MetersTo(p) < 1 })]
	}
	var got []string
	sheet := a.Speeds(a.Bounds(), 1000, now, atlas.Norm{Base: usual})
	for _, run := range sheet.Runs {
		line := points(&atlas.Road{Line: run.Line})
		got = append(got, fmt.Sprint(letter(line[0]), letter(line[len(line)-1]), " ", run.Pace, " ", run.Side))
	}
	slices.Sort(got)
	if want := []string{"AC jammed 1", "BE slow 0", "CB faster 1", "DC slower 1"}; !slices.Equal(got, want) || !sheet.Complete {
		t.Errorf("the runs are %q, want %q", got, want)
	}
	if few := a.Speeds(a.Bounds(), 2, now, atlas.Norm{Base: usual}); few.Complete || len(few.Runs) >= len(sheet.Runs) {
		t.Errorf("with room for two points the sheet is %+v", few)
	}
	norm := atlas.Norm{Base: usual, Factors: slices.Repeat([]float32{1.5}, d.Graph().Edges())}
	if learned := a.Speeds(a.Bounds(), 1000, d.Index.Weigh(norm.Factors), norm); len(learned.Runs) > 0 {
		t.Errorf("roads that are as slow as usual have %+v", learned)
	}
	if away := a.Speeds(orb.Bound{}, 1000, now, atlas.Norm{Base: usual}); len(away.Runs) > 0 {
		t.Errorf("a box elsewhere has %+v", away)
	}
}
