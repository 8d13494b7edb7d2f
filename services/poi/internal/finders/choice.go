package finders

import (
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/signature"
)

// Method is a way to search.
type Method string

// The methods. A user may ask for the first three.
const (
	Auto      Method = "auto"
	Road      Method = "road"
	Signature Method = "signature"
	Labels    Method = "labels"
	Expansion Method = "expansion"
)

// Where one method overtakes another, by the experiment "directories" of bench.
const (
	mostForLabels     = 50
	mostForLongLists  = 200 // for the labels too, if a query wants at least longList places
	longList          = 10
	mostForSignatures = 300
	nodesPerPlace     = 100  // with fewer, an expansion beats ROAD
	mostToScan        = 1000 // while no index is ready; an expansion is faster among more
)

// ParseMethod reads the index that a user asks for.
func ParseMethod(name string) (Method, error) {
	switch m := Method(name); m {
	case "":
		return Auto, nil
	case Auto, Road, Signature:
		return m, nil
	}
	return "", events.Invalid("index %.80q is none of auto, road and signature", name)
}

// Check returns an error if a directory of so many places is too large for a method.
func (k *Keeper) Check(m Method, g *roadindex.Graph, places int) error {
	if m != Signature || k.signaturesFit(g, places) {
		return nil
	}
	const mebibyte = 1 << 20
	return events.Invalid("the signatures of %d places on this map need up to %.1f MiB of memory, and the limit is %.1f MiB; "+
		"use index=road or index=auto, or raise --signature-memory",
		places, float64(signature.Bytes(g, places))/mebibyte, float64(k.signatureBytes)/mebibyte)
}

func (k *Keeper) signaturesFit(g *roadindex.Graph, places int) bool {
	return signature.Bytes(g, places) <= k.signatureBytes
}

// Method returns how the nearest place is found once all is built.
func (x *Index) Method() Method { return x.choose(x.set.Load(), 1, nearby.Query{K: 1}) }

func (x *Index) choose(set *nearby.Set, people int, q nearby.Query) Method {
	g, size := set.Graph(), set.Len()
	switch {
	case x.asked == Signature && x.keeper.signaturesFit(g, size):
		return Signature
	case x.asked != Auto: // signatures may not fit on foot, or under a limit that has been lowered
		return Road
	case size <= mostForLabels, size <= mostForLongLists && q.K >= longList:
		return Labels
	case size <= mostForSignatures && x.keeper.signaturesFit(g, size):
		return Signature
	case size <= g.Nodes()/nodesPerPlace, people > 1, len(q.Where) > 0, x.clustered.Load():
		return Road
	}
	return Expansion
}

// isClustered reports whether a quarter of the map lies in squares that hold no place.
// From there an expansion has a long way to go, however many places there are.
func isClustered(set *nearby.Set) bool {
	const side, samples = 16, 1000
	g := set.Graph()
	low, high := g.Bounds()
	along := func(x, low, high float64) int { return min(max(int(side*(x-low)/(high-low+1e-9)), 0), side-1) }
	square := func(p roadindex.Point) int {
		return along(p.Lon, low.Lon, high.Lon)*side + along(p.Lat, low.Lat, high.Lat)
	}
	var occupied [side * side]bool
	for _, o := range set.All() {
		occupied[square(o.Place.Point())] = true
	}
	empty := 0
	for i := range samples {
		if !occupied[square(g.JunctionPoint(roadindex.Junction(i*g.Junctions()/samples)))] {
			empty++
		}
	}
	return empty > samples/4
}
