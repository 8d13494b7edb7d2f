package profile

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/paulmach/osm"
)

const (
	// shareOfLimit is the part of the speed limit that traffic averages between junctions.
	shareOfLimit = 0.8
	// crawlingKMH is the speed among parked cars and people, and on roads for residents only.
	crawlingKMH = 10

	kmhPerMPH  = 1.609344
	kmhPerKnot = 1.852
	// noLimitKMH stands in for the limit of a road that has none.
	noLimitKMH = 140
)

// classKMH has the classes of road that are open to cars, each with its speed where no limit is mapped.
var classKMH = map[string]float64{
	"motorway": 90, "motorway_link": 45,
	"trunk": 75, "trunk_link": 40,
	"primary": 55, "primary_link": 30,
	"secondary": 45, "secondary_link": 25,
	"tertiary": 35, "tertiary_link": 20,
	"unclassified": 25, "residential": 25, "road": 20,
	"service": 15, "living_street": crawlingKMH,
}

// surfaceKMH bounds the speed on rough roads.
var surfaceKMH = map[string]float64{
	"compacted": 60, "fine_gravel": 60, "paving_stones": 50, "sett": 40, "gravel": 40, "unpaved": 40,
	"cobblestone": 30, "unhewn_cobblestone": 20, "dirt": 25, "earth": 25, "ground": 25, "grass": 15, "sand": 15, "mud": 10,
}

// CarKMH returns the speed of a car on a way that is open to it.
func CarKMH(tags osm.Tags, d Direction) float64 {
	class := tags.Find("highway")
	kmh := cmp.Or(classKMH[class], crawlingKMH)
	switch tags.Find("service") {
	case "parking_aisle", "driveway", "drive-through":
		kmh = crawlingKMH
	}
	if limit := speedLimit(tags, d); limit > 0 {
		if class == "service" || class == "living_street" || class == "track" || class == "pedestrian" {
			kmh = min(kmh, limit*shareOfLimit) // these bear the town's limit, which nobody reaches on them
		} else {
			kmh = limit * shareOfLimit
		}
	}
	return min(kmh, cmp.Or(surfaceKMH[tags.Find("surface")], kmh))
}

// speedLimit returns the limit in km/h, or 0 if the tags give none.
func speedLimit(tags osm.Tags, d Direction) float64 {
	if limit := parseLimits(find(tags, "maxspeed", directionSuffix[d])); limit > 0 {
		return limit
	}
	for _, key := range [...]string{"maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic"} {
		if limit := parseLimits(tags.Find(key)); limit > 0 {
			return limit
		}
	}
	return 0
}

// parseLimits returns the mean of a list of limits, or 0.
func parseLimits(list string) float64 {
	sum, count := 0.0, 0.0
	for value := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ';' || r == '|' }) {
		if limit := parseLimit(strings.ToLower(strings.TrimSpace(value))); limit >= 1 && limit <= 300 {
			sum, count = sum+limit, count+1
		}
	}
	return sum / max(count, 1)
}

var kmhPerUnit = map[string]float64{"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": kmhPerMPH, "knots": kmhPerKnot}

func parseLimit(value string) float64 {
	switch value {
	case "none":
		return noLimitKMH
	case "walk":
		return 7
	}
	if country, road, ok := strings.Cut(value, ":"); ok {
		return legalLimit(country, road)
	}
	unit := strings.TrimLeft(value, "0123456789.")
	number, _ := strconv.ParseFloat(value[:len(value)-len(unit)], 64) // 0 if there is none
	return number * kmhPerUnit[strings.TrimSpace(unit)]
}

// legalLimit returns the limit for a value such as "de:rural" or "fr:zone30".
func legalLimit(country, road string) float64 {
	if country == "uk" {
		country = "gb"
	}
	if zone, err := strconv.Atoi(strings.TrimLeft(strings.TrimPrefix(road, "zone"), ":")); err == nil {
		if country == "gb" {
			return float64(zone) * kmhPerMPH
		}
		return float64(zone)
	}
	nation, _, _ := strings.Cut(country, "-")
	return cmp.Or(legalKMH[country+":"+road], legalKMH[nation+":"+road], legalKMH[road])
}

// legalKMH has the most common limit on each kind of road, and the countries that differ.
var legalKMH = map[string]float64{
	"urban":    50,
	"ru:urban": 60, "by:urban": 60, "kz:urban": 60, "za:urban": 60, "be-bru:urban": 30,
	"gb:urban": 30 * kmhPerMPH, "gb:nsl_restricted": 30 * kmhPerMPH, "gb-wls:nsl_restricted": 20 * kmhPerMPH,

	"rural":    90,
	"at:rural": 100, "de:rural": 100, "za:rural": 100, "be-vlg:rural": 70, "be-bru:rural": 70, "se:rural": 70,
	"ch:rural": 80, "dk:rural": 80, "fi:rural": 80, "fr:rural": 80, "nl:rural": 80, "no:rural": 80,
	"gb:rural": 60 * kmhPerMPH, "gb:nsl_single": 60 * kmhPerMPH, "gb:nsl_dual": 70 * kmhPerMPH,

	"trunk":    100,
	"cz:trunk": 110, "hu:trunk": 110, "it:trunk": 110,

	"motorway":    130,
	"de:motorway": noLimitKMH, "pl:motorway": 140, "bg:motorway": 140, "gb:motorway": 70 * kmhPerMPH,
	"be:motorway": 120, "ch:motorway": 120, "es:motorway": 120, "fi:motorway": 120, "pt:motorway": 120, "za:motorway": 120,
	"by:motorway": 110, "no:motorway": 110, "ru:motorway": 110, "se:motorway": 110,

	"living_street":    20,
	"at:living_street": 7, "de:living_street": 7, "nl:living_street": 15,

	"bicycle_road": 30,
}
