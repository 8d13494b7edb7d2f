package profile

import (
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Car is the profile of a taxi: a car that may also go where public service vehicles may.
var Car = Profile{Traveller: "cars", Way: carWay, Node: carNode, Turns: true}

var carModes = modes{"taxi", "psv", "motorcar", "motor_vehicle", "vehicle", "access"}

func carWay(tags osm.Tags) Way {
	class := tags.Find("highway")
	switch {
	case isFerry(tags):
		return Way{LeftOut: "ferry"}
	case class == "":
		return Way{}
	case isUnbuilt(tags):
		return Way{LeftOut: "not built, or impassable"}
	case tags.Find("area") == "yes":
		return Way{LeftOut: "an area, not a line"}
	}
	open := carDirections(tags)
	if open == [2]bool{} {
		return Way{LeftOut: "direction changes by the hour"}
	}
	w := Way{Name: streetName(tags), NoStopping: NoStopping(tags), Form: formOf(tags)}
	for _, d := range [...]Direction{Forward, Backward} {
		access, key := carModes.access(tags, directionSuffix[d])
		invited := key != "" && key != "access" && access <= Local // by name, and not just along with everybody
		switch {
		case !open[d]:
		case class == "steps" || !invited && (classKMH[class] == 0 || tags.Find("service") == "emergency_access"):
			w.LeftOut = "footway, cycleway, track or the like"
		case access == Closed:
			w.LeftOut = "closed to cars and taxis"
		case access == Private && class == "service":
			w.LeftOut = "private driveway or car park"
		case access == Public:
			w.KMH[d] = CarKMH(tags, d)
		default:
			w.KMH[d], w.Private = min(CarKMH(tags, d), crawlingKMH), access == Private
		}
	}
	return w
}

func carDirections(tags osm.Tags) [2]bool {
	for _, mode := range carModes {
		if open, ok := oneWay(find(tags, "oneway:", mode)); ok {
			return open
		}
	}
	open, tagged := oneWay(tags.Find("oneway"))
	if !tagged && (isRoundabout(tags) || tags.Find("highway") == "motorway") {
		open[Backward] = false
	}
	return open
}

func isRoundabout(tags osm.Tags) bool {
	junction := tags.Find("junction")
	return junction == "roundabout" || junction == "circular"
}

func formOf(tags osm.Tags) roadindex.Form {
	switch class := tags.Find("highway"); {
	case isRoundabout(tags):
		return roadindex.Roundabout
	case class == "motorway" || class == "trunk":
		return roadindex.Motorway
	case class == "motorway_link" || class == "trunk_link":
		return roadindex.Ramp
	}
	return roadindex.Street
}

// NoStopping reports whether a way is no place to get into a car, or out of one.
func NoStopping(tags osm.Tags) bool {
	switch tags.Find("highway") {
	case "motorway", "motorway_link", "trunk_link":
		return true
	}
	return set(tags, "motorroad") || offTheGround(tags)
}

// passableBarriers let a car through, unless their access tags say otherwise.
var passableBarriers = []string{
	"", "no", "arch", "border_control", "bump_gate", "cattle_grid", "checkpoint", "entrance", "gate",
	"height_restrictor", "kerb", "lift_gate", "sally_port", "sliding_gate", "swing_gate", "toll_booth",
}

func carNode(tags osm.Tags) Node {
	var n Node
	if tags.Find("highway") == "traffic_signals" {
		facing := tags.Find("traffic_signals:direction")
		n.Signal = [2]bool{Forward: facing != "backward", Backward: facing != "forward"}
	}
	n.Barrier = carModes.barrier(tags, slices.Contains(passableBarriers, tags.Find("barrier")))
	return n
}

// barrier returns who may pass a node, given whether its kind of barrier lets the traveller by.
func (m modes) barrier(tags osm.Tags, passable bool) Access {
	if !set(tags, "barrier") {
		return Public
	}
	access, key := m.access(tags, "")
	switch {
	case !passable && (key == "" || key == "access" && access != Public):
		return Closed
	case key == "" && tags.Find("locked") == "yes":
		return Private
	}
	return access
}

// Restriction is what a relation demands of a car.
type Restriction struct {
	// Only means that the turn must be taken. Otherwise it must not.
	Only bool
	// LeftOut says why the restriction does not bind a taxi.
	LeftOut string
}

// CarRestriction reads the tags of a relation, and reports whether it is a turn restriction.
// One that holds at some hours is obeyed at all, so that a route is legal whenever it is driven.
func CarRestriction(tags osm.Tags) (Restriction, bool) {
	if !strings.HasPrefix(tags.Find("type"), "restriction") {
		return Restriction{}, false
	}
	for except := range strings.FieldsFuncSeq(tags.Find("except"), func(r rune) bool { return r == ';' || r == ',' || r == ' ' }) {
		if slices.Contains(carModes, except) {
			return Restriction{LeftOut: "taxis are excepted"}, true
		}
	}
	switch rule := carRule(tags); {
	case rule == "" || rule == "none":
		return Restriction{LeftOut: "for other vehicles"}, true
	case strings.HasSuffix(rule, "_on_red"):
		return Restriction{LeftOut: "only at a red light"}, true
	case strings.HasPrefix(rule, "no_"):
		return Restriction{}, true
	case strings.HasPrefix(rule, "only_"):
		return Restriction{Only: true}, true
	}
	return Restriction{LeftOut: "of an unknown kind"}, true
}

// carRule returns the value of the most specific restriction tag that speaks of a taxi.
func carRule(tags osm.Tags) string {
	var keys []string
	for _, mode := range carModes {
		keys = append(keys, "restriction:"+mode)
	}
	if mode, ok := strings.CutPrefix(tags.Find("type"), "restriction:"); !ok || slices.Contains(carModes, mode) {
		keys = append(keys, "restriction")
	}
	for _, key := range keys {
		if rule := tags.Find(key); rule != "" {
			return rule
		}
		// A condition that compares, such as weight>7.5, is meant for lorries.
		if rule, when, ok := strings.Cut(find(tags, key, ":conditional"), "@"); ok && !strings.Contains(when, ">") {
			rule = strings.TrimSpace(rule)
			if rule != "none" {
				return rule
			}
		}
	}
	return ""
}
