package mapmatch_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

func TestHopsJoinEachFixToTheNextAndSkipAWildOne(t *testing.T) {
	g := roadtest.Grid(t, 10, 10)
	fixes := []mapmatch.Fix{fixAt(0, 20, 3), fixAt(5, 70, -3), fixAt(13, 150, 2), fixAt(15, 850, 900), fixAt(43, 303, 150)}
	var got []string
	for _, hop := range mapmatch.New(g).Hops(fixes) {
		way := g.NodeIDs(hop.Edges[0])[0]
		for _, e := range hop.Edges {
			way += " " + g.NodeIDs(e)[1]
		}
		got = append(got, fmt.Sprintf("%d-%d: %s, %.0f m in", hop.First, hop.Last, way, g.MetersInto(hop.To)))
	}
	const want = "0-1: 0_0 1_0, 70 m in | 1-2: 0_0 1_0 2_0, 50 m in | 2-4: 1_0 2_0 "
	if all := strings.Join(got, " | "); !strings.HasPrefix(all, want) || !strings.HasSuffix(all, "3_1 3_2, 50 m in") {
		t.Errorf("the hops are %s", all)
	}
}
