package roadindex_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// turnMap is a small map with bans, as a search that remembers its last edges sees it.
type turnMap struct {
	links []link
	bans  [][]roadindex.Edge
}

func turnTime(from, to roadindex.Edge) roadindex.Millis {
	return roadindex.Millis(100 * ((from + 2*to) % 4))
}

// timesFrom tries every way on, for as long as that reaches its last three edges sooner than before.
func (m turnMap) timesFrom(start, junctions int) []roadindex.Millis {
	times := slices.Repeat([]roadindex.Millis{roadindex.Unreachable}, junctions)
	best := map[string]roadindex.Millis{}
	var drive func(at int, way []roadindex.Edge, time roadindex.Millis)
	drive = func(at int, way []roadindex.Edge, time roadindex.Millis) {
		state := fmt.Sprint(way[max(0, len(way)-3):])
		banned := func(ban []roadindex.Edge) bool { return slices.Equal(ban, way[max(0, len(way)-len(ban)):]) }
		if before, ok := best[state]; ok && before <= time || slices.ContainsFunc(m.bans, banned) {
			return
		}
		best[state], times[at] = time, min(times[at], time)
		for e, l := range m.links {
			if l.from != at {
				continue
			}
			if len(way) > 0 {
				l.time += turnTime(way[len(way)-1], roadindex.Edge(e))
			}
			drive(l.to, append(way, roadindex.Edge(e)), time+l.time)
		}
	}
	drive(start, nil, 0)
	return times
}

func TestBansOfAnyLengthAreObeyedAndNothingElseIsForbidden(t *testing.T) {
	roadtest.Seeds(t, 60, func(t *testing.T, rng *rand.Rand) {
		const junctions = 7
		var b roadindex.Builder
		var m turnMap
		for j := range junctions {
			b.AddVertex(fmt.Sprint(j), roadtest.At(500*rng.Float64(), 500*rng.Float64()))
		}
		for range 14 {
			l := link{rng.IntN(junctions), rng.IntN(junctions), roadindex.Millis(1000 * (1 + rng.IntN(9)))}
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{roadindex.Vertex(l.from), roadindex.Vertex(l.to)}, Time: l.time})
			m.links = append(m.links, l)
		}
		for range 12 {
			ban, length := []roadindex.Edge{roadindex.Edge(rng.IntN(len(m.links)))}, 2+rng.IntN(3)
			for tries := 0; len(ban) < length && tries < 100; tries++ {
				if e := rng.IntN(len(m.links)); m.links[e].from == m.links[ban[len(ban)-1]].to {
					ban = append(ban, roadindex.Edge(e))
				}
			}
			if len(ban) > 1 {
				b.Ban(ban...)
				m.bans = append(m.bans, ban)
			}
		}
		b.SetTurnTimes(turnTime)
		g, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		want := make([][]roadindex.Millis, junctions)
		for j := range want {
			want[j] = m.timesFrom(j, junctions)
		}
		wantTimes(t, roadtest.Prepare(t, g).Weights(), want)
	})
}
