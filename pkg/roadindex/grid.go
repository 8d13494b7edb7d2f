package roadindex

import (
	"math"
	"math/bits"
)

// minCellMeters is the side of a cell, unless the map's segments are much longer.
const minCellMeters = 48

// grid finds the segments near a point. Cells are hashed into buckets, so that its
// size follows the roads and not the extent of the map. Of twins it holds one.
type grid struct {
	southWest, northEast Point
	lonCells, latCells   float64 // to a degree
	shift                int
	first                []uint32
	entries              []gridEntry
}

// gridEntry repeats a segment's ends, so that a search reads one run of memory.
type gridEntry struct {
	from, to fixedPoint
	edge     Edge
	segment  uint32 // within the edge
}

func newGrid(g *Graph) grid {
	low, high := g.points[0], g.points[0]
	for _, p := range g.points {
		low = fixedPoint{min(low.lon, p.lon), min(low.lat, p.lat)}
		high = fixedPoint{max(high.lon, p.lon), max(high.lat, p.lat)}
	}
	gr := grid{southWest: low.point(), northEast: high.point()}
	narrowing := max(0.01, math.Cos((gr.southWest.Lat+gr.northEast.Lat)/2*radians))

	var segments []gridEntry
	degrees := 0.0
	for e := range Edge(g.Edges()) {
		if g.traits[e]&shadowed != 0 || g.twin[e] < e {
			continue
		}
		for i, s := range g.segmentsOf(e) {
			entry := gridEntry{from: g.points[s.from], to: g.points[s.to], edge: e, segment: uint32(i)}
			from, to := entry.from.point(), entry.to.point()
			degrees += math.Abs(to.Lat-from.Lat) + math.Abs(to.Lon-from.Lon)*narrowing
			segments = append(segments, entry)
		}
	}
	gr.latCells = 1 / max(minCellMeters/metersPerDegree, degrees/float64(2*len(segments)+1))
	gr.lonCells = gr.latCells * narrowing
	bucketBits := bits.Len(uint(2*len(segments) + 8))
	gr.shift = 64 - bucketBits

	var buckets, owners []uint32
	for i, s := range segments {
		gr.crossed(s.from.point(), s.to.point(), func(x, y int) {
			buckets, owners = append(buckets, gr.bucket(x, y)), append(owners, uint32(i))
		})
	}
	var order []uint32
	gr.first, order = groupBy[uint32](1<<bucketBits, buckets)
	gr.entries = pick(segments, pick(owners, order))
	return gr
}

// cell returns the coordinates of a point in units of cells. They are never negative.
func (gr *grid) cell(p Point) (x, y float64) {
	return (p.Lon + 360) * gr.lonCells, (p.Lat + 360) * gr.latCells
}

// bucket scatters the rows, but keeps the cells of one row side by side.
func (gr *grid) bucket(x, y int) uint32 {
	return uint32((uint64(y)*0x9E3779B97F4A7C15 + uint64(x)<<gr.shift) >> gr.shift)
}

// crossed calls visit for each cell that the line from a to b touches.
func (gr *grid) crossed(a, b Point, visit func(x, y int)) {
	if a.Lon > b.Lon {
		a, b = b, a
	}
	ax, ay := gr.cell(a)
	bx, by := gr.cell(b)
	enter := ay
	for x := int(ax); x <= int(bx); x++ {
		leave := by
		if x < int(bx) {
			leave = ay + (by-ay)*(float64(x+1)-ax)/(bx-ax)
		}
		for y := int(min(enter, leave)); y <= int(max(enter, leave)); y++ {
			visit(x, y)
		}
		enter = leave
	}
}

// approach is where a segment comes closest to a point.
type approach struct {
	*gridEntry
	meters      float64
	fraction    float64
	east, north float64 // the segment's own direction
}

func (a approach) offset() offset {
	return offset(a.segment)*wholeSegment + offset(a.fraction*float64(wholeSegment)+0.5)
}

// near appends the segments within a radius of p. One may be there several times.
func (gr *grid) near(found []approach, p Point, radius float64) []approach {
	lonMeters := metersPerDegree * max(0.01, math.Cos(p.Lat*radians))
	west, south := gr.cell(Point{p.Lon - radius/lonMeters, p.Lat - radius/metersPerDegree})
	east, north := gr.cell(Point{p.Lon + radius/lonMeters, p.Lat + radius/metersPerDegree})
	lon, lat := p.Lon*fixedPerDegree, p.Lat*fixedPerDegree
	xScale, yScale := lonMeters/fixedPerDegree, metersPerDegree/fixedPerDegree
	for y := int(south); y <= int(north); y++ {
		for x := int(west); x <= int(east); x++ {
			b := gr.bucket(x, y)
			for i := gr.first[b]; i < gr.first[b+1]; i++ {
				s := &gr.entries[i]
				ax, ay := (float64(s.from.lon)-lon)*xScale, (float64(s.from.lat)-lat)*yScale
				dx, dy := (float64(s.to.lon)-lon)*xScale-ax, (float64(s.to.lat)-lat)*yScale-ay
				t := 0.0
				if along, length := -ax*dx-ay*dy, dx*dx+dy*dy; along >= length {
					t = 1
				} else if along > 0 {
					t = along / length
				}
				if px, py := ax+t*dx, ay+t*dy; px*px+py*py <= radius*radius {
					found = append(found, approach{s, math.Sqrt(px*px + py*py), t, dx, dy})
				}
			}
		}
	}
	return found
}
