package tally

import (
	"math/bits"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// Crowd is the frontiers of several people in one queue. It searches over states,
// each a person at a node. The zero value is ready for Start.
type Crowd struct {
	search.Frontier
	personBits uint8
	exits      []roadindex.Link
}

// Start puts each person on the exits of their place. A search that has its own
// numbers for the nodes gives them as renumbered, and uses them throughout.
func (c *Crowd) Start(w *roadindex.Weights, people []roadindex.Place, renumbered []roadindex.Node) {
	c.personBits = uint8(bits.Len(uint(max(len(people), 1) - 1)))
	c.Reset(w.Graph().Nodes() << c.personBits)
	for person, from := range people {
		c.exits = w.Exits(c.exits[:0], from)
		for _, exit := range c.exits {
			if renumbered != nil {
				exit.Node = renumbered[exit.Node]
			}
			c.Reach(c.State(exit.Node, person), exit.Time)
		}
	}
}

// State returns the number under which the frontier knows a person at a node.
func (c *Crowd) State(n roadindex.Node, person int) roadindex.Node {
	return n<<(c.personBits%32) | roadindex.Node(person)
}

// Stride returns how far apart the states of one person at consecutive nodes lie.
func (c *Crowd) Stride() uint32 { return 1 << (c.personBits % 32) }

// Split undoes State.
func (c *Crowd) Split(state roadindex.Node) (n roadindex.Node, person int) {
	return state >> (c.personBits % 32), int(state & (1<<(c.personBits%32) - 1))
}
