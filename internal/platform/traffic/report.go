package traffic

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/hailway/hailway/internal/formats/table"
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

func set(report *roadindex.Report, e events.TrafficEdge) error {
	from, to := string(e.From), string(e.To)
	switch {
	case e.Closed && e.Seconds == nil && e.KMH == nil:
		return report.SetTime(from, to, roadindex.Unreachable)
	case e.Closed || (e.Seconds == nil) == (e.KMH == nil):
		return errors.New("give one of seconds, kmh and closed")
	case e.KMH != nil && *e.KMH >= 0:
		return report.SetSpeed(from, to, *e.KMH)
	case e.Seconds != nil && *e.Seconds >= 0:
		return report.SetTime(from, to, roadindex.Seconds(*e.Seconds))
	}
	return errors.New("a time or a speed cannot be negative")
}

var speedTable = table.Schema{Headerless: true, Fields: []table.Field{
	{Name: "from", Aliases: []string{"from_node", "from_osm_id", "from_node_id", "source", "u"}},
	{Name: "to", Aliases: []string{"to_node", "to_osm_id", "to_node_id", "target", "v"}},
	{Name: "kmh", Aliases: []string{"speed", "speed_kmh", "speed_kph", "edge_speed_in_km_h"}},
}}

// ReadSpeeds reads OSRM's speed file: from, to and km/h, then anything. Messages call it by name.
func ReadSpeeds(src io.Reader, name string) ([]events.TrafficEdge, error) {
	t, err := table.NewReader(src, name, speedTable, table.Options{})
	if err != nil {
		return nil, err
	}
	var edges []events.TrafficEdge
	from, to, speed := t.Column("from"), t.Column("to"), t.Column("kmh")
	for t.Next() {
		if len(edges) == maxEdges {
			return nil, fmt.Errorf("%s has more than %d rows", name, maxEdges)
		}
		kmh, err := t.Degrees(speed) // like an angle, a speed has no thousands
		if err != nil {
			return nil, err
		}
		if !(kmh >= 0 && kmh < math.Inf(1)) {
			return nil, t.Errorf("%v is not a speed", kmh)
		}
		edges = append(edges, events.TrafficEdge{From: events.NodeID(t.Text(from)), To: events.NodeID(t.Text(to)), KMH: &kmh})
	}
	return edges, t.Err()
}
