package mapfile_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/internal/formats/unzip"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/osmfile"
)

// manoeuvre is a restriction as a run of node ids: the last of the from way before
// the via, all those of the via, and the first of the to way after it.
type manoeuvre struct {
	relation osm.RelationID
	only     bool
	nodes    []string
}

// brokenBy reports whether a route, as node ids, does what the restriction forbids.
func (m manoeuvre) brokenBy(route []string) bool {
	for start := range route {
		same := 0
		for same < len(m.nodes) && start+same < len(route) && route[start+same] == m.nodes[same] {
			same++
		}
		whole := same == len(m.nodes)
		if whole && !m.only || m.only && !whole && same >= 2 && start+same < len(route) {
			return true
		}
	}
	return false
}

// manoeuvres reads the restrictions of a file. Of the importer it uses the decoders alone.
func manoeuvres(t *testing.T, path string) (all []manoeuvre) {
	t.Helper()
	ways := map[int64][]string{}
	var relations []osm.Relation
	scan := osmfile.ScanXML
	if strings.HasSuffix(path, ".pbf") {
		scan = osmfile.ScanPBF
	}
	file, err := unzip.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	err = scan(file, osmfile.Visitor{
		Way: func(w *osm.Way) {
			for _, n := range w.Nodes {
				ways[int64(w.ID)] = append(ways[int64(w.ID)], strconv.FormatInt(int64(n.ID), 10))
			}
		},
		Relation: func(r *osm.Relation) {
			except := r.Tags.Find("except")
			if r.Tags.Find("type") == "restriction" && r.Tags.HasTag("restriction") && !strings.Contains(except, "psv") && !strings.Contains(except, "taxi") {
				relations = append(relations, osm.Relation{ID: r.ID, Tags: slices.Clone(r.Tags), Members: slices.Clone(r.Members)})
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range relations {
		if nodes := trace(r.Members, ways); nodes != nil {
			all = append(all, manoeuvre{r.ID, strings.HasPrefix(r.Tags.Find("restriction"), "only_"), nodes})
		}
	}
	return all
}

// trace returns the nodes of a manoeuvre, or nil unless its members join end to end.
func trace(members osm.Members, ways map[int64][]string) []string {
	roles := map[string][][]string{}
	for _, m := range members {
		nodes := ways[m.Ref]
		if m.Type == osm.TypeNode {
			nodes = []string{strconv.FormatInt(m.Ref, 10)}
		}
		roles[m.Role] = append(roles[m.Role], nodes)
	}
	if len(roles["from"]) != 1 || len(roles["to"]) != 1 || len(roles["from"][0]) < 2 || len(roles["via"]) == 0 {
		return nil
	}
	for _, from := range bothWays(roles["from"][0]) {
		path, left := slices.Clone(from[len(from)-2:]), slices.Clone(roles["via"])
		for range roles["via"] {
			left = slices.DeleteFunc(left, func(via []string) bool {
				rest, ok := after(path[len(path)-1], via)
				path = append(path, rest...)
				return ok
			})
		}
		if rest, _ := after(path[len(path)-1], roles["to"][0]); len(left) == 0 && len(rest) > 0 {
			return append(path, rest[0])
		}
	}
	return nil
}

func bothWays(nodes []string) [2][]string {
	reversed := slices.Clone(nodes)
	slices.Reverse(reversed)
	return [2][]string{nodes, reversed}
}

// after returns the other nodes of a way that has the given node at one end.
func after(end string, way []string) ([]string, bool) {
	for _, nodes := range bothWays(way) {
		if len(nodes) > 0 && nodes[0] == end {
			return nodes[1:], true
		}
	}
	return nil, false
}

// around returns the ids of the nodes within 60 m of a place.
func around(g *roadindex.Graph, p roadindex.Place) (ids []string) {
	for _, c := range g.Candidates(nil, p.Point(), 60) {
		nodes := g.NodeIDs(c.Place.Edge())
		ids = append(ids, nodes[0], nodes[len(nodes)-1])
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func TestNoRouteTakesABannedTurn(t *testing.T) {
	for _, name := range []string{"moscow.osm.gz", "midtown.osm.pbf"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := testenv.Shared(t, "data/maps/"+name)
			x, all := open(t, path, mapfile.Options{}).Car(), manoeuvres(t, path)
			g, routes := x.Graph(), 0
			check := func(from, to roadindex.Place, against ...manoeuvre) {
				route, err := x.Weights().Route(from, to)
				if err != nil {
					return
				}
				routes++
				ids := route.NodeIDs()
				if i := slices.IndexFunc(against, func(m manoeuvre) bool { return m.brokenBy(ids) }); i >= 0 {
					t.Errorf("the route %v breaks %+v", ids, against[i])
				}
			}
			// Routes from just before each restriction to all around it are the most tempted.
			for _, m := range all {
				from, fromErr := g.NodePlace(m.nodes[0])
				via, viaErr := g.NodePlace(m.nodes[len(m.nodes)-2])
				if fromErr == nil && viaErr == nil {
					for _, id := range around(g, via) {
						check(from, roadtest.Node(t, g, id), m)
					}
				}
			}
			rng := roadtest.Rand(1)
			for range 300 {
				check(roadtest.RandomPlace(rng, g), roadtest.RandomPlace(rng, g), all...)
			}
			t.Logf("%d routes keep to %d restrictions", routes, len(all))
			if len(all) < 50 || routes < 500 {
				t.Error("too little was checked")
			}
		})
	}
}
