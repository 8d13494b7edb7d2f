// Package findtest checks finders against brute force, on random objects and questions.
package findtest

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

var (
	names = []string{"kind", "ports"}
	kinds = []string{"rank", "charger", "depot", "7", "7.0", ""}
)

// Object returns a random object, which may lack some attributes.
func Object(rng *rand.Rand, g *roadindex.Graph) nearby.Object {
	values := []string{kinds[rng.IntN(len(kinds))], strconv.Itoa(rng.IntN(10))}
	return nearby.Object{
		Place:      roadtest.RandomPlace(rng, g),
		Attributes: nearby.NewAttributes(names, values[:min(2, rng.IntN(12))]),
	}
}

// Set returns n random objects, of which some share a place.
func Set(rng *rand.Rand, g *roadindex.Graph, n int) *nearby.Set {
	objects := make([]nearby.Object, n)
	for i := range objects {
		objects[i] = Object(rng, g)
		if rng.IntN(8) == 0 {
			objects[i].Place = objects[rng.IntN(i+1)].Place
		}
	}
	return nearby.NewSet(g, objects)
}

// Change adds, moves, alters or removes a few objects.
func Change(rng *rand.Rand, set *nearby.Set) *nearby.Set {
	for range rng.IntN(5) {
		id, o := nearby.ID(rng.IntN(set.Len()+3)), Object(rng, set.Graph())
		switch rng.IntN(3) {
		case 0:
			set = set.Without(id)
		case 1:
			o.Place = set.Object(id).Place
			fallthrough
		default:
			set = set.With(id, o)
		}
	}
	return set
}

// Query returns a random query.
func Query(rng *rand.Rand) nearby.Query {
	q := nearby.Query{K: []int{0, 1, 1, 2, 5, 30}[rng.IntN(6)], Within: roadindex.Unreachable}
	if rng.IntN(2) == 0 {
		q.Within = roadindex.Millis(10_000 * rng.IntN(25))
	}
	if rng.IntN(3) == 0 {
		q.Where = append(q.Where, nearby.OneOf("kind", kinds[rng.IntN(4):][:1+rng.IntN(2)]...))
	}
	if rng.IntN(4) == 0 {
		least := rng.IntN(10)
		q.Where = append(q.Where, nearby.Between("ports", strconv.Itoa(least), strconv.Itoa(least+rng.IntN(5))))
	}
	return q
}

// Source returns a random place, which is often that of an object or on its edge.
func Source(rng *rand.Rand, set *nearby.Set) roadindex.Place {
	p := set.Object(nearby.ID(rng.IntN(4*set.Len() + 1))).Place
	switch {
	case p.IsZero():
		return roadtest.RandomPlace(rng, set.Graph())
	case p.Edge() != roadindex.NoEdge && rng.IntN(2) == 0:
		return set.Graph().EdgePlace(p.Edge(), rng.Float64(), rng.IntN(2) == 0)
	}
	return p
}

// Brute answers by a whole Dijkstra from each person.
func Brute(w *roadindex.Weights, set *nearby.Set, people []roadindex.Place, objective nearby.Objective, q nearby.Query) []nearby.Meeting {
	var trees []roadtest.Tree
	for _, from := range people {
		trees = append(trees, roadtest.From(w, from))
	}
	var all []nearby.Meeting
	for id, o := range set.All() {
		m, sum := nearby.Meeting{ID: id}, time.Duration(0)
		for _, tree := range trees {
			m.Each = append(m.Each, tree.To(o.Place))
			sum += tree.To(o.Place).Duration()
		}
		last := slices.Max(m.Each)
		m.Cost = last.Duration()
		if objective == nearby.Sum {
			m.Cost = sum
		}
		if last <= q.Within && last < roadindex.Unreachable && q.Where.Match(o.Attributes) {
			all = append(all, m)
		}
	}
	slices.SortStableFunc(all, func(a, b nearby.Meeting) int { return cmp.Compare(a.Cost, b.Cost) })
	if q.K > 0 {
		all = all[:min(q.K, len(all))]
	}
	return all
}

// Hits is Brute for one person.
func Hits(w *roadindex.Weights, set *nearby.Set, from roadindex.Place, q nearby.Query) []nearby.Hit {
	var hits []nearby.Hit
	for _, m := range Brute(w, set, []roadindex.Place{from}, nearby.Max, q) {
		hits = append(hits, nearby.Hit{ID: m.ID, Time: m.Each[0]})
	}
	return hits
}

// Check asks a finder some random questions of every kind.
func Check(tb testing.TB, rng *rand.Rand, f nearby.Finder, w *roadindex.Weights, set *nearby.Set) {
	tb.Helper()
	for range 6 {
		from, q := Source(rng, set), Query(rng)
		want := Hits(w, set, from, q)
		if got := f.Nearest(from, q); !slices.Equal(got, want) {
			tb.Fatalf("nearest, %+v:\n got %v\nwant %v", q, got, want)
		}
		var members []nearby.ID
		for _, hit := range want {
			members = append(members, hit.ID)
		}
		slices.Sort(members)
		if got := f.Members(from, q); !slices.Equal(got, members) {
			tb.Fatalf("members, %+v:\n got %v\nwant %v", q, got, members)
		}
		people := make([]roadindex.Place, 1+rng.IntN(5))
		for i := range people {
			people[i] = Source(rng, set)
		}
		CheckMeeting(tb, f, w, set, people, Query(rng))
	}
	checkJoin(tb, f, w, Set(rng, set.Graph(), 3), set, Query(rng))
	for _, nobody := range [][]roadindex.Place{nil, {{}}, {{}, Source(rng, set)}} {
		if got := f.Meet(nobody, nearby.Sum, Query(rng)); len(got) > 0 {
			tb.Fatalf("%v meet at %v", nobody, got)
		}
	}
}

// CheckMeeting checks one meeting under both objectives.
func CheckMeeting(tb testing.TB, f nearby.Finder, w *roadindex.Weights, set *nearby.Set, people []roadindex.Place, q nearby.Query) {
	tb.Helper()
	same := func(a, b nearby.Meeting) bool {
		return a.ID == b.ID && a.Cost == b.Cost && slices.Equal(a.Each, b.Each)
	}
	for _, objective := range []nearby.Objective{nearby.Max, nearby.Sum} {
		if got, want := f.Meet(people, objective, q), Brute(w, set, people, objective, q); !slices.EqualFunc(got, want, same) {
			tb.Fatalf("meeting by objective %d, %+v:\n got %v\nwant %v", objective, q, got, want)
		}
	}
}

func checkJoin(tb testing.TB, f nearby.Finder, w *roadindex.Weights, from, to *nearby.Set, q nearby.Query) {
	tb.Helper()
	var want []nearby.Pair
	for id, o := range from.All() {
		for _, hit := range Hits(w, to, o.Place, q) {
			want = append(want, nearby.Pair{From: id, To: hit.ID, Time: hit.Time})
		}
	}
	if got, err := nearby.Join(tb.Context(), from, f, q, len(want)); err != nil || !slices.Equal(got, want) {
		tb.Fatalf("join, %+v:\n got %v, %v\nwant %v", q, got, err, want)
	}
}

// ThroughChanges checks the finders that follow gives for a series of random traffic
// and object changes. Each is checked after the next was made, which must not harm it.
func ThroughChanges(tb testing.TB, rng *rand.Rand, follow func(*roadindex.Weights, *nearby.Set) nearby.Finder) {
	tb.Helper()
	g := roadtest.Random(tb, rng, 1+rng.IntN(250))
	index := roadtest.Prepare(tb, g)
	w, set := index.Weights(), Set(rng, g, []int{0, 2, 8, 30, 120}[rng.IntN(5)])
	f := follow(w, set)
	var reports []*roadindex.Report
	for range 5 {
		switch rng.IntN(4) {
		case 0:
			reports = reports[:len(reports)/2]
		case 1, 2:
			reports = append(reports, roadtest.RandomTraffic(tb, rng, g, 1<<rng.IntN(6)))
		}
		nextWeights, nextSet := index.SetTraffic(reports...), Change(rng, set)
		next := follow(nextWeights, nextSet)
		Check(tb, rng, f, w, set)
		f, w, set = next, nextWeights, nextSet
	}
}
