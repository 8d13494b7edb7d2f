// Package survey is the server's work on a map: it cuts the map into regions, and finds
// the fastest paths between all their border nodes.
package survey

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// Partition is a map, cut into regions.
type Partition struct {
	Turns   bool
	Splits  wire.Splits
	Regions []wire.Region
}

// Cut returns a map's partition into a power of two of regions. A junction is in the region
// of its cell of the kd-tree, and a street in that of the junction at which it begins.
func Cut(w *roadindex.Weights, regions int) *Partition {
	g := w.Graph()
	order, names := curveOrder(g)
	p := &Partition{Turns: hasTurns(w), Splits: make(wire.Splits, regions-1), Regions: make([]wire.Region, regions)}
	split(p.Splits, 0, slices.Clone(names))

	within := make([][]uint8, g.Junctions()) // the regions of each junction, its own first
	for j, name := range names {
		within[j] = []uint8{uint8(p.Splits.Region(name.At))}
	}
	edges := make([][]roadindex.Edge, regions)
	for e := range roadindex.Edge(g.Edges()) {
		from, to := g.Ends(e)
		if e < g.Twin(e) {
			r := within[from][0]
			edges[r] = append(edges[r], e)
			if !slices.Contains(within[to], r) {
				within[to] = append(within[to], r)
			}
		}
	}
	members := make([][]roadindex.Junction, regions)
	for _, j := range order {
		for _, r := range within[j] {
			members[r] = append(members[r], j)
		}
	}
	index := make([]uint32, g.Junctions()) // within the region at hand
	for r := range p.Regions {
		region := &p.Regions[r]
		for i, j := range members[r] {
			index[j] = uint32(i)
			region.Junctions = append(region.Junctions, describeJunction(w, j, names[j], p.Turns))
			setBorder(&region.Junctions[i], uint8(r), within[j])
		}
		for _, e := range edges[r] {
			region.Streets = append(region.Streets, describeStreet(w, e, index))
		}
		sortStreets(region.Streets)
	}
	return p
}

func setBorder(j *wire.Junction, region uint8, within []uint8) {
	j.Border = len(within) > 1
	switch {
	case len(within) > 2:
		j.Neighbour = wire.Several
	case j.Border:
		j.Neighbour = within[0] + within[1] - region
	}
}

func sortStreets(streets []wire.Street) {
	slices.SortStableFunc(streets, func(a, b wire.Street) int { return cmp.Compare(a.From, b.From) })
}

// split sets the node of the kd-tree at an index, and those below it, to medians.
func split(splits wire.Splits, index int, junctions []wire.Name) {
	if index >= len(splits) || len(junctions) == 0 {
		return
	}
	key := func(j wire.Name) int32 { return splits.Coordinate(index, j.At) }
	slices.SortFunc(junctions, func(a, b wire.Name) int { return cmp.Compare(key(a), key(b)) })
	splits[index] = key(junctions[len(junctions)/2])
	low := slices.IndexFunc(junctions, func(j wire.Name) bool { return key(j) == splits[index] })
	split(splits, 2*index+1, junctions[:low])
	split(splits, 2*index+2, junctions[low:])
}

// curveOrder returns the junctions along a Hilbert curve, so that the steps between them
// are short, and the name of each.
func curveOrder(g *roadindex.Graph) (order []roadindex.Junction, names []wire.Name) {
	order, names = make([]roadindex.Junction, g.Junctions()), make([]wire.Name, g.Junctions())
	along := make([]uint64, g.Junctions())
	for j := range roadindex.Junction(g.Junctions()) {
		order[j], names[j].At = j, wire.Fix(g.JunctionPoint(j))
		along[j] = hilbert(uint32(names[j].At.Lon), uint32(names[j].At.Lat))
	}
	slices.SortFunc(order, func(a, b roadindex.Junction) int { return cmp.Or(cmp.Compare(along[a], along[b]), cmp.Compare(a, b)) })
	for i := 1; i < len(order); i++ {
		if before := names[order[i-1]]; before.At == names[order[i]].At {
			names[order[i]].Rank = before.Rank + 1
		}
	}
	return order, names
}

func hilbert(x, y uint32) (along uint64) {
	for bit := 31; bit >= 0; bit-- {
		right, up := x>>bit&1, y>>bit&1
		along = along<<2 | uint64(3*right^up)
		if up == 0 {
			x, y = y^-right, x^-right
		}
	}
	return along
}

// Box returns the corners of the rectangle around a region.
func Box(r wire.Region) (southWest, northEast wire.Point) {
	if len(r.Junctions) == 0 {
		return southWest, northEast
	}
	southWest, northEast = r.Junctions[0].At, r.Junctions[0].At
	include := func(p wire.Point) {
		southWest = wire.Point{Lon: min(southWest.Lon, p.Lon), Lat: min(southWest.Lat, p.Lat)}
		northEast = wire.Point{Lon: max(northEast.Lon, p.Lon), Lat: max(northEast.Lat, p.Lat)}
	}
	for _, j := range r.Junctions {
		include(j.At)
	}
	for _, s := range r.Streets {
		for _, p := range s.Line {
			include(p)
		}
	}
	return southWest, northEast
}

// Divide splits a region into its cross-border section, which has the streets that are set
// in crossed and every border junction, and its local section.
func Divide(r wire.Region, crossed []bool) (cross, local wire.Region) {
	needed := make([]bool, len(r.Junctions))
	for i, s := range r.Streets {
		if crossed[i] {
			needed[s.From], needed[s.To] = true, true
		}
	}
	index, next := make([]uint32, len(r.Junctions)), uint32(0)
	for _, section := range []*wire.Region{&cross, &local} {
		for i, j := range r.Junctions {
			if (needed[i] || j.Border) == (section == &cross) {
				section.Junctions, index[i] = append(section.Junctions, j), next
				next++
			}
		}
	}
	for i, s := range r.Streets {
		section := &local
		if crossed[i] {
			section = &cross
		}
		s.From, s.To = index[s.From], index[s.To]
		section.Streets = append(section.Streets, s)
	}
	sortStreets(local.Streets)
	return cross, local
}
