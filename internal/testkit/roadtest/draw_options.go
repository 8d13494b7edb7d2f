package roadtest

import (
	"strings"

	"github.com/paulmach/osm"
)

// DrawOption adds to a drawing what a picture cannot show.
type DrawOption func(*sketch)

// Scale sets the metres to a character.
func Scale(meters float64) DrawOption { return func(s *sketch) { s.meters = meters } }

// Way makes one way of a path, with tags written as "key=value". The path may leave
// out the letters along a straight line. Without a highway or a route tag it is the usual street.
func Way(path string, tags ...string) DrawOption {
	return func(s *sketch) {
		s.tb.Helper()
		w := s.way(path)
		w.Tags = append(w.Tags, parseTags(tags)...)
	}
}

// OneWay makes a path one-way, in the order of its letters.
func OneWay(path string) DrawOption { return Way(path, "oneway=yes") }

// Tag gives a node tags, written as "key=value".
func Tag(letter string, tags ...string) DrawOption {
	return func(s *sketch) {
		s.nodeTags[[]rune(letter)[0]] = parseTags(tags)
	}
}

// Restrict adds a turn restriction, as in Restrict("AB B BC", "restriction=no_left_turn").
// The first path is the from way and the last the to way. Between them stands the via node, or the via ways.
func Restrict(members string, tags ...string) DrawOption {
	return func(s *sketch) {
		s.tb.Helper()
		r := &osm.Relation{ID: osm.RelationID(len(s.relations) + 1), Visible: true, Tags: parseTags(tags)}
		if !r.Tags.HasTag("type") {
			r.Tags = append(r.Tags, osm.Tag{Key: "type", Value: "restriction"})
		}
		for _, path := range strings.Fields(members) {
			member := osm.Member{Type: osm.TypeNode, Ref: int64([]rune(path)[0]), Role: "via"}
			if len([]rune(path)) > 1 {
				member.Type, member.Ref = osm.TypeWay, int64(s.way(path).ID)
			}
			r.Members = append(r.Members, member)
		}
		r.Members[0].Role, r.Members[len(r.Members)-1].Role = "from", "to"
		s.relations = append(s.relations, r)
	}
}

func parseTags(pairs []string) (tags osm.Tags) {
	for _, pair := range pairs {
		key, value, _ := strings.Cut(pair, "=")
		tags = append(tags, osm.Tag{Key: key, Value: value})
	}
	return tags
}
