// Package osmfile streams the nodes, ways and relations of OpenStreetMap files, as
// the types of github.com/paulmach/osm.
//
// It does not use that module's PBF scanner, which links a C library whenever cgo
// is on, inflates blocks without bound, and on a damaged block panics in a
// goroutine of its own, where no caller can recover.
package osmfile

import "github.com/paulmach/osm"

// Visitor receives the elements of a file. Elements whose function is nil are skipped.
// An element and its lists are used again after the call, so a visitor copies what it keeps.
type Visitor struct {
	Node     func(*osm.Node)
	Way      func(*osm.Way)
	Relation func(*osm.Relation)
}
