package atlas

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Pace says how the speed on a road compares with its norm.
type Pace string

// The paces. A road that is within a tenth of its norm has none.
const (
	steady Pace = ""
	Faster Pace = "faster"
	Slower Pace = "slower" // below 90%
	Slow   Pace = "slow"   // below 75%
	Jammed Pace = "jammed" // below 50%
)

// PacedRun is a part of a road that has one pace in one direction.
type PacedRun struct {
	Pace Pace    `json:"pace" enum:"faster,slower,slow,jammed" doc:"Above 110% of the speed compared with, or below 90%, 75% or 50% of it."`
	Rank int     `json:"rank" doc:"As that of its road."`
	Side int     `json:"side,omitempty" doc:"The half of a two-way road that it takes, seen as it is driven: 1 is the right, and -1 the left."`
	Line []int32 `json:"line" doc:"As that of a road, in the direction driven."`
}

// SpeedSheet is the roads of a part of the map that are slower or faster than they might be.
type SpeedSheet struct {
	Runs     []PacedRun `json:"runs" doc:"Those of the most important roads first. Closed roads are left out."`
	Complete bool       `json:"complete" doc:"False if lesser roads were left out. A smaller box has them."`
}

// Norm is the times that others are compared with: those of Base, each multiplied by its edge's factor.
type Norm struct {
	Base    *roadindex.Weights
	Factors []float32 // may be nil
}

// Speeds compares weights with a norm, on the most important roads that touch a box. Its answer
// has about so many points at most.
func (a *Atlas) Speeds(box orb.Bound, points int, now *roadindex.Weights, norm Norm) SpeedSheet {
	c := comparison{g: now.Graph(), now: now, norm: norm, room: points, runs: []PacedRun{}}
	if now == norm.Base && norm.Factors == nil {
		return SpeedSheet{Runs: c.runs, Complete: true}
	}
	for _, r := range a.roads {
		if !r.box.Intersects(box) {
			continue
		}
		if c.room <= 0 {
			return SpeedSheet{Runs: c.runs}
		}
		c.addRoad(r)
	}
	return SpeedSheet{Runs: c.runs, Complete: true}
}

type comparison struct {
	g    *roadindex.Graph
	now  *roadindex.Weights
	norm Norm
	room int // how many more points may be drawn
	runs []PacedRun
	back []roadindex.Edge // memory for a road's other direction
}

func (c *comparison) addRoad(r *Road) {
	if r.OneWay {
		c.addDirection(r.edges, PacedRun{Rank: r.Rank})
		return
	}
	run := PacedRun{Rank: r.Rank, Side: 1}
	if c.g.KeepsLeft() {
		run.Side = -1
	}
	c.back = c.back[:0]
	for _, e := range slices.Backward(r.edges) {
		c.back = append(c.back, c.g.Twin(e))
	}
	c.addDirection(r.edges, run)
	c.addDirection(c.back, run)
}

// addDirection adds a copy of run for each row of edges that have one pace.
func (c *comparison) addDirection(edges []roadindex.Edge, run PacedRun) {
	for len(edges) > 0 {
		run.Pace = c.pace(edges[0])
		end := 1
		for end < len(edges) && c.pace(edges[end]) == run.Pace {
			end++
		}
		if run.Pace != steady {
			run.Line = encode(shape(c.g, edges[:end]))
			c.runs = append(c.runs, run)
			c.room -= len(run.Line) / 2
		}
		edges = edges[end:]
	}
}

func (c *comparison) pace(e roadindex.Edge) Pace {
	arcs := c.g.EdgeArcs(e)
	if len(arcs) == 0 {
		return steady
	}
	now, base := c.now.Arc(arcs[0]), c.norm.Base.Arc(arcs[0])
	if max(now, base) == roadindex.Unreachable || min(now, base) == 0 {
		return steady
	}
	share := float32(base) / float32(now)
	if c.norm.Factors != nil {
		share *= c.norm.Factors[e]
	}
	switch {
	case share < 0.5:
		return Jammed
	case share < 0.75:
		return Slow
	case share < 0.9:
		return Slower
	case share > 1.1:
		return Faster
	}
	return steady
}
