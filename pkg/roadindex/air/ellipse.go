package air

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/survey"
)

// The index of EllipticBoundary has a cell of two bytes for each pair of regions: the least
// time between their border nodes, rounded down, and the most, rounded up. A packet holds a
// square of cells, so that a row and a column touch few packets.
const (
	squareSide = 7
	noBound    = 255
)

// boundsCell returns the packet that has a cell, and where in its payload.
func boundsCell(regions, from, to int) (part, at int) {
	squares := (regions + squareSide - 1) / squareSide
	return from/squareSide*squares + to/squareSide, 2 * (from%squareSide*squareSide + to%squareSide)
}

// boundsIndex returns the payloads of the index, and the time in which it counts.
func boundsIndex(between [][]survey.Passage) (index []byte, unit roadindex.Millis) {
	n := len(between)
	for _, p := range slices.Concat(between...) {
		unit = max(unit, p.Most/(noBound-1)+1)
	}
	last, _ := boundsCell(n, n-1, n-1)
	index = make([]byte, (last+1)*payloadBytes)
	for from, row := range between {
		for to, p := range row {
			part, at := boundsCell(n, from, to)
			cell := index[part*payloadBytes+at:]
			cell[0], cell[1] = noBound, byte((p.Most+unit-1)/unit)
			if p.Least < roadindex.Unreachable {
				cell[0] = byte(p.Least / unit)
			}
		}
	}
	return index, unit
}

// ellipse is the guide of EllipticBoundary. It takes each square from whichever copy of the index brings it first.
type ellipse struct {
	regions int
	squares map[int][]byte
}

func (e *ellipse) hear(t Topic, payload []byte) {
	if t.Kind == Index && payload != nil {
		e.squares[t.Part] = slices.Clone(payload)
	}
}

func (e *ellipse) decide(j journey, verdicts []verdict, topics []Topic) []Topic {
	known := len(topics)
	want := func(from, to int) {
		if part, _ := boundsCell(e.regions, from, to); e.squares[part] == nil {
			topics = appendOnce(topics, Topic{Index, Any, part})
		}
	}
	for r := 0; r < e.regions; r += squareSide {
		for _, from := range j.from {
			want(from, r)
		}
		for _, to := range j.to {
			want(r, to)
		}
	}
	if len(topics) > known {
		return topics
	}
	for r := range verdicts {
		verdicts[r] = needless
		if e.encloses(j, r) {
			verdicts[r] = needed
		}
	}
	return topics
}

// encloses reports whether a path through a region can be as fast as the slowest between the borders at the ends.
func (e *ellipse) encloses(j journey, region int) bool {
	for _, from := range j.from {
		for _, to := range j.to {
			there, _ := e.bounds(from, region)
			onward, _ := e.bounds(region, to)
			if least, most := e.bounds(from, to); least != noBound && there+onward <= most {
				return true
			}
		}
	}
	return false
}

func (e *ellipse) bounds(from, to int) (least, most int) {
	part, at := boundsCell(e.regions, from, to)
	return int(e.squares[part][at]), int(e.squares[part][at+1])
}
