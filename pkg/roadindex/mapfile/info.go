package mapfile

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Info describes a map as cars see it.
type Info struct {
	// Format is "osm-pbf", "osm-xml", "graphml", "csv" or "dimacs", or "graph" after FromGraph.
	Format string `json:"format"`
	// Nodes and Edges are the file's own counts, except for OpenStreetMap, where they
	// count junctions, and the roads between them in each direction driven.
	Nodes int `json:"nodes"`
	Edges int `json:"edges"`
	// MainEdges counts the edges of the main network, to which places snap.
	MainEdges int `json:"main_edges"`
	// NoStoppingEdges counts the edges on which nobody gets in or out.
	NoStoppingEdges int `json:"no_stopping_edges"`
	// Kilometers is the length of the roads. A two-way street counts once.
	Kilometers float64 `json:"kilometers"`
	// Restrictions counts the turn restrictions that are obeyed.
	Restrictions int    `json:"restrictions"`
	Extent       Extent `json:"extent"`
	// LeftOut lists what the file holds and cars do not use, the most frequent first.
	LeftOut []LeftOut `json:"left_out"`
}

// Extent is the box around a map, in degrees.
type Extent struct {
	West  float64 `json:"west"`
	South float64 `json:"south"`
	East  float64 `json:"east"`
	North float64 `json:"north"`
}

// LeftOut counts the things of one kind that were left out for one reason.
type LeftOut struct {
	// What is "ways", "stretches" (of ways), "nodes" or "restrictions".
	What   string `json:"what"`
	Reason string `json:"reason"`
	Count  int    `json:"count"`
}

func describe(g *roadindex.Graph, format string) Info {
	low, high := g.Bounds()
	info := Info{
		Format: format, Nodes: g.Junctions(), Edges: g.Edges(),
		Extent:  Extent{West: low.Lon, South: low.Lat, East: high.Lon, North: high.Lat},
		LeftOut: []LeftOut{},
	}
	meters := 0.0
	for e := range roadindex.Edge(g.Edges()) {
		if g.Main(e) {
			info.MainEdges++
		}
		if !g.Stoppable(e) {
			info.NoStoppingEdges++
		}
		if g.Twin(e) > e {
			meters += g.Meters(e)
		}
	}
	info.Kilometers = math.Round(meters) / 1000
	return info
}
