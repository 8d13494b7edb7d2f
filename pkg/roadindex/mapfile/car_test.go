package mapfile_test

import (
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// block has a direct way of 100 m from A to B, and a long one by D and C.
const block = `
	A----x----B
	|         |
	|         |
	|         |
	|         |
	|         |
	|         |
	|         |
	D---------C`

// directions says which way AB can be used, as ">", "<", both or neither.
func directions(m *roadtest.Drawing) (open string) {
	for _, d := range [...][3]string{{"B", "A", "<"}, {"A", "B", ">"}} {
		if m.Graph().NewReport().SetTime(m.ID(d[0]), m.ID(d[1]), 1) == nil {
			open += d[2]
		}
	}
	return open
}

func TestTagsOpenAndCloseARoadToCars(t *testing.T) {
	for want, cases := range map[string][]string{
		"<>": {
			"highway=service", "highway=living_street", "oneway=no", "oneway=alternating", "highway=motorway oneway=no",
			"junction=roundabout oneway=no", "oneway=yes oneway:psv=no", "oneway=yes oneway:taxi=no",
			"access=no psv=yes", "access=psv", "access=private motorcar=yes", "motor_vehicle=no taxi=designated",
			"psv=no taxi=yes", "access=destination", "motor_vehicle=agricultural;destination", "access=unknown", "hgv=no",
			"highway=pedestrian taxi=yes", "highway=track motor_vehicle=yes",
		},
		">": {
			"oneway=yes", "oneway=true", "oneway=1", "highway=motorway", "junction=circular", "oneway=yes oneway:bus=no",
			"oneway:motor_vehicle=yes", "motor_vehicle:backward=no",
		},
		"<": {"oneway=-1", "oneway=reverse", "highway=motorway oneway=-1", "vehicle:forward=no"},
		"": {
			"access=no", "access=private", "vehicle=no", "motorcar=no", "access=yes motor_vehicle=no", "access=no bus=yes",
			"access=no psv=yes taxi=no", "access=agricultural", "oneway=reversible", "route=ferry motorcar=yes",
			"highway=footway", "highway=footway access=yes", "highway=steps motorcar=yes", "highway=track",
			"highway=construction motorcar=yes", "highway=service area=yes", "highway=service service=emergency_access",
		},
	} {
		for _, tags := range cases {
			if got := directions(roadtest.Draw(t, block, roadtest.Way("AB", strings.Fields(tags)...))); got != want {
				t.Errorf("%s is open %q, want %q", tags, got, want)
			}
		}
	}
}

func TestSpeedFollowsTheLimitOrElseTheClass(t *testing.T) {
	const mph = 1.609344
	for tags, kmh := range map[string]float64{
		"highway=primary":                                     55,
		"highway=primary,maxspeed=signals":                    55,
		"highway=primary,maxspeed=0":                          55,
		"highway=primary,maxspeed=70":                         0.8 * 70,
		"highway=primary,maxspeed=70 km/h":                    0.8 * 70,
		"highway=primary,maxspeed=25 mph":                     0.8 * 25 * mph,
		"highway=primary,maxspeed=25mph":                      0.8 * 25 * mph,
		"highway=primary,maxspeed=20 knots":                   0.8 * 20 * 1.852,
		"highway=primary,maxspeed=30;50":                      0.8 * 40,
		"highway=primary,maxspeed=RU:urban":                   0.8 * 60,
		"highway=primary,maxspeed=PT:urban":                   0.8 * 50,
		"highway=primary,maxspeed=DE:rural":                   0.8 * 100,
		"highway=primary,maxspeed=DE:zone:30":                 0.8 * 30,
		"highway=primary,maxspeed:type=GB:nsl_single":         0.8 * 60 * mph,
		"highway=primary,maxspeed=50,maxspeed:forward=80":     0.8 * 80,
		"highway=primary,maxspeed=50,maxspeed:backward=80":    0.8 * 50,
		"highway=primary,maxspeed=90,surface=gravel":          40,
		"highway=motorway,maxspeed=none":                      0.8 * 140,
		"highway=service,maxspeed=50":                         15,
		"highway=residential,maxspeed=50,vehicle=destination": 10,
	} {
		t.Run(tags, func(t *testing.T) {
			roadtest.Draw(t, "A---------B", roadtest.Way("AB", strings.Split(tags, ",")...)).WantTime("A", "B", 100*3.6/kmh)
		})
	}
}

func TestBarriersStopCarsUnlessTheyOpen(t *testing.T) {
	for tags, want := range map[string]string{
		"barrier=bollard": "ADCB", "barrier=block": "ADCB", "barrier=gate access=private": "ADCB",
		"barrier=gate locked=yes": "ADCB", "barrier=lift_gate motor_vehicle=no": "ADCB",
		"barrier=gate": "AxB", "barrier=toll_booth": "AxB", "barrier=bollard psv=yes": "AxB",
		"barrier=gate access=no taxi=yes": "AxB",
	} {
		t.Run(tags, func(t *testing.T) {
			m := roadtest.Draw(t, block, roadtest.Tag("x", strings.Fields(tags)...))
			m.WantRoute("A", "B", want)
			m.WantRoute("A", "x", "Ax")
			m.WantRoute("B", "x", "Bx")
		})
	}
}

func TestAPrivateRoadLeadsToItsHousesAndNotThrough(t *testing.T) {
	m := roadtest.Draw(t, `
		A-g--P------B
		|    |      |
		|    H      |
		|           |
		D-----------C`, roadtest.Scale(100), roadtest.Way("APB", "access=private"), roadtest.Way("PH", "access=private"),
		roadtest.Tag("g", "barrier=gate", "access=private"))
	m.WantRoute("A", "H", "AgPH")
	m.WantRoute("H", "B", "HPgADCB")
}

const crossroads = `
	          N
	          |
	          n
	          |
	W----w----X----e----E
	          |
	          s
	          |
	          S`

func TestTurnsTakeTime(t *testing.T) {
	m := roadtest.Draw(t, crossroads)
	m.WantTime("w", "e", 10)
	m.WantTime("w", "s", 7+2.5)
	m.WantTime("w", "n", 7+5.5)

	eastbound := snap(t, m, "w", roadindex.Hint{Heading: 90, HasHeading: true})
	if got := m.Index.Weights().Time(eastbound, m.Place("W")); got != 5_000+20_000+10_000 {
		t.Errorf("turning round takes %d ms", got)
	}
}

func TestClockwiseRoundaboutsMakeTheRightTurnTheSlowOne(t *testing.T) {
	m := roadtest.Draw(t, `
		     n   A---B
		     |   |   |
		w----X---D---C
		     |
		     s`, roadtest.Way("DABCD", "junction=roundabout"))
	m.WantTime("w", "n", 7+2.5)
	m.WantTime("w", "s", 7+5.5)
}

func TestSignalsHoldUpTheTrafficThatTheyFace(t *testing.T) {
	m := roadtest.Draw(t, "A----x----y----B", roadtest.Tag("x", "highway=traffic_signals"),
		roadtest.Tag("y", "highway=traffic_signals", "traffic_signals:direction=backward"))
	m.WantTime("A", "B", 15+4)
	m.WantTime("B", "A", 15+4+4)
}

func TestNamesAndShapesAreKept(t *testing.T) {
	m := roadtest.Draw(t, `
		A---b
		    |
		    C`, roadtest.Way("AbC", "name=Rua de São João"))
	g, e := m.Graph(), m.Place("b").Edge()
	if shape := g.Shape(e); g.Edges() != 2 || g.Name(e) != "Rua de São João" || len(shape) != 3 || shape[1].MetersTo(m.Point("b")) > 0.1 {
		t.Errorf("%d edges; b is on %q, %v", g.Edges(), g.Name(e), shape)
	}
}
