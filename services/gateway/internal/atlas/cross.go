package atlas

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// crossMeters is how far along its street a place may be from the street that it is named by.
const crossMeters = 400

// corner is a junction of a street, so far along it from a place.
type corner struct {
	junction roadindex.Junction
	meters   float64
}

// CrossStreet returns the name of the nearest other street that meets the street of a place,
// or nothing if none is near. It looks past driveways and other ways without a name.
func CrossStreet(g *roadindex.Graph, place roadindex.Place) string {
	street := NameAt(g, place)
	ahead := cornersAround(g, place)
	seen := map[roadindex.Junction]bool{}
	for len(ahead) > 0 {
		slices.SortStableFunc(ahead, func(a, b corner) int { return cmp.Compare(a.meters, b.meters) })
		nearest := ahead[0]
		ahead = ahead[1:]
		if nearest.meters > crossMeters || seen[nearest.junction] {
			continue
		}
		seen[nearest.junction] = true
		for _, e := range append(leaving(g, nearest.junction), entering(g, nearest.junction)...) {
			switch name := g.Name(e); {
			case name == street:
				from, to := g.Ends(e)
				meters := nearest.meters + g.Meters(e)
				ahead = append(ahead, corner{from, meters}, corner{to, meters})
			case name != "":
				return name
			}
		}
	}
	return ""
}

// cornersAround returns the junction that a place is, or the two between which it lies.
func cornersAround(g *roadindex.Graph, place roadindex.Place) []corner {
	if j, ok := place.Junction(); ok {
		return []corner{{junction: j}}
	}
	e := place.Edge()
	if e == roadindex.NoEdge {
		return nil
	}
	from, to := g.Ends(e)
	into := g.MetersInto(place)
	return []corner{{from, into}, {to, g.Meters(e) - into}}
}
