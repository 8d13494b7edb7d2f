// Package roadindex answers exact travel times and routes on a road network.
//
// Three things stay apart. A [Graph] is the topology, and never changes; package
// mapfile reads one from a file, and a [Builder] makes one from anything else.
// [Weights] are the travel times in force, an immutable snapshot that an [Index]
// swaps whole when traffic changes. An [Origin] or a [Destination] is a query's
// own scratch space. So readers take no lock, and traffic never stops a query.
//
// A graph has two faces. As a map it has junctions, joined by directed edges that
// may bend. For a search it is plain nodes and arcs, with turn bans and turn
// costs compiled in. On a map without those, each junction is one node and each
// edge one arc. With them a junction is several nodes, the turns are arcs between
// these, and to reach any of them is to reach the junction.
//
// A [Place] is a junction, or a point along an edge. [Weights.Exits],
// [Weights.Entries] and [Weights.Along] tie it to the nodes.
//
// Times come from a customizable contraction hierarchy (Dibbelt, Strasser and
// Wagner, 2016), and from labels on top of it.
package roadindex
