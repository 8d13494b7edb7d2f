package poi_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const shops = "/v1/directories/shops"

// shop is a place of the directory, as the test knows it.
type shop struct {
	at    events.Place
	price int
}

// world is a server on a random map, with a directory of shops and a copy of that to ask by Dijkstra.
type world struct {
	*st.Server
	t       *testing.T
	rng     *rand.Rand
	profile events.Profile
	shops   map[string]shop
}

func newWorld(t *testing.T, rng *rand.Rand, index string, places int, profile events.Profile) *world {
	w := &world{Server: st.Start(t, st.Options{Graph: roadtest.Random(t, rng, 100)}), t: t, rng: rng, profile: profile, shops: map[string]shop{}}
	var file strings.Builder
	file.WriteString("id,lon,lat,price\n")
	for i := range places {
		id, s := "s"+strconv.Itoa(i), w.newShop()
		w.shops[id] = s
		fmt.Fprintf(&file, "%s,%v,%v,%d\n", id, *s.at.Lon, *s.at.Lat, s.price)
	}
	if d := st.Read[events.Directory](w.Admin.Put(shops+"?index="+index, file.String())); d.Places != places {
		t.Fatalf("the directory is %+v", d)
	}
	return w
}

// somewhere returns a point on a road.
func (w *world) somewhere() events.Place {
	g := w.Map.Car().Graph()
	p := g.EdgePlace(roadindex.Edge(w.rng.IntN(g.Edges())), float64(w.rng.IntN(5))/4, false).Point()
	return events.At(p.Lon, p.Lat)
}

func (w *world) newShop() shop { return shop{w.somewhere(), w.rng.IntN(10)} }

// change adds, moves, reprices and removes shops, and replaces the traffic.
func (w *world) change() {
	ids := slices.Sorted(maps.Keys(w.shops))
	w.rng.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	w.Admin.Delete(shops + "/places/" + ids[0]).OK()
	delete(w.shops, ids[0])
	for _, id := range []string{ids[1], "new" + strconv.Itoa(w.rng.Int())} {
		s := w.newShop()
		w.Admin.Put(shops+"/places/"+id, st.JSON{"lon": s.at.Lon, "lat": s.at.Lat, "attributes": st.JSON{"price": s.price}}).OK()
		w.shops[id] = s
	}
	w.shops[ids[2]] = shop{w.shops[ids[2]].at, 9 - w.shops[ids[2]].price}
	w.Admin.Put(shops+"/places/"+ids[2], st.JSON{"attributes": st.JSON{"price": w.shops[ids[2]].price}}).OK()

	g := w.Map.Car().Graph()
	var edges []st.JSON
	for range 20 {
		nodes := g.NodeIDs(roadindex.Edge(w.rng.IntN(g.Edges())))
		edges = append(edges, st.JSON{"from": nodes[0], "to": nodes[1], "kmh": 20 * w.rng.IntN(4)})
	}
	w.Admin.Put("/v1/traffic/jams", st.JSON{"edges": edges}).OK()
}

// times returns the time from a place to each shop within a limit that costs at most so much.
func (w *world) times(from events.Place, withinSeconds, price int) map[string]roadindex.Millis {
	weights, err := locate.Weights(w.Map, w.profile)
	if err != nil {
		w.t.Fatal(err)
	}
	on := func(p events.Place) roadindex.Place {
		place, err := weights.Graph().Snap(locate.Point(p))
		if err != nil {
			w.t.Fatal(err)
		}
		return place
	}
	tree, times := roadtest.From(weights, on(from)), map[string]roadindex.Millis{}
	for id, s := range w.shops {
		if time := tree.To(on(s.at)); time <= roadindex.Millis(1000*withinSeconds) && s.price <= price {
			times[id] = time
		}
	}
	return times
}

// hit is an entry of a ranked list.
type hit struct {
	ID      string
	Seconds float64
}

// wantBest checks a ranked list against the cost of all that may be in it. Ties may fall either way.
func (w *world) wantBest(what string, got []hit, costs map[string]roadindex.Millis, k int) {
	w.t.Helper()
	best := slices.Sorted(maps.Values(costs))
	best = best[:min(k, len(best))]
	if len(got) != len(best) {
		w.t.Fatalf("%s: %d places, want %d", what, len(got), len(best))
	}
	seen := map[string]bool{}
	for i, h := range got {
		if cost, ok := costs[h.ID]; !ok || seen[h.ID] || cost != best[i] || h.Seconds != cost.Seconds() {
			w.t.Fatalf("%s: place %d is %+v, which by Dijkstra takes %d ms; want one of %d ms", what, i, h, cost, best[i])
		}
		seen[h.ID] = true
	}
}

// nearest returns the ids that a query of the shops finds.
func nearest(s *st.Server, query st.JSON) string {
	query["from"] = cmp.Or[any](query["from"], st.Node("0_0"))
	var ids []string
	for _, p := range st.Read[events.NearestPlaces](s.Admin.Post(shops+"/nearest", query)).Places {
		ids = append(ids, p.ID)
	}
	return strings.Join(ids, " ")
}

func wantNearest(t *testing.T, s *st.Server, query st.JSON, want string) {
	t.Helper()
	if got := nearest(s, query); got != want {
		t.Errorf("%v finds %q, want %q", query, got, want)
	}
}
