// Package profile says what the tags of OpenStreetMap mean to a taxi, and to a
// person on foot: where they may go, and how long it takes.
package profile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Direction is along the order of a way's nodes, or against it.
type Direction int

// The directions, which index the arrays of Way and Node.
const (
	Forward Direction = iota
	Backward
)

var directionSuffix = [...]string{Forward: ":forward", Backward: ":backward"}

// Way is what a profile makes of a way.
type Way struct {
	// KMH is the speed in each direction, or 0 where that is closed.
	KMH [2]float64
	// LeftOut says why both directions are closed. It is empty for what is no road at all.
	LeftOut    string
	Name       string
	NoStopping bool
	// Private roads lead to the places on them, and never from one public road to another.
	Private bool
	Form    roadindex.Form
}

// Open reports whether the way can be used in some direction.
func (w Way) Open() bool { return w.KMH != [2]float64{} }

// Node is what a profile makes of a node. The zero Node holds nobody up.
type Node struct {
	// Barrier is who may pass.
	Barrier Access
	// Signal tells whether traffic in each direction meets a traffic light.
	Signal [2]bool
}

// Profile is a way of travelling.
type Profile struct {
	// Traveller completes "no roads for".
	Traveller string
	Way       func(osm.Tags) Way
	Node      func(osm.Tags) Node
	// Turns tells whether turns take time, and restrictions apply.
	Turns bool
}

// Access is who may use a way or pass a node, from the most open to the least.
type Access uint8

// The kinds of access. Local is for those who have business there.
const (
	Public Access = iota
	Local
	Private
	Closed
)

// modes lists the keys that speak of a traveller, from the most specific to "access".
type modes []string

// access returns what the most specific key says, and that key; or Public and "".
// A suffix, for a direction, makes each key more specific than it is without.
func (m modes) access(tags osm.Tags, suffix string) (Access, string) {
	for _, key := range m {
		if access, ok := m.parse(cmp.Or(find(tags, key, suffix), tags.Find(key))); ok {
			return access, key
		}
	}
	return Public, ""
}

// parse returns the most open of a list of values, if it knows any.
func (m modes) parse(values string) (best Access, known bool) {
	best = Closed
	for value := range strings.SplitSeq(values, ";") {
		value = strings.TrimSpace(value)
		access, ok := accessValues[value]
		if slices.Contains(m, value) { // as in access=psv
			access, ok = Public, true
		}
		if ok {
			best, known = min(best, access), true
		}
	}
	return best, known
}

var accessValues = map[string]Access{
	"yes": Public, "designated": Public, "permissive": Public, "official": Public, "public": Public, "true": Public,
	"destination": Local, "customers": Local, "delivery": Local, "discouraged": Local,
	"private": Private, "permit": Private, "residents": Private,
	"no": Closed, "restricted": Closed, "agricultural": Closed, "forestry": Closed, "emergency": Closed,
	"military": Closed, "bus": Closed, "minibus": Closed, "share_taxi": Closed, "hgv": Closed, "psv": Closed,
}

// find returns the value of the key that is prefix and suffix joined.
func find(tags osm.Tags, prefix, suffix string) string {
	for _, tag := range tags {
		if rest, ok := strings.CutPrefix(tag.Key, prefix); ok && rest == suffix {
			return tag.Value
		}
	}
	return ""
}

// set reports whether a tag is there, and does not say no.
func set(tags osm.Tags, key string) bool {
	value := tags.Find(key)
	return value != "" && value != "no" && value != "false" && value != "0"
}

// offTheGround reports whether a way passes over or under what lies at its coordinates.
// An address there belongs to the street below or above, however short the bridge.
func offTheGround(tags osm.Tags) bool { return set(tags, "bridge") || set(tags, "tunnel") }

func isFerry(tags osm.Tags) bool {
	route := tags.Find("route")
	return route == "ferry" || route == "shuttle_train"
}

func isUnbuilt(tags osm.Tags) bool {
	switch tags.Find("highway") {
	case "construction", "proposed", "planned", "abandoned", "disused", "razed", "no":
		return true
	}
	return tags.Find("impassable") == "yes" || tags.Find("smoothness") == "impassable"
}

func streetName(tags osm.Tags) string { return cmp.Or(tags.Find("name"), tags.Find("ref")) }

// oneWay returns which directions a value of a oneway tag opens, if it knows the value.
func oneWay(value string) (open [2]bool, known bool) {
	switch value {
	case "yes", "true", "1":
		return [2]bool{Forward: true}, true
	case "-1", "reverse":
		return [2]bool{Backward: true}, true
	case "no", "false", "0", "alternating":
		return [2]bool{true, true}, true
	case "reversible": // for hours at a time, and the map does not say when
		return [2]bool{}, true
	}
	return [2]bool{true, true}, false
}
