package calibrate

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Speed is a row of a traffic file: the speed from a node of the map to the next.
type Speed struct {
	From, To string
	KMH      float64
}

// Speeds name each stretch of road once.
type Speeds []Speed

// Write writes the speeds in OSRM's form, which has no header.
func (s Speeds) Write(w io.Writer) error {
	out := csv.NewWriter(w)
	for _, row := range s {
		_ = out.Write([]string{row.From, row.To, strconv.FormatFloat(row.KMH, 'f', -1, 64)}) // Error has it
	}
	out.Flush()
	return out.Error()
}

// Apply makes the speeds the only traffic of an index.
func (s Speeds) Apply(index *roadindex.Index) (*roadindex.Weights, error) {
	report := index.Graph().NewReport()
	for _, row := range s {
		if err := report.SetSpeed(row.From, row.To, row.KMH); err != nil {
			return nil, err
		}
	}
	return index.SetTraffic(report), nil
}

// stretch is what one row of a traffic file names: a piece of an edge, and of any parallel to it.
type stretch struct {
	from, to string
	edges    []roadindex.Edge
	meters   float64 // of the shortest
}

type stretches []stretch

func newStretches(g *roadindex.Graph) stretches {
	var all stretches
	known := map[[2]string]int{}
	for e := range roadindex.Edge(g.Edges()) {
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

// speeds returns the rows that give each edge a time. Parallel edges must share a speed, and get
// the one at which the shortest takes as long as the fastest should. An edge with no length or
// no time has no speed, and is left as the map has it.
func (all stretches) speeds(seconds []float64) Speeds {
	speeds := make(Speeds, 0, len(all))
	for _, s := range all {
		fastest := math.Inf(1)
		for _, e := range s.edges {
			fastest = min(fastest, seconds[e])
		}
		if s.meters > 0 && fastest > 0 {
			speeds = append(speeds, Speed{s.from, s.to, threeDigits(3.6 * s.meters / fastest)})
		}
	}
	return speeds
}

// threeDigits never rounds to zero, which would close a road.
func threeDigits(x float64) float64 {
	scale := math.Pow(10, max(0, 2-math.Floor(math.Log10(x))))
	return math.Round(x*scale) / scale
}
