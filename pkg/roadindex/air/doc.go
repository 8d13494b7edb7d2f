// Package air broadcasts a road network in a repeating cycle, from which any number of
// devices find their own routes. It follows Kellaris and Mouratidis, "Shortest Path
// Computation on Air Indexes" (PVLDB 3, 2010).
//
// A server calls [Build] for a [Cycle] of packets, and sends them round and round. A
// device calls [Client.Route] on a [Channel]: it learns from an index which regions of
// the map its journey can touch, sleeps through the others, and searches what it has
// heard. The answer is exact, also if packets are lost or damaged, or the travel times
// change meanwhile. A [Simulator] is a channel that needs no network.
package air
