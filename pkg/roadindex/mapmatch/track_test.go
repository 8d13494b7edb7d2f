package mapmatch_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

func match(t *testing.T, g *roadindex.Graph, fixes []mapmatch.Fix) *mapmatch.Match {
	t.Helper()
	m, err := mapmatch.New(g).Match(t.Context(), fixes)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// wantNodes checks the nodes of all parts, which are parted by a bar.
func wantNodes(t *testing.T, m *mapmatch.Match, want string) {
	t.Helper()
	var parts []string
	for _, part := range m.Parts {
		parts = append(parts, strings.Join(part.NodeIDs, " "))
	}
	if got := strings.Join(parts, " | "); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// roundTheCorner drives the grid from 50 m east to 300, and then north to 250, at 10 m/s.
func roundTheCorner(every int, noise func() float64) []mapmatch.Fix {
	var fixes []mapmatch.Fix
	for second := 0; second <= 50; second += every {
		gone := 50 + 10*float64(second)
		fixes = append(fixes, fixAt(second, min(gone, 300)+noise(), max(gone-300, 0)+noise()))
	}
	return fixes
}

const cornerNodes = "1_0 2_0 3_0 3_1 3_2"

func noNoise() float64 { return 0 }

func TestANoisyTrackGivesTheWayDrivenWhateverItsTimes(t *testing.T) {
	g := roadtest.Grid(t, 6, 6)
	roadtest.Seeds(t, 60, func(t *testing.T, rng *rand.Rand) {
		fixes := roundTheCorner([]int{1, 2, 5}[rng.IntN(3)], func() float64 { return noisy(rng) })
		if clock := rng.IntN(3); clock < 2 {
			for i := range fixes {
				fixes[i].Time = []time.Time{{}, time.Unix(5, 0)}[clock]
			}
		}
		m := match(t, g, fixes)
		wantNodes(t, m, cornerNodes)
		if i := slices.IndexFunc(m.Places, roadindex.Place.IsZero); i >= 0 {
			t.Errorf("fix %d has no place", i)
		}
	})
}

func TestATrackOfJunctionsGivesJustThoseAndTheOnesBetween(t *testing.T) {
	m := match(t, roadtest.Grid(t, 6, 6), []mapmatch.Fix{fixAt(0, 100, 100), fixAt(20, 300, 100), fixAt(40, 300, 300)})
	wantNodes(t, m, "1_1 2_1 3_1 3_2 3_3")
	if part := m.Parts[0]; len(part.Edges) != 4 || len(part.Geometry) != 5 || math.Abs(part.Meters-400) > 0.5 {
		t.Errorf("got %+v", part)
	}
}

func TestWildFixesAndThoseOffTheMapAreLeftOut(t *testing.T) {
	g := roadtest.Grid(t, 40, 40)
	for _, timed := range []bool{true, false} {
		for _, bad := range []roadindex.Point{roadtest.At(3000, 3000), roadtest.At(200, -400), {}, {Lon: math.NaN()}} {
			for _, i := range []int{3, 7} {
				fixes := roundTheCorner(5, noNoise)
				fixes[i].Point = bad
				for j := range fixes {
					if !timed {
						fixes[j].Time = time.Time{}
					}
				}
				m := match(t, g, fixes)
				wantNodes(t, m, cornerNodes)
				if !m.Places[i].IsZero() {
					t.Errorf("%v is at %v", bad, m.Places[i].Point())
				}
			}
		}
	}
	wantNodes(t, match(t, g, append([]mapmatch.Fix{fixAt(-1, 3000, 3000)}, roundTheCorner(5, noNoise)...)), cornerNodes)
}

func TestAJumpBreaksTheTrackInTwo(t *testing.T) {
	fixes := append(roundTheCorner(5, noNoise), fixAt(55, 3050, 3000), fixAt(60, 3120, 3000), fixAt(65, 3220, 3000))
	m := match(t, roadtest.Grid(t, 40, 40), fixes)
	wantNodes(t, m, cornerNodes+" | 31_30 32_30")
	if last := m.Parts[len(m.Parts)-1]; last.First != 11 || last.Last != 13 {
		t.Errorf("the last part is of fixes %d to %d", last.First, last.Last)
	}
}

func TestStandingOnAOneWayStreetIsNoWayRoundTheBlock(t *testing.T) {
	roadtest.Seeds(t, 20, func(t *testing.T, rng *rand.Rand) {
		var fixes []mapmatch.Fix
		for second := range 200 {
			fixes = append(fixes, fixAt(second, 100+10*float64(min(second, 20)+max(second-180, 0))+noisy(rng), noisy(rng)))
		}
		if m := match(t, ladder(t, true), fixes); len(m.Parts) != 1 || !slices.Equal(m.Parts[0].Edges, []roadindex.Edge{eastAB}) {
			t.Errorf("got %+v", m.Parts)
		}
	})
}

func TestAUTurnInTheMiddleOfAStreetIsDrawn(t *testing.T) {
	var fixes []mapmatch.Fix
	for second := 0; second <= 60; second += 5 {
		fixes = append(fixes, fixAt(second, 500-10*math.Abs(float64(second-30)), -2))
	}
	if parts := match(t, ladder(t, false), fixes).Parts; len(parts) != 1 || math.Abs(parts[0].Meters-600) > 1 {
		t.Errorf("got %+v", parts)
	}
}

func TestAnyTrackOnAnyMapGivesWaysThatJoin(t *testing.T) {
	roadtest.Seeds(t, 300, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 30+rng.IntN(100))
		p := g.EdgePlace(0, 0.5, true).Point()
		var fixes []mapmatch.Fix
		for range 1 + rng.IntN(30) {
			fixes = append(fixes, mapmatch.Fix{Point: p, Accuracy: 20 * rng.Float64(), Heading: 360 * rng.Float64(), HasHeading: rng.IntN(4) == 0})
			p.Lon, p.Lat = p.Lon+0.0006*rng.NormFloat64(), p.Lat+0.0006*rng.NormFloat64()
		}
		for _, part := range match(t, g, fixes).Parts {
			line := 0.0
			for i, p := range part.Geometry[1:] {
				line += p.MetersTo(part.Geometry[i])
			}
			if math.Abs(line-part.Meters) > 1 {
				t.Errorf("the line has %.1f m, and the roads %.1f", line, part.Meters)
			}
		}
	})
}

func TestMatchFailsWithNoFixNearARoadOrWhenCancelled(t *testing.T) {
	matcher := mapmatch.New(ladder(t, false))
	for _, fixes := range [][]mapmatch.Fix{nil, {fixAt(0, 0, 900), fixAt(9, 90, 900)}} {
		if _, err := matcher.Match(t.Context(), fixes); !errors.Is(err, mapmatch.ErrNoMatch) {
			t.Errorf("got %v", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := matcher.Match(ctx, roundTheCorner(5, noNoise)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
