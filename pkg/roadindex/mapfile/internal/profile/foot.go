package profile

import (
	"slices"

	"github.com/paulmach/osm"
)

// Foot is the profile of a person walking.
var Foot = Profile{Traveller: "people on foot", Way: footWay, Node: footNode}

// WalkingKMH is the speed of a person on level ground.
const WalkingKMH = 5

var footModes = modes{"foot", "access"}

// footClasses are open to people on foot, besides the roads that are no motorways.
var footClasses = []string{
	"footway", "path", "pedestrian", "steps", "track", "cycleway", "bridleway", "corridor", "elevator", "platform",
}

func footWay(tags osm.Tags) Way {
	class := tags.Find("highway")
	if class == "" && (tags.Find("railway") == "platform" || tags.Find("man_made") == "pier") {
		class = "platform"
	}
	if class == "" || isFerry(tags) || isUnbuilt(tags) {
		return Way{}
	}
	forMotors := class == "motorway" || class == "motorway_link" || set(tags, "motorroad")
	walkable := !forMotors && (classKMH[class] > 0 || slices.Contains(footClasses, class))
	access, key := footModes.access(tags, "")
	if access == Closed || !walkable && key != "foot" {
		return Way{}
	}
	kmh := float64(WalkingKMH)
	if class == "steps" {
		kmh /= 2
	}
	w := Way{Name: streetName(tags), NoStopping: offTheGround(tags), Private: access == Private}
	open, _ := oneWay(tags.Find("oneway:foot"))
	for d := range open {
		if open[d] {
			w.KMH[d] = kmh
		}
	}
	return w
}

func footNode(tags osm.Tags) Node {
	kind := tags.Find("barrier")
	return Node{Barrier: footModes.barrier(tags, kind != "wall" && kind != "fence")}
}
