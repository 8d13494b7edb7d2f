package matcher_test

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// wantBestJunctions checks meetings at any junction against Dijkstra's, by both objectives,
// from before ROAD is ready for the weights in force until it has answered.
func wantBestJunctions(t *testing.T, s *st.Server, profile events.Profile, people ...events.Place) {
	t.Helper()
	w, err := locate.Weights(s.Map, profile)
	if err != nil {
		t.Fatal(err)
	}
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
		st.Eventually(t, "ROAD answers", func() bool {
			got := st.Read[events.Meetings](s.Admin.Post("/v1/meetings", st.JSON{"from": people, "objective": objective, "k": 5, "profile": profile}))
			if len(got.Places) != min(5, len(want)) {
				t.Fatalf("%s by %s: %d junctions of %d", objective, got.Method, len(got.Places), len(want))
			}
			for i, m := range got.Places {
				if m.Seconds != want[i].Seconds() || !slices.Equal(m.Each, each[m.ID]) {
					t.Fatalf("%s by %s: junction %d is %+v, want %d ms, and there %v", objective, got.Method, i, m, want[i], each[m.ID])
				}
			}
			return got.Method == "road"
		})
	}
}

func TestMeetingsAtAnyJunctionEqualDijkstras(t *testing.T) {
	roadtest.Seeds(t, 3, func(t *testing.T, rng *rand.Rand) {
		s := st.Start(t, st.Options{Graph: roadtest.Random(t, rng, 100)})
		g := s.Map.Car().Graph()
		anyEdge := func() []string { return g.NodeIDs(roadindex.Edge(rng.IntN(g.Edges()))) }
		for _, profile := range []events.Profile{events.Car, events.Foot, events.Car, events.Car} {
			wantBestJunctions(t, s, profile, st.Node(anyEdge()[0]), st.Node(anyEdge()[1]), st.Node(anyEdge()[1]))
			var edges []st.JSON
			for range 20 {
				nodes := anyEdge()
				edges = append(edges, st.JSON{"from": nodes[0], "to": nodes[1], "kmh": 20 * rng.IntN(4)})
			}
			s.Admin.Put("/v1/traffic/jams", st.JSON{"edges": edges}).OK()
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
	s := st.Start(t, st.Options{Map: m.Map})
	people := []events.Place{st.Node(m.ID("w")), st.Node(m.ID("n")), st.Node(m.ID("e"))}
	wantBestJunctions(t, s, events.Car, people...)
	best := st.Read[events.Meetings](s.Rider("ann").Post("/v1/meetings", st.JSON{"from": people, "within_seconds": 2.5})).Places
	if len(best) != 1 || best[0].ID != m.ID("X") {
		t.Errorf("within 2.5 s each they meet at %+v", best)
	}

	s.Admin.Put("/v1/directories/cafes", "id,node\nsouth,"+m.ID("S")).OK()
	cafe := st.Read[events.Meetings](s.Rider("ann").Post("/v1/meetings", st.JSON{"from": people, "directory": "cafes"})).Places[0]
	if want := m.Time("w", "S").Seconds(); cafe.Each[0] != want || cafe.Seconds != want || want < 12 {
		t.Errorf("the way round the ban takes %v s, and the meeting is %+v", want, cafe)
	}
}

func TestABadMeetingIsRefusedWithItsCause(t *testing.T) {
	s := st.Start(t, st.Options{})
	one := []events.Place{st.Node("0_0")}
	for words, query := range map[string]st.JSON{
		"0 places":    {"from": []any{}},
		"65 places":   {"from": slices.Repeat(one, 65)},
		"objective":   {"from": one, "objective": "mean"},
		"from[1]":     {"from": append(one, st.At(-400, 0))},
		"a directory": {"from": one, "where": st.JSON{"state": "free"}},
	} {
		s.Admin.Post("/v1/meetings", query).WantProblem(http.StatusUnprocessableEntity, words)
	}
	s.Admin.Post("/v1/meetings", st.JSON{"from": one, "directory": "inns"}).WantProblem(http.StatusNotFound, "inns")
}
