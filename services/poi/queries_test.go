package poi_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

func TestEveryQueryEqualsDijkstrasUnderEachIndexThroughChanges(t *testing.T) {
	for seed, c := range []struct {
		index   string
		places  int
		profile events.Profile
		method  string
	}{
		{"road", 40, events.Car, "road"}, {"road", 40, events.Foot, "road"},
		{"signature", 40, events.Car, "signature"}, {"signature", 40, events.Foot, "signature"},
		{"auto", 20, events.Car, "labels"}, {"auto", 20, events.Foot, "labels"}, {"auto", 320, events.Car, "expansion"},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			w := newWorld(t, roadtest.Rand(seed), c.index, c.places, c.profile)
			for round := range 3 {
				w.check() // while the index is behind
				st.Eventually(t, c.method+" answers", func() bool {
					query := st.JSON{"from": w.shops[slices.Min(slices.Collect(maps.Keys(w.shops)))].at, "k": 1, "profile": c.profile}
					return st.Read[events.NearestPlaces](w.Admin.Post(shops+"/nearest", query)).Method == c.method
				})
				w.check()
				w.checkJoin()
				w.change()
				if round == 1 {
					w.Restart()
				}
			}
		})
	}
}

// check asks for the nearest, a range, totals and meetings, within limits chosen at random.
func (w *world) check() {
	for range 4 {
		k, within, price := 1+w.rng.IntN(8), 60*(1+w.rng.IntN(12)), w.rng.IntN(12)
		ask := func(path string, more st.JSON) *st.Response {
			maps.Copy(more, st.JSON{"within_seconds": within, "where": st.JSON{"price": st.JSON{"max": price}}, "profile": w.profile})
			return w.Admin.Post(path, more)
		}
		type ranking struct{ Places []hit }
		from, friend := w.somewhere(), w.somewhere()
		times := w.times(from, within, price)
		w.wantBest("nearest", st.Read[ranking](ask(shops+"/nearest", st.JSON{"from": from, "k": k})).Places, times, k)
		w.wantBest("range", st.Read[ranking](ask(shops+"/nearest", st.JSON{"from": from})).Places, times, len(times))

		sum, least, most := 0, 9, 0
		for id := range times {
			sum, least, most = sum+w.shops[id].price, min(least, w.shops[id].price), max(most, w.shops[id].price)
		}
		total := st.Read[events.Aggregate](ask(shops+"/aggregate", st.JSON{"from": from, "attribute": "price"}))
		if total.Count != len(times) || total.Sum != float64(sum) || (total.Min == nil) != (len(times) == 0) ||
			total.Min != nil && (*total.Min != float64(least) || *total.Max != float64(most)) {
			w.t.Fatalf("the totals are %+v, want %d shops of %d, from %d to %d", total, len(times), sum, least, most)
		}

		costs := map[string]map[string]roadindex.Millis{"max": {}, "sum": {}}
		for id, theirs := range w.times(friend, within, price) {
			if mine, ok := times[id]; ok {
				costs["max"][id], costs["sum"][id] = max(mine, theirs), mine+theirs
			}
		}
		for objective, cost := range costs {
			answer := ask("/v1/meetings", st.JSON{"from": []any{from, friend}, "directory": "shops", "objective": objective, "k": k})
			w.wantBest("meeting by "+objective, st.Read[ranking](answer).Places, cost, k)
			for _, m := range st.Read[events.Meetings](answer).Places {
				if len(m.Each) != 2 || m.Each[0] != times[m.ID].Seconds() {
					w.t.Fatalf("at %s each takes %v s, and the first by Dijkstra %d ms", m.ID, m.Each, times[m.ID])
				}
			}
		}
	}
}

// checkJoin joins a few homes with the shops.
func (w *world) checkJoin() {
	file, want := "lon,lat,empty\n", map[events.Pair]bool{}
	for row := 1; row <= 4; row++ {
		home := w.somewhere()
		file += fmt.Sprintf("%v,%v,%t\n", *home.Lon, *home.Lat, row == 2)
		for id, time := range w.times(home, 200, 6) {
			if row != 2 {
				want[events.Pair{From: fmt.Sprint(row), To: id, Seconds: time.Seconds()}] = true
			}
		}
	}
	w.Admin.Put("/v1/directories/homes", file).OK()
	pairs := st.Read[events.Join](w.Admin.Post("/v1/directories/homes/join", st.JSON{
		"with": "shops", "within_seconds": 200, "profile": w.profile, "where": st.JSON{"price": st.JSON{"max": 6}}, "from_where": st.JSON{"empty": false},
	})).Pairs
	got := map[events.Pair]bool{}
	for _, p := range pairs {
		got[p] = true
	}
	if len(pairs) != len(want) || !maps.Equal(got, want) || !slices.IsSortedFunc(pairs, func(a, b events.Pair) int { return cmp.Compare(a.Seconds, b.Seconds) }) {
		w.t.Fatalf("the join is %v, want %v", pairs, want)
	}
}

func TestWhereTakesAValueAListOrBounds(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Admin.Put(shops, "id,node,kw,state,since\na,1_0,9,free,2020-05-01\nb,2_0,22.0,busy,2024-01-01\nc,3_0,150,free,\nd,4_0,n/a,,2026-01-01\n").OK()
	for want, where := range map[string]st.JSON{
		"a c":   {"state": "free"},
		"a b c": {"state": []string{"free", "busy"}},
		"b":     {"kw": 22},
		"b c":   {"kw": st.JSON{"min": "10"}},
		"a":     {"kw": st.JSON{"max": 100}, "state": "free"},
		"b d":   {"since": st.JSON{"min": "2021-01-01"}},
		"":      {"colour": "red"},
	} {
		wantNearest(t, s, st.JSON{"where": where}, want)
	}
	total := st.Read[events.Aggregate](s.Rider("ann").Post(shops+"/aggregate", st.JSON{"from": st.Node("0_0"), "attribute": "kw"}))
	if total.Count != 4 || total.Numbers != 3 || total.Sum != 181 {
		t.Errorf("the totals are %+v", total)
	}
}

func TestPeopleOnFootWalkAgainstAOneWayStreet(t *testing.T) {
	m := roadtest.Draw(t, `
		A--p--c-----q--B
		|              |
		D--------------C`, roadtest.OneWay("ABCDA"))
	s := st.Start(t, st.Options{Map: m.Map})
	s.Admin.Put(shops, "id,node\nbehind,"+m.ID("p")+"\nahead,"+m.ID("q")).OK()
	wantNearest(t, s, st.JSON{"from": st.Node(m.ID("c"))}, "ahead behind")
	wantNearest(t, s, st.JSON{"from": st.Node(m.ID("c")), "profile": "foot"}, "behind ahead")
}

func TestARangeSaysWhenItIsCutShort(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Admin.Put(shops, "node,name\n"+strings.Repeat("1_1,stall\n", events.MaxK+1)).OK()
	got := st.Read[events.NearestPlaces](s.Admin.Post(shops+"/nearest", st.JSON{"from": st.Node("0_0"), "within_seconds": 20}))
	if len(got.Places) != events.MaxK || !got.Truncated {
		t.Errorf("%d places, truncated: %t", len(got.Places), got.Truncated)
	}
}

func TestABadQueryIsRefusedWithItsCause(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Admin.Put(shops, "id,node\na,1_0\n").OK()
	from := st.Node("0_0")
	for words, query := range map[string]st.JSON{
		"k is 1001": {"from": from, "k": 1001},
		"negative":  {"from": from, "within_seconds": -1},
		"where.kw":  {"from": from, "where": st.JSON{"kw": st.JSON{"above": 3}}},
		"250 m":     {"from": st.At(-400, 0)},
		"profile":   {"from": from, "profile": "bike"},
	} {
		s.Admin.Post(shops+"/nearest", query).WantProblem(http.StatusUnprocessableEntity, words)
	}
	s.Admin.Post(shops+"/join", st.JSON{"with": "shops"}).WantProblem(http.StatusUnprocessableEntity, "within_seconds")
	s.Admin.Post(shops+"/join", st.JSON{"with": "inns", "within_seconds": 9}).WantProblem(http.StatusNotFound, "inns")
	s.Admin.Post("/v1/directories/inns/nearest", st.JSON{"from": from}).WantProblem(http.StatusNotFound, "inns")
}
