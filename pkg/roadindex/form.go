package roadindex

// Form is what kind of road an edge is, as far as directions need to know.
type Form uint8

// The forms. A map that does not tell has only streets.
const (
	Street Form = iota
	Motorway
	Ramp // to or from a motorway
	Roundabout
)

// Form returns the kind of road of an edge.
func (g *Graph) Form(e Edge) Form { return g.forms[e] }

// KeepsLeft reports whether traffic is known to keep to the left.
func (g *Graph) KeepsLeft() bool { return g.keepsLeft }

// KeepLeft says that traffic keeps to the left. It changes no travel time.
func (b *Builder) KeepLeft() { b.roads.keepsLeft = true }
