package speeds

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/hailway/hailway/pkg/roadindex"
)

// WriteOSRM writes the speeds for all day in OSRM's form, which has no header, and a row for each
// direction between neighbouring nodes of the map. Parallel edges must share a speed, and get the one at
// which the shortest takes as long as the fastest should.
func (p *Profile) WriteOSRM(w io.Writer) error {
	out, base := csv.NewWriter(w), p.roads.BaseSeconds(p.roads.timeOf(noonSlot))
	for _, s := range p.stretches() {
		fastest := math.Inf(1)
		for _, e := range s.edges {
			fastest = min(fastest, float64(base[e]*p.allDay[e]))
		}
		_ = out.Write([]string{s.from, s.to, strconv.FormatFloat(threeDigits(3.6*s.meters/fastest), 'f', -1, 64)}) // Error has it
	}
	out.Flush()
	return out.Error()
}

// Stretches returns how many pieces of road a file can give a speed for.
func (p *Profile) Stretches() int { return len(p.stretches()) }

// stretch is what one row of a traffic file names: a piece of an edge, and of any parallel to it.
type stretch struct {
	from, to string
	edges    []roadindex.Edge
	meters   float64 // of the shortest
}

// stretches leaves out the edges that have no length or no time, and so no speed.
func (p *Profile) stretches() (all []stretch) {
	g, base := p.roads.graph, p.roads.BaseSeconds(p.roads.timeOf(noonSlot))
	known := map[[2]string]int{}
	for e := range roadindex.Edge(g.Edges()) {
		if base[e] == 0 || g.Meters(e) == 0 {
			continue
		}
		ids := g.NodeIDs(e)
		for i := 1; i < len(ids); i++ {
			ends := [2]string{ids[i-1], ids[i]}
			at, ok := known[ends]
			if !ok {
				at, known[ends] = len(all), len(all)
				all = append(all, stretch{from: ends[0], to: ends[1], meters: math.Inf(1)})
			}
			all[at].edges, all[at].meters = append(all[at].edges, e), min(all[at].meters, g.Meters(e))
		}
	}
	return all
}

// threeDigits never rounds to zero, which would close a road.
func threeDigits(x float64) float64 {
	scale := math.Pow(10, max(0, 2-math.Floor(math.Log10(x))))
	return math.Round(x*scale) / scale
}
