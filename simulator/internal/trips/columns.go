package trips

import (
	"slices"

	"github.com/hailway/hailway/internal/formats/table"
)

// The words with which files name the two ends of a trip, the best first.
var (
	pickupWords  = []string{"pickup", "tpep_pickup", "lpep_pickup", "trip_pickup", "pu", "start", "trip_start", "origin", "orig", "from", "source", "departure", "o"}
	dropoffWords = []string{"dropoff", "tpep_dropoff", "lpep_dropoff", "trip_dropoff", "do", "end", "trip_end", "stop", "destination", "dest", "to", "target", "arrival", "drop", "d"}
)

// The words for what is known of an end.
var (
	timeWords   = []string{"datetime", "timestamp", "time", "ts", "at"}
	lonWords    = []string{"lon", "longitude", "lng", "long", "x"}
	latWords    = []string{"lat", "latitude", "y"}
	pointWords  = []string{"point", "wkt", "geometry", "geom"}
	nodeWords   = []string{"node", "node_id"}
	zoneIDWords = []string{"location_id", "zone_id", "taxi_zone_id"}
	zoneWords   = []string{"zone", "taxi_zone", "community_area", "census_tract", "taz"}
)

var tripFields = slices.Concat(
	[]table.Field{
		optional("request_time", phrases([]string{"request", "requested", "booking", "booked", "order"}, timeWords)),
		optional("pickup_time", phrases(pickupWords, timeWords), []string{"started_at", "datetime", "timestamp", "time"}),
		optional("pickup_date", phrases(pickupWords, []string{"date"}), []string{"request_date", "trip_date", "date"}),
		optional("dropoff_time", phrases(dropoffWords, timeWords), []string{"ended_at"}, phrases(dropoffWords, []string{"date"})),
		optional("duration_seconds", []string{"trip_seconds", "trip_time_in_secs", "trip_duration_seconds", "duration_sec", "duration_s"}),
		optional("passengers", []string{"passenger_count", "num_passengers", "number_of_passengers", "seats", "riders", "party_size", "pax"}),
	},
	endFields("pickup", pickupWords),
	endFields("dropoff", dropoffWords),
)

var fleetFields = []table.Field{
	optional("lon", lonWords, phrases(fleetWords, lonWords)),
	optional("lat", latWords, phrases(fleetWords, latWords)),
	optional("point", pointWords, []string{"the_geom", "location", "position"}),
	optional("node", nodeWords, phrases(fleetWords, nodeWords)),
}

var fleetWords = []string{"start", "vehicle", "initial", "position", "pickup"}

func endFields(end string, words []string) []table.Field {
	nouns := slices.Concat(words, phrases(words, []string{"centroid", "station", "location"}))
	return []table.Field{
		optional(end+"_lon", phrases(nouns, lonWords), phrases(lonWords, words)),
		optional(end+"_lat", phrases(nouns, latWords), phrases(latWords, words)),
		optional(end+"_point", phrases(words, pointWords), phrases(words, []string{"centroid_location", "location"}), []string{end}),
		optional(end+"_node", phrases(words, nodeWords)),
		optional(end+"_zone", phrases(words, zoneIDWords), phrases(words, zoneWords)),
	}
}

func optional(name string, aliases ...[]string) table.Field {
	return table.Field{Name: name, Aliases: slices.Concat(aliases...), Optional: true}
}

// phrases joins each first word with each second.
func phrases(firsts, seconds []string) []string {
	var all []string
	for _, first := range firsts {
		for _, second := range seconds {
			all = append(all, first+"_"+second)
		}
	}
	return all
}

// A position is the columns that say where something is, the most exact first.
type position struct {
	name                        string // in messages
	header                      *table.Header
	lon, lat, point, node, zone table.Column
}

// findPosition returns the columns of the fields that start with prefix, or else
// the fields that are missing.
func findPosition(h *table.Header, name, prefix string, opts table.Options) (p position, missing []string) {
	// A form that the user named is the only one that counts.
	forms := []string{"lon", "lat", "point", "node", "zone"}
	named := slices.DeleteFunc(slices.Clone(forms), func(form string) bool { return !opts.Maps(prefix + form) })
	if slices.Contains(named, "lon") || slices.Contains(named, "lat") {
		named = append(named, "lon", "lat")
	}
	column := func(form string) table.Column {
		if len(named) > 0 && !slices.Contains(named, form) {
			return table.Absent
		}
		return h.Column(prefix + form)
	}
	p = position{name, h, column("lon"), column("lat"), column("point"), column("node"), column("zone")}
	if p.exact() || p.zone != table.Absent {
		return p, nil
	}
	for _, form := range forms[:2] {
		if column(form) == table.Absent {
			missing = append(missing, prefix+form)
		}
	}
	return p, missing
}

// exact tells whether the position can do without zones.
func (p position) exact() bool {
	return p.lon != table.Absent && p.lat != table.Absent || p.point != table.Absent || p.node != table.Absent
}

// firstEmpty names the column that should have held the position in the current row.
func (p position) firstEmpty(r rows) string {
	columns := []table.Column{p.lon, p.lat, p.point, p.node, p.zone}
	i := slices.IndexFunc(columns, func(c table.Column) bool { return c != table.Absent && r.Empty(c) })
	return p.header.Name(columns[max(i, 0)])
}
