// Package wire is the binary form of what a cycle carries: its [Directory], and the
// junctions and streets of each region. docs/broadcast.md gives the layout.
package wire

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// ErrMalformed is the error for bytes that passed their checksums and still make no sense.
var ErrMalformed = errors.New("the broadcast is malformed")

const unitsPerDegree = 1e7

// Point is a position to seven decimals, as the map keeps it, or a step between two.
// Sums wrap around, so a step of any length fits.
type Point struct{ Lon, Lat int32 }

// Fix returns the Point nearest to a position.
func Fix(p roadindex.Point) Point {
	return Point{int32(math.Round(p.Lon * unitsPerDegree)), int32(math.Round(p.Lat * unitsPerDegree))}
}

// Degrees returns the position.
func (p Point) Degrees() roadindex.Point {
	return roadindex.Point{Lon: float64(p.Lon) / unitsPerDegree, Lat: float64(p.Lat) / unitsPerDegree}
}

// Plus returns the point one step on.
func (p Point) Plus(step Point) Point { return Point{p.Lon + step.Lon, p.Lat + step.Lat} }

// Minus returns the step from q to p.
func (p Point) Minus(q Point) Point { return Point{p.Lon - q.Lon, p.Lat - q.Lat} }

// AppendBends appends the points of a line between its ends: their number, and the step to each.
func AppendBends(data []byte, line []Point) []byte {
	data = appendNumber(data, len(line)-2)
	for i := 1; i < len(line)-1; i++ {
		data = appendPoint(data, line[i].Minus(line[i-1]))
	}
	return data
}

// ReadBends appends the points that AppendBends wrote, for a line that begins at start.
func ReadBends(line []Point, start Point, data []byte) []Point {
	r := reader{data: data}
	return r.bends(line, start)
}

func appendNumber[N ~int | ~uint32](data []byte, n N) []byte {
	return binary.AppendUvarint(data, uint64(n))
}

func appendPoint(data []byte, p Point) []byte {
	return binary.AppendVarint(binary.AppendVarint(data, int64(p.Lon)), int64(p.Lat))
}

func flag(set bool, bit int) int {
	if set {
		return bit
	}
	return 0
}

// reader takes numbers from the front of data. After a fault it gives zeros.
type reader struct {
	data []byte
	bad  bool
}

func (r *reader) fail() { r.data, r.bad = nil, true }

func (r *reader) err() error {
	if r.bad {
		return ErrMalformed
	}
	return nil
}

func (r *reader) unsigned() uint64 {
	n, size := binary.Uvarint(r.data)
	if size <= 0 {
		r.fail()
		return 0
	}
	r.data = r.data[size:]
	return n
}

func (r *reader) signed() int32 { return unzigzag(r.unsigned()) }

func zigzag(n int32) uint64 { return uint64(uint32(n<<1 ^ n>>31)) }

func unzigzag(n uint64) int32 { return int32(n>>1) ^ -int32(n&1) }

// below reads a number that must be less than limit.
func (r *reader) below(limit int) int {
	n := r.unsigned()
	if n >= uint64(limit) {
		r.fail()
		return 0
	}
	return int(n)
}

// count reads the length of a list, each item of which takes a byte at least.
func (r *reader) count() int { return r.below(len(r.data)) }

func (r *reader) time() roadindex.Millis {
	return roadindex.Millis(r.below(int(roadindex.Unreachable) + 1))
}

func (r *reader) point() Point { return Point{r.signed(), r.signed()} }

func (r *reader) bends(line []Point, at Point) []Point {
	for range r.count() {
		at = at.Plus(r.point())
		line = append(line, at)
	}
	return line
}
