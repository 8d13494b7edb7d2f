// Package city makes up a city, and riders and a rush hour for any map.
package city

import (
	"fmt"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// The city is a bent grid: avenues run north, and streets east.
const (
	avenues, streets        = 45, 41
	blockEast, blockNorth   = 115.0, 95.0 // metres
	mainEvery               = 5           // of the avenues and streets, each fifth is a main road
	riverMeters             = 150         // from its middle to a bank
	sideKMH, mainKMH        = 22, 36
	bridgeKMH, boulevardKMH = 40, 42
)

// Center is the middle of the city.
var Center = roadindex.Point{Lon: -73.99, Lat: 40.75}

// bridges are the avenues that cross the river.
var bridges = []int{5, 20, 35}

var avenueNames = []string{"Harbour", "Mill", "Linden", "Foundry", "Union", "Orchard", "Granite", "Beacon", "Summit"}

var sideNames = []string{
	"Alder", "Birch", "Cedar", "Dock", "Elm", "Fern", "Garden", "Hazel", "Ivy", "Juniper", "Kiln", "Larch",
	"Maple", "Nettle", "Oak", "Poplar", "Quarry", "Rowan", "Spruce", "Tannery", "Upland", "Vine", "Willow", "Yew",
	"Anchor", "Barley", "Copper", "Dover", "Ember", "Flint", "Glover", "Heron", "Iron", "Jasper", "Kestrel", "Lantern",
}

type crossing struct{ avenue, street int }

type builder struct {
	roads     roadindex.Builder
	junctions map[crossing]roadindex.Vertex
}

// Roads returns the city's roads: one-way side streets between two-way main roads, two parks,
// a boulevard across the grid, and a river with three bridges. It is the same each time.
func Roads() (*roadindex.Graph, error) {
	b := builder{junctions: map[crossing]roadindex.Vertex{}}
	for street := range streets {
		for avenue := range avenues {
			if c := (crossing{avenue, street}); c.isLand() {
				b.junctions[c] = b.roads.AddVertex(fmt.Sprint(street*avenues+avenue+1), c.point())
			}
		}
	}
	for street := range streets {
		for avenue := range avenues {
			b.addFrom(crossing{avenue, street})
		}
	}
	return b.roads.Build()
}

// addFrom adds the roads that lead north and east from a crossing.
func (b *builder) addFrom(c crossing) {
	if !c.isLand() {
		return
	}
	north, east := crossing{c.avenue, c.street + 1}, crossing{c.avenue + 1, c.street}
	b.addBlock(c, north, c.avenue, avenueName(c.avenue))
	b.addBlock(c, east, c.street, streetName(c.street))
	next := crossing{c.avenue + 1, c.street + 1}
	if c.avenue-c.street == 2 {
		b.addRoad(c, next, boulevardKMH, "Grand Boulevard", true)
	}
	if c.fromRiver() < 0 && north.inRiver() && slices.Contains(bridges, c.avenue) {
		for north.inRiver() {
			north.street++
		}
		b.addRoad(c, north, bridgeKMH, avenueNames[c.avenue/mainEvery]+" Bridge", true)
	}
	if c.onBank() && east.inRiver() { // the quay follows the river from one street to the next
		b.addRoad(c, crossing{east.avenue, c.street + int(math.Copysign(1, c.fromRiver()))}, sideKMH, "Quay", true)
	} else if west := (crossing{c.avenue - 1, c.street}); c.onBank() && west.inRiver() {
		b.addRoad(c, crossing{west.avenue, c.street + int(math.Copysign(1, c.fromRiver()))}, sideKMH, "Quay", true)
	}
}

// addBlock adds one block of the avenue or street with the given number.
func (b *builder) addBlock(from, to crossing, number int, name string) {
	switch {
	case number%mainEvery == 0:
		b.addRoad(from, to, mainKMH, name, true)
	case from.atEdge() || to.atEdge():
		b.addRoad(from, to, sideKMH, name, true) // so that no one-way street is a trap
	case number%2 == 0:
		b.addRoad(from, to, sideKMH, name, false)
	default:
		b.addRoad(to, from, sideKMH, name, false)
	}
}

func (b *builder) addRoad(from, to crossing, kmh float64, name string, twoWay bool) {
	if !from.isLand() || !to.isLand() {
		return
	}
	road := roadindex.Road{
		Vertices: []roadindex.Vertex{b.junctions[from], b.junctions[to]},
		Time:     roadindex.AtSpeed(from.point().MetersTo(to.point()), kmh), Name: name,
	}
	b.roads.AddRoad(road)
	if twoWay {
		slices.Reverse(road.Vertices)
		b.roads.AddRoad(road)
	}
}

func (c crossing) meters() (east, north float64) {
	return blockEast * float64(c.avenue-avenues/2), blockNorth * float64(c.street-streets/2)
}

func (c crossing) point() roadindex.Point {
	east, north := c.meters()
	east, north = east+110*math.Sin(north/900), north+80*math.Sin(east/1100)
	const metersPerLat, metersPerLon = 111_195, 84_238 // at the latitude of the centre
	return roadindex.Point{Lon: Center.Lon + east/metersPerLon, Lat: Center.Lat + north/metersPerLat}
}

// fromRiver returns how far north of the river's middle a crossing lies.
func (c crossing) fromRiver() float64 {
	east, north := c.meters()
	return north - (-750 + 260*math.Sin(east/800))
}

func (c crossing) inRiver() bool { return math.Abs(c.fromRiver()) < riverMeters }

func (c crossing) onBank() bool { return math.Abs(c.fromRiver()) < riverMeters+blockNorth }

func (c crossing) inPark() bool {
	within := func(x, low, high int) bool { return low < x && x < high }
	return within(c.avenue, 10, 15) && within(c.street, 25, 35) || within(c.avenue, 30, 35) && within(c.street, 20, 25)
}

func (c crossing) isLand() bool {
	east, north := c.meters()
	const halfWidth, halfHeight = blockEast * avenues / 2, blockNorth * streets / 2
	inside := math.Pow(east/halfWidth, 4)+math.Pow(north/halfHeight, 4) < 1
	return inside && !c.inRiver() && !c.inPark()
}

// atEdge reports whether some road from a crossing ends at the river, a park or the edge of town.
func (c crossing) atEdge() bool {
	return !crossing{c.avenue - 1, c.street}.isLand() || !crossing{c.avenue + 1, c.street}.isLand() ||
		!crossing{c.avenue, c.street - 1}.isLand() || !crossing{c.avenue, c.street + 1}.isLand()
}

func avenueName(number int) string {
	if number%mainEvery == 0 {
		return avenueNames[number/mainEvery] + " Avenue"
	}
	return sideNames[number-1-number/mainEvery] + " Lane"
}

func streetName(number int) string {
	n, suffix := number+1, "th"
	if last := n % 10; n/10 != 1 && 1 <= last && last <= 3 {
		suffix = [...]string{"st", "nd", "rd"}[last-1]
	}
	return fmt.Sprintf("%d%s Street", n, suffix)
}
