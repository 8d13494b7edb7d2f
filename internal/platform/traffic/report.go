package traffic

import (
	"errors"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// compile turns edges into a report on a graph. It leaves out those that the graph lacks, and
// returns how many there were, with the first one's error. Any other fault ends it.
func compile(g *roadindex.Graph, edges []events.TrafficEdge) (report *roadindex.Report, unknown int, err error) {
	report = g.NewReport()
	for i, e := range edges {
		switch fault := set(report, e); {
		case fault == nil:
		case errors.Is(fault, roadindex.ErrUnknownNode) || errors.Is(fault, roadindex.ErrNoEdge):
			unknown++
			if err == nil {
				err = events.Invalid("edges[%d]: %v", i, fault)
			}
		default:
			return nil, 0, events.Invalid("edges[%d]: %v", i, fault)
		}
	}
	return report, unknown, err
}

func checkEdge(e events.TrafficEdge) error {
	switch {
	case e.Closed && e.Seconds == nil && e.KMH == nil:
		return nil
	case e.Closed || (e.Seconds == nil) == (e.KMH == nil):
		return errors.New("give one of seconds, kmh and closed")
	case e.KMH != nil && *e.KMH >= 0, e.Seconds != nil && *e.Seconds >= 0:
		return nil
	}
	return errors.New("a time or a speed cannot be negative")
}

func set(report *roadindex.Report, e events.TrafficEdge) error {
	if err := checkEdge(e); err != nil {
		return err
	}
	from, to := string(e.From), string(e.To)
	switch {
	case e.KMH != nil:
		return report.SetSpeed(from, to, *e.KMH)
	case e.Seconds != nil:
		return report.SetTime(from, to, roadindex.Seconds(*e.Seconds))
	}
	return report.SetTime(from, to, roadindex.Unreachable)
}
