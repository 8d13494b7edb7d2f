// Package osmgraph turns an OpenStreetMap file into the graph of one profile.
//
// It keeps the ways that the profile can use, and their nodes; cuts them into
// links from junction to junction; and makes an edge of each direction of a link
// that is open. The order of the file does not matter.
package osmgraph

import (
	"fmt"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/osmfile"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
)

// File is an OpenStreetMap file.
type File struct {
	// Scan visits the file from its start.
	Scan func(osmfile.Visitor) error
	// Quick files are scanned twice, which saves holding the nodes that are on no road.
	Quick bool
}

// Report says what became of a file.
type Report struct {
	Restrictions int // that are obeyed
	LeftOut      map[Omission]int
}

// Omission is a kind of element, and a reason to leave it out.
type Omission struct{ What, Reason string }

func (r *Report) leaveOut(what, reason string) { r.LeftOut[Omission{what, reason}]++ }

// Build reads a file.
func Build(file File, p profile.Profile) (*roadindex.Graph, Report, error) {
	report := Report{LeftOut: map[Omission]int{}}
	x, err := read(file, p, &report)
	if err != nil {
		return nil, report, err
	}
	links := withoutPrivateShortcuts(x.links(), &report)
	if len(links) == 0 {
		if len(x.ways) > 0 && len(x.nodes) < 2 {
			return nil, report, fmt.Errorf("the nodes of its %d roads are missing; export the ways together with their nodes", len(x.ways))
		}
		return nil, report, fmt.Errorf("the map has no roads for %s; is it cut off, or filtered?", p.Traveller)
	}
	n := newNetwork(links, p.Turns)
	if err := n.checkJunctions(links); err != nil {
		return nil, report, err
	}
	if p.Turns {
		n.b.SetTurnTimes(n.turnTime)
		for _, r := range x.restrictions {
			if reason := n.restrict(r); reason != "" {
				report.leaveOut("restrictions", reason)
			} else {
				report.Restrictions++
			}
		}
	}
	g, err := n.b.Build()
	return g, report, err
}
