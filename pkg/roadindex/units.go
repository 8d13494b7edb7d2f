package roadindex

import (
	"fmt"
	"math"
	"time"

	"github.com/hailway/hailway/pkg/roadindex/internal/cch"
)

// Millis is a travel time in milliseconds.
type Millis uint32

// Unreachable is the time of a closed edge, or of a place to which there is no way.
// It is about twelve days, and small enough that three of them add without overflow.
const Unreachable Millis = cch.Infinity

// Seconds returns the Millis nearest to a number of seconds, held between 0 and Unreachable.
func Seconds(s float64) Millis {
	if !(s*1000 < float64(Unreachable)) {
		return Unreachable
	}
	return Millis(max(0, math.Round(s*1000)))
}

// AtSpeed returns the time that a distance takes at a speed in km/h.
func AtSpeed(meters, kmh float64) Millis { return Seconds(meters * 3.6 / kmh) }

// Seconds returns the time in seconds.
func (m Millis) Seconds() float64 { return float64(m) / 1000 }

// Duration returns the time as a time.Duration.
func (m Millis) Duration() time.Duration { return time.Duration(m) * time.Millisecond }

// Plus returns the sum of two times, or Unreachable if it is no less.
func (m Millis) Plus(other Millis) Millis { return min(m+other, Unreachable) }

// Point is a position in WGS 84 degrees.
type Point struct{ Lon, Lat float64 }

const (
	earthRadius     = 6371008.8 // metres, the mean
	radians         = math.Pi / 180
	metersPerDegree = earthRadius * radians
)

// Valid reports whether the point lies on Earth.
func (p Point) Valid() bool { return math.Abs(p.Lon) <= 180 && math.Abs(p.Lat) <= 90 }

// String returns "lon,lat".
func (p Point) String() string { return fmt.Sprintf("%.6f,%.6f", p.Lon, p.Lat) }

// MetersTo returns the great-circle distance to q.
func (p Point) MetersTo(q Point) float64 {
	north, east := math.Sin((q.Lat-p.Lat)*radians/2), math.Sin((q.Lon-p.Lon)*radians/2)
	h := north*north + math.Cos(p.Lat*radians)*math.Cos(q.Lat*radians)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}

// HeadingTo returns the direction to a q nearby, in degrees clockwise from north, below 360.
func (p Point) HeadingTo(q Point) float64 {
	return heading((q.Lon-p.Lon)*math.Cos(p.Lat*radians), q.Lat-p.Lat)
}

func heading(east, north float64) float64 {
	return opposite(math.Atan2(-east, -north) / radians)
}

// opposite turns a heading of at least -180 degrees around.
func opposite(heading float64) float64 {
	if heading >= 180 {
		return heading - 180
	}
	return heading + 180
}

// angleBetween returns how far two headings differ, from 0 to 180 degrees.
func angleBetween(a, b float64) float64 { return math.Abs(math.Remainder(a-b, 360)) }

// fixedPoint is a Point as it is kept: to seven decimals, about a centimetre.
type fixedPoint struct{ lon, lat int32 }

const fixedPerDegree = 1e7

func fix(p Point) fixedPoint {
	return fixedPoint{int32(math.Round(p.Lon * fixedPerDegree)), int32(math.Round(p.Lat * fixedPerDegree))}
}

func (f fixedPoint) point() Point {
	return Point{float64(f.lon) / fixedPerDegree, float64(f.lat) / fixedPerDegree}
}
