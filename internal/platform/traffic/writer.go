package traffic

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Writer writes a speeds file by the hour, with the header from,to,days,hour,kmh.
type Writer struct {
	out   *csv.Writer
	names []edgeName
}

// edgeName is what one row names: an edge or a piece of one, and any that are parallel to it.
type edgeName struct {
	from, to string
	edges    []roadindex.Edge
	meters   float64 // of the shortest edge
}

// NewWriter starts a file about the roads of a graph.
func NewWriter(out io.Writer, g *roadindex.Graph) *Writer {
	w := &Writer{out: csv.NewWriter(out), names: nameEdges(g)}
	_ = w.out.Write([]string{"from", "to", "days", "hour", "kmh"}) // Flush has the error
	return w
}

// nameEdges names an edge by its ends. Where those would name another too, it names each of its pieces.
func nameEdges(g *roadindex.Graph) (names []edgeName) {
	between := make(map[[2]roadindex.Junction]int, g.Edges())
	for e := range roadindex.Edge(g.Edges()) {
		from, to := g.Ends(e)
		between[[2]roadindex.Junction{from, to}]++
	}
	numbers := map[[2]string]int{} // of the pieces, in names
	for e := range roadindex.Edge(g.Edges()) {
		from, to := g.Ends(e)
		if g.JunctionID(from) == "" || g.JunctionID(to) == "" {
			continue
		}
		if from != to && between[[2]roadindex.Junction{from, to}] == 1 {
			names = append(names, edgeName{g.JunctionID(from), g.JunctionID(to), []roadindex.Edge{e}, g.Meters(e)})
			continue
		}
		ids := g.NodeIDs(e)
		for i := range len(ids) - 1 {
			piece := [2]string{ids[i], ids[i+1]}
			if _, known := numbers[piece]; !known {
				numbers[piece] = len(names)
				names = append(names, edgeName{from: piece[0], to: piece[1], meters: math.Inf(1)})
			}
			name := &names[numbers[piece]]
			name.edges, name.meters = append(name.edges, e), min(name.meters, g.Meters(e))
		}
	}
	return names
}

// Write writes the rows of an hour, or of EveryHour, on some days. It takes a time for each
// edge: Unreachable closes it, and 0 gives it no row. Edges that a file cannot tell apart get
// the speed at which the shortest takes as long as the fastest should.
func (w *Writer) Write(days Days, hour int, times []roadindex.Millis) error {
	row := []string{2: days.String(), 4: ""}
	if hour != EveryHour {
		row[3] = strconv.Itoa(hour)
	}
	for _, name := range w.names {
		var fastest roadindex.Millis
		for _, e := range name.edges {
			if times[e] != 0 && (fastest == 0 || times[e] < fastest) {
				fastest = times[e]
			}
		}
		switch {
		case fastest >= roadindex.Unreachable:
			row[4] = "0"
		case fastest > 0 && name.meters > 0:
			row[4] = fourDigits(3.6 * name.meters / fastest.Seconds())
		default:
			continue
		}
		row[0], row[1] = name.from, name.to
		if err := w.out.Write(row); err != nil {
			return err
		}
	}
	return nil
}

// Flush ends the file.
func (w *Writer) Flush() error {
	w.out.Flush()
	return w.out.Error()
}

// fourDigits never rounds to zero, which would close a road.
func fourDigits(x float64) string {
	scale := math.Pow(10, max(0, 3-math.Floor(math.Log10(x))))
	return strconv.FormatFloat(math.Round(x*scale)/scale, 'f', -1, 64)
}
