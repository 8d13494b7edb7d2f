package osmgraph

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/osmfile"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
)

// extract is the part of a file that a profile uses, each list sorted by id.
type extract struct {
	profile profile.Profile
	report  *Report

	nodes        []node
	ways         []way
	restrictions []restriction
}

type node struct {
	id       osm.NodeID
	lon, lat int32 // to seven decimals
	profile.Node

	passes uint8 // how often ways pass it, up to 2; the end of a way counts twice
	// public and private tell whether ways of that kind meet here.
	public, private bool
}

const unitsPerDegree = 1e7

func (n *node) point() roadindex.Point {
	return roadindex.Point{Lon: float64(n.lon) / unitsPerDegree, Lat: float64(n.lat) / unitsPerDegree}
}

type way struct {
	id    osm.WayID
	nodes []osm.NodeID
	profile.Way
}

func read(file File, p profile.Profile, report *Report) (*extract, error) {
	x := &extract{profile: p, report: report}
	first := osmfile.Visitor{Way: x.addWay}
	if p.Turns {
		first.Relation = x.addRelation
	}
	if !file.Quick {
		first.Node = x.addNode
	}
	if err := file.Scan(first); err != nil {
		return nil, err
	}
	if file.Quick && len(x.ways) > 0 {
		if err := file.Scan(osmfile.Visitor{Node: x.onRoads(x.addNode)}); err != nil {
			return nil, err
		}
	}
	x.nodes = byID(x.nodes, func(n node) int64 { return int64(n.id) })
	x.ways = byID(x.ways, func(w way) int64 { return int64(w.id) })
	x.restrictions = byID(x.restrictions, func(r restriction) int64 { return int64(r.id) })
	return x, nil
}

// byID sorts elements, and keeps the last of each id: extracts that were joined repeat those on their border.
func byID[T any](elements []T, id func(T) int64) []T {
	slices.SortStableFunc(elements, func(a, b T) int { return cmp.Compare(id(a), id(b)) })
	kept := elements[:0]
	for i, e := range elements {
		if i+1 == len(elements) || id(elements[i+1]) != id(e) {
			kept = append(kept, e)
		}
	}
	return kept
}

// onRoads returns a visitor that passes on only the nodes of the ways that were kept.
func (x *extract) onRoads(visit func(*osm.Node)) func(*osm.Node) {
	var wanted []osm.NodeID
	for _, w := range x.ways {
		wanted = append(wanted, w.nodes...)
	}
	slices.Sort(wanted)
	wanted = slices.Compact(wanted)
	return func(n *osm.Node) {
		if _, ok := slices.BinarySearch(wanted, n.ID); ok {
			visit(n)
		}
	}
}

func (x *extract) addNode(n *osm.Node) {
	if !(roadindex.Point{Lon: n.Lon, Lat: n.Lat}).Valid() {
		x.report.leaveOut("nodes", "no position on Earth")
		return
	}
	kept := node{id: n.ID, lon: int32(math.Round(n.Lon * unitsPerDegree)), lat: int32(math.Round(n.Lat * unitsPerDegree))}
	if len(n.Tags) > 0 {
		kept.Node = x.profile.Node(n.Tags)
	}
	x.nodes = append(x.nodes, kept)
}

func (x *extract) addWay(w *osm.Way) {
	kept := way{id: w.ID, Way: x.profile.Way(w.Tags)}
	if !kept.Open() {
		x.report.leaveOut("ways", cmp.Or(kept.LeftOut, "not a road"))
		return
	}
	kept.nodes = slices.Compact(w.Nodes.NodeIDs())
	if len(kept.nodes) < 2 {
		x.report.leaveOut("ways", "fewer than two nodes")
		return
	}
	x.ways = append(x.ways, kept)
}

func (x *extract) addRelation(r *osm.Relation) {
	rule, ok := profile.CarRestriction(r.Tags)
	if ok && rule.LeftOut != "" {
		x.report.leaveOut("restrictions", rule.LeftOut)
	} else if ok {
		x.restrictions = append(x.restrictions, newRestriction(r, rule.Only))
	}
}

// node returns the node with an id, or nil.
func (x *extract) node(id osm.NodeID) *node {
	i, ok := slices.BinarySearchFunc(x.nodes, id, func(n node, id osm.NodeID) int { return cmp.Compare(n.id, id) })
	if !ok {
		return nil
	}
	return &x.nodes[i]
}
