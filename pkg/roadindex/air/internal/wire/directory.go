package wire

import (
	"encoding/binary"
	"math/bits"

	"github.com/hailway/hailway/pkg/roadindex"
)

// MaxRegions is the most regions that a cycle has.
const MaxRegions = 128

const (
	maxSectionBytes = 1 << 28
	// boxShift rounds the boxes outwards to about 11 m.
	boxShift = 10
)

// Directory is the first component of the paper's indexes: where the regions lie, on
// the map and in the cycle.
type Directory struct {
	Method int
	// Turns says that a junction is several nodes, with turns between them.
	Turns bool
	// Copies is how often the directory comes in a cycle.
	Copies int
	// Unit is what the bounds of an Elliptic Boundary index count in.
	Unit    roadindex.Millis
	Splits  Splits
	Regions []Entry
}

// Entry describes one region.
type Entry struct {
	// SouthWest and NorthEast enclose its streets, which may reach out of its cell.
	SouthWest, NorthEast Point
	// Sections are its cross-border data, and its local data if it has any.
	Sections [2]Size
}

// Size says how much a section holds.
type Size struct{ Bytes, Nodes, Arcs int }

// Splits is a kd-tree: its splitting values in breadth-first order. The root splits
// by latitude, and the levels below take turns.
type Splits []int32

// Coordinate returns the coordinate of p by which the tree's node at an index splits.
func (Splits) Coordinate(index int, p Point) int32 {
	if bits.Len(uint(index+1))%2 == 1 {
		return p.Lat
	}
	return p.Lon
}

// Region returns the leaf in which a point lies.
func (s Splits) Region(p Point) int {
	i := 0
	for i < len(s) {
		i = 2*i + 1 + flag(s.Coordinate(i, p) >= s[i], 1)
	}
	return i - len(s)
}

// Append appends the binary form.
func (d *Directory) Append(data []byte) []byte {
	for _, n := range []int{d.Method, flag(d.Turns, 1), d.Copies, int(d.Unit), bits.Len(uint(len(d.Splits)))} {
		data = appendNumber(data, n)
	}
	for _, split := range d.Splits {
		data = binary.AppendVarint(data, int64(split))
	}
	var last Point
	for _, e := range d.Regions {
		for _, corner := range []Point{e.SouthWest, e.NorthEast} {
			coarse := Point{corner.Lon >> boxShift, corner.Lat >> boxShift}
			data, last = appendPoint(data, coarse.Minus(last)), coarse
		}
		for _, s := range e.Sections {
			data = appendNumber(data, s.Bytes)
			if s.Bytes > 0 {
				data = appendNumber(appendNumber(data, s.Nodes), s.Arcs)
			}
		}
	}
	return data
}

// ReadDirectory reads what Append wrote, and ignores what follows it.
func ReadDirectory(data []byte) (*Directory, error) {
	r := reader{data: data}
	d := &Directory{Method: r.below(256), Turns: r.below(2) == 1, Copies: r.below(MaxRegions + 1), Unit: r.time()}
	d.Regions = make([]Entry, 1<<r.below(bits.Len(MaxRegions)))
	d.Splits = make(Splits, len(d.Regions)-1)
	for i := range d.Splits {
		d.Splits[i] = r.signed()
	}
	var last Point
	corner := func(within int32) Point {
		last = last.Plus(r.point())
		return Point{last.Lon<<boxShift + within, last.Lat<<boxShift + within}
	}
	for i := range d.Regions {
		e := &d.Regions[i]
		e.SouthWest, e.NorthEast = corner(0), corner(1<<boxShift-1)
		for k := range e.Sections {
			if bytes := r.below(maxSectionBytes); bytes > 0 {
				e.Sections[k] = Size{bytes, r.below(maxSectionBytes), r.below(maxSectionBytes)}
			}
		}
		if e.Sections[0].Bytes == 0 {
			r.fail()
		}
	}
	return d, r.err()
}
