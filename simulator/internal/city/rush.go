package city

import (
	"math"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// day is short, so that whoever watches sees a rush hour come and go.
	day = 40 * time.Minute
	// dawn is how far into its first day a demo begins: the roads are still free, and about to fill.
	dawn = 7 * time.Minute
	// At the height of the rush a drive takes so much longer at the centre, fading over jamMeters.
	jamSlowdown, jamMeters = 1.2, 1200
	// jamLevels is in how many steps the jam grows, since each step makes new weights.
	jamLevels = 10
)

// days returns how many of the city's days have passed at a time.
func (d *Demand) days(at time.Time) float64 { return float64(at.Sub(d.start)+dawn) / float64(day) }

// rush returns how busy the city is at a time, from 0 in the lull to 1 at the height of the rush.
func (d *Demand) rush(at time.Time) float64 { return math.Pow(math.Sin(math.Pi*d.days(at)), 4) }

// A Jam is how far the rush has slowed the roads, from 0 to 1.
type Jam float64

// Jam returns the state of the roads at a time. It changes in steps.
func (d *Demand) Jam(at time.Time) Jam { return Jam(math.Round(d.rush(at)*jamLevels) / jamLevels) }

// Slowdowns returns, by edge, what a jam multiplies its time by.
func (d *Demand) Slowdowns(jam Jam) []float32 {
	factors := make([]float32, d.g.Edges())
	for e := range factors {
		from, _ := d.g.Ends(roadindex.Edge(e))
		out := d.center.MetersTo(d.g.JunctionPoint(from)) / jamMeters
		factors[e] = float32(1 + float64(jam)*jamSlowdown*math.Exp(-out*out))
	}
	return factors
}
