package roadquery_test

import (
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/roadquery"
)

func on(t *testing.T, index *roadindex.Index) *roadquery.Queries {
	qs := roadquery.New(func(events.Profile) (*roadindex.Weights, error) { return index.Weights(), nil })
	t.Cleanup(qs.Close)
	return qs
}

func node(id string) events.Place { return events.Place{Node: events.NodeID(id)} }

// wantBestJunctions checks meetings at any junction against Dijkstra's, by both objectives,
// from before ROAD is ready for the weights in force until it has answered.
func wantBestJunctions(t *testing.T, qs *roadquery.Queries, w *roadindex.Weights, people ...events.Place) {
	t.Helper()
	g, each := w.Graph(), map[string][]float64{}
	costs := map[string][]roadindex.Millis{}
	var trees []roadtest.Tree
	for _, p := range people {
		trees = append(trees, roadtest.From(w, roadtest.Node(t, g, string(p.Node))))
	}
	for j := range roadindex.Junction(g.Junctions()) {
		var last, total roadindex.Millis
		for _, tree := range trees {
			time := tree.To(g.JunctionPlace(j))
			each[g.JunctionID(j)], last, total = append(each[g.JunctionID(j)], time.Seconds()), max(last, time), total.Plus(time)
		}
		if last < roadindex.Unreachable {
			costs["max"], costs["sum"] = append(costs["max"], last), append(costs["sum"], total)
		}
	}
	for _, objective := range []string{"max", "sum"} {
		want := slices.Sorted(slices.Values(costs[objective]))
		for method := ""; method != "road"; runtime.Gosched() {
			got, err := qs.Meet(events.MeetingQuery{From: people, Objective: objective, K: new(5)})
			if err != nil || len(got.Places) != min(5, len(want)) {
				t.Fatalf("%s by %s: %d junctions of %d", objective, got.Method, len(got.Places), len(want))
			}
			for i, m := range got.Places {
				if m.Seconds != want[i].Seconds() || !slices.Equal(m.Each, each[m.ID]) {
					t.Fatalf("%s by %s: junction %d is %+v, want %d ms, and there %v", objective, got.Method, i, m, want[i], each[m.ID])
				}
			}
			method = got.Method
		}
	}
}

func TestMeetingsAtAnyJunctionEqualDijkstras(t *testing.T) {
	roadtest.Seeds(t, 3, func(t *testing.T, rng *rand.Rand) {
		index := roadtest.Prepare(t, roadtest.Random(t, rng, 100))
		qs, g := on(t, index), index.Graph()
		anyEdge := func() []string { return g.NodeIDs(roadindex.Edge(rng.IntN(g.Edges()))) }
		for range 4 {
			wantBestJunctions(t, qs, index.Weights(), node(anyEdge()[0]), node(anyEdge()[1]), node(anyEdge()[1]))
			index.SetTraffic(roadtest.RandomTraffic(t, rng, g, 20))
		}
	})
}

func TestPeopleMeetAtOneJunctionByDifferentStreetsDespiteTurnBans(t *testing.T) {
	m := roadtest.Draw(t, `
		G----N----F
		|    |    |
		|    n    |
		|    |    |
		W--w-X-e--E
		     |    |
		     S----H`, roadtest.Restrict("WX X XS", "restriction=no_right_turn"), roadtest.Restrict("NX X XE", "restriction=no_left_turn"))
	qs, people := on(t, m.Index), []events.Place{node(m.ID("w")), node(m.ID("n")), node(m.ID("e"))}
	wantBestJunctions(t, qs, m.Index.Weights(), people...)
	if best, _ := qs.Meet(events.MeetingQuery{From: people, WithinSeconds: new(2.5)}); len(best.Places) != 1 || best.Places[0].ID != m.ID("X") {
		t.Errorf("within 2.5 s each they meet at %+v", best)
	}
}

func wantInvalid(t *testing.T, err error, words string) {
	t.Helper()
	if refusal, ok := errors.AsType[*events.Error](err); !ok || refusal.Status != 422 || !strings.Contains(refusal.Detail, words) {
		t.Errorf("got %v, want a refusal that says %q", err, words)
	}
}

func TestABadQueryIsRefusedWithItsCause(t *testing.T) {
	qs, one := on(t, roadtest.Prepare(t, roadtest.Grid(t, 3, 3))), []events.Place{node("0_0")}
	for words, q := range map[string]events.MeetingQuery{
		"0 places": {}, "65 places": {From: slices.Repeat(one, 65)}, "objective": {From: one, Objective: "mean"},
		"from[1]": {From: append(one, node("nowhere"))}, "a directory": {From: one, Where: events.Where{"state": nil}},
	} {
		_, err := qs.Meet(q)
		wantInvalid(t, err, words)
	}
	for words, q := range map[string]events.DetourQuery{
		"guess": {Method: "guess"}, "negative": {Rho: -1}, "from": {}, "either": {From: one[0], To: one[0]},
	} {
		_, err := qs.Detour(q)
		wantInvalid(t, err, words)
	}
}

func TestEveryMethodFindsADetourUpToItsLimit(t *testing.T) {
	qs := on(t, roadtest.Prepare(t, roadtest.Grid(t, 10, 10)))
	check := func(center string, meters, rho, through float64) {
		t.Helper()
		const direct = 80
		for _, method := range []string{"auto", "basic", "bis", "sketch"} {
			area := events.Area{Center: new(node(center)), RadiusMeters: &meters}
			d, err := qs.Detour(events.DetourQuery{From: node("0_0"), To: node("8_0"), Rho: rho, Area: area, Method: method})
			if limit := (1 + rho) * direct; err != nil || d.DirectSeconds != direct || d.Feasible != (through <= limit) || (d.Seconds != nil) != d.Feasible {
				t.Errorf("%s at rho %v: %+v, %v", method, rho, d, err)
			} else if d.Feasible && (*d.Seconds < through || *d.Seconds > limit || method == "auto" && *d.Seconds != through || d.Via == nil || d.Geometry == nil) {
				t.Errorf("%s at rho %v takes %v s: %+v", method, rho, *d.Seconds, d)
			}
		}
	}
	check("4_0", 10, 0, 80)
	for _, rho := range []float64{0.49, 0.5, 2} {
		check("4_3", 110, rho, 120)
	}
}
