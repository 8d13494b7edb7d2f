package wire

import "github.com/hailway/hailway/pkg/roadindex"

// Region is a share of the map's streets, with the junctions at their ends. Each street
// is in one region. A junction whose streets are in several is in them all, whole.
type Region struct {
	Junctions []Junction
	Streets   []Street
}

// Name tells a junction from all others of the map.
type Name struct {
	At Point
	// Rank counts the junctions on the very same point that the map lists earlier.
	Rank uint32
}

// Several is the Neighbour of a junction that lies in more than two regions.
const Several = 255

// Junction is a junction with its nodes, which are numbered from 0: its departures and
// then its arrivals. On a map without turns it has neither, and is one node.
type Junction struct {
	Name
	// Border says that the junction is also in another region, its Neighbour.
	Border               bool
	Neighbour            uint8
	Departures, Arrivals uint32
	Turns                []Turn
}

// Nodes returns the number of the junction's nodes.
func (j *Junction) Nodes() uint32 { return max(1, j.Departures+j.Arrivals) }

// Arc leads from one node to another.
type Arc struct{ Tail, Head uint32 }

// Turn is an arc within a junction.
type Turn struct {
	Arc
	Time roadindex.Millis
}

// Grade ranks streets for snapping. A point goes to the nearest street of the best
// grade that has one within reach.
type Grade uint8

// The grades, the best first.
const (
	MainStop Grade = iota // on the main network, and a vehicle may stop
	Stop
	Main
	Other
	Hidden // it runs along the same line as a faster street, and nothing snaps to it
)

// Street is an edge, with its twin if it has one.
type Street struct {
	From, To uint32 // junctions of the region
	Grade    Grade
	Line     []Point // from junction to junction
	Ways     []Way   // forward, and then perhaps back
}

// Way is one direction of a street.
type Way struct {
	Segments []Segment // in the order driven
	// Arcs lead from a node of the junction left to a node of the junction reached.
	// A journey that begins on the way takes the first.
	Arcs []Arc
}

// Segment is the stretch between two points of a line. If it is closed, its time is the map's own.
type Segment struct {
	Time   roadindex.Millis
	Closed bool
}

// Time returns the time of the whole way, which is Unreachable if any of it is closed.
func (w *Way) Time() (total roadindex.Millis) {
	for _, s := range w.Segments {
		if s.Closed {
			return roadindex.Unreachable
		}
		total = total.Plus(s.Time)
	}
	return total
}

// Ends returns the junctions that a way, by its index, leaves and reaches.
func (s *Street) Ends(way int) (from, to uint32) {
	if way == 0 {
		return s.From, s.To
	}
	return s.To, s.From
}
