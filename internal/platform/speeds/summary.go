package speeds

import (
	"context"
	"io"
	"time"
)

// Summary says how much has been learned, and what it comes to now.
type Summary struct {
	LastEvidence time.Time `json:"last_evidence,omitzero" required:"false" doc:"When the last drive that counts ended. Absent while nothing is learned."`
	Edges        int       `json:"edges" doc:"Of the map: one for each direction of a road between two junctions."`
	DrivenEdges  int       `json:"driven_edges" doc:"Those of which any drive is remembered."`
	RecentEdges  int       `json:"recent_edges" doc:"Those driven within the last hour."`
	ChangedEdges int       `json:"changed_edges" doc:"Those whose time now differs from that of the map and --traffic, driven or not."`
	Hours        int       `json:"hours" doc:"Those that have evidence, of the 72 of a weekday, a Saturday and a Sunday."`
	Factor       float64   `json:"factor" doc:"How many times as long as by the map and --traffic all roads together take now."`
	UsualFactor  float64   `json:"usual_factor" doc:"The same, as is usual at this hour."`
}

// Summary describes the memory as it holds at a time.
func (m *Memory) Summary(at time.Time) Summary {
	s := Summary{LastEvidence: m.newest().UTC(), Edges: m.roads.graph.Edges()}
	var all pool
	for _, tables := range [][]Table{m.settled[:], m.hours} {
		for _, t := range tables {
			all.add(m.roads.slotOf(t.Time), faded(t, 0, at))
		}
	}
	s.DrivenEdges, s.Hours = len(all.tallies), all.hours()
	for _, t := range m.now {
		if trust(at.Sub(time.Unix(t.at, 0))) > 0 {
			s.RecentEdges++
		}
	}
	base, factors := m.roads.BaseSeconds(at), m.Factors(at)
	for _, factor := range factors {
		if factor != 1 {
			s.ChangedEdges++
		}
	}
	s.Factor, s.UsualFactor = meanFactor(factors, base), meanFactor(m.Usual(at), base)
	return s
}

func meanFactor(factors, seconds []float32) float64 {
	before, after := 0.0, 0.0
	for e, factor := range factors {
		before, after = before+float64(seconds[e]), after+float64(factor*seconds[e])
	}
	if before == 0 {
		return 1
	}
	return after / before
}

// current returns the memory once it has every change that any process has answered.
func (k *Keeper) current(ctx context.Context) (*Memory, error) {
	_, err := k.ledger.Sync(ctx)
	return k.memory.Load(), err
}

// Summary describes what has been learned.
func (k *Keeper) Summary(ctx context.Context) (Summary, error) {
	m, err := k.current(ctx)
	if err != nil {
		return Summary{}, err
	}
	return m.Summary(k.config.Clock()), nil
}

// Compare returns, by edge, the factors in force and those that are usual at this hour. Either is
// nil where it would be all ones. The caller must not change them.
func (k *Keeper) Compare() (now, usual []float32) {
	o := k.inForce.Load()
	return o.factors, o.Usual(o.at)
}

// Export writes the usual speeds, with today's evidence in them, as an hourly file for --traffic.
// The file has every road, and so can replace the one in use.
func (k *Keeper) Export(ctx context.Context, w io.Writer) error {
	m, err := k.current(ctx)
	if err != nil {
		return err
	}
	return m.Profile().WriteHourly(w)
}
