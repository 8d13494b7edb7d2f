package osrm

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// overviewPixels is the size of the map on which a simplified line looks whole.
const overviewPixels = 500

// simplified drops the bends of a line that a map of all of it would not show, by the method of
// Douglas and Peucker. It works in place, since a copy for a library would cost more than the route.
func simplified(line []roadindex.Point) []roadindex.Point {
	low, high := line[0], line[0]
	for _, p := range line {
		stretch(&low.Lon, &high.Lon, p.Lon)
		stretch(&low.Lat, &high.Lat, p.Lat)
	}
	narrowing := math.Cos(low.Lat * math.Pi / 180)
	tolerance := max((high.Lon-low.Lon)*narrowing, high.Lat-low.Lat) / overviewPixels

	kept, from := line[:1], 0
	for ends := append(make([]int, 0, 64), len(line)-1); len(ends) > 0; {
		to := ends[len(ends)-1]
		if i := farthest(line[from:to+1], narrowing, tolerance); i > 0 {
			ends = append(ends, from+i)
		} else {
			kept, from, ends = append(kept, line[to]), to, ends[:len(ends)-1]
		}
	}
	return kept
}

func stretch(low, high *float64, x float64) {
	if x < *low {
		*low = x
	} else if x > *high {
		*high = x
	}
}

// farthest returns the point that lies farthest from the straight way between a line's
// ends, or 0 if none is farther than a tolerance, in degrees of latitude.
func farthest(line []roadindex.Point, narrowing, tolerance float64) (index int) {
	a, b := line[0], line[len(line)-1]
	east, north := (b.Lon-a.Lon)*narrowing, b.Lat-a.Lat
	length := math.Sqrt(east*east + north*north)
	if length == 0 {
		east = 1 // any direction will do
	} else {
		east, north = east/length, north/length
	}
	most := tolerance * tolerance
	for i := 1; i < len(line)-1; i++ {
		x, y := (line[i].Lon-a.Lon)*narrowing, line[i].Lat-a.Lat
		across, along := x*north-y*east, x*east+y*north
		squared := across * across
		if beyond := math.Abs(along-length/2) - length/2; beyond > 0 {
			squared += beyond * beyond
		}
		if squared > most {
			index, most = i, squared
		}
	}
	return index
}
