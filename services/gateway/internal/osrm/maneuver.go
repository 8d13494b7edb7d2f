package osrm

import (
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// maneuver is what a driver is told to do. The zero value is nothing.
type maneuver struct {
	kind, modifier string
	exit           int // of a roundabout, from 1
}

// The sharpest turns, in degrees, that still have each name.
const (
	straightDegrees = 20
	aheadDegrees    = 35 // a road goes on, rather than turns off
	slightDegrees   = 60
	plainDegrees    = 140
	sharpDegrees    = 175
)

func modifierOf(turn float64) string {
	switch degrees := math.Abs(turn); {
	case degrees <= straightDegrees:
		return "straight"
	case degrees <= slightDegrees:
		return "slight " + sideOf(turn)
	case degrees <= plainDegrees:
		return sideOf(turn)
	case degrees <= sharpDegrees:
		return "sharp " + sideOf(turn)
	}
	return "uturn"
}

func sideOf(turn float64) string {
	if turn < 0 {
		return "left"
	}
	return "right"
}

// passage is a route's way through an intersection.
type passage struct {
	*intersection
	g        *roadindex.Graph
	from, to roadindex.Edge
	street   string // the name that the driver was last told
}

func (p passage) turn() float64 { return p.turnTo(p.arms[p.out]) }

// rival returns the straightest other way that is open.
func (p passage) rival() (best arm, ok bool) {
	for _, a := range p.others() {
		if a.open && (!ok || math.Abs(p.turnTo(a)) < math.Abs(p.turnTo(best))) {
			best, ok = a, true
		}
	}
	return best, ok
}

// maneuver decides by the forms of the roads, and then as on any street.
func (p passage) maneuver() maneuver {
	from, to, turn := p.g.Form(p.from), p.g.Form(p.to), p.turn()
	rival, choice := p.rival()
	switch {
	case p.in == p.out:
		return maneuver{kind: "continue", modifier: "uturn"}
	case from == roadindex.Roundabout && to == roadindex.Roundabout:
		return maneuver{}
	case to == roadindex.Roundabout:
		return maneuver{kind: "roundabout", modifier: modifierOf(turn)}
	case from == roadindex.Roundabout:
		return maneuver{kind: "exit roundabout", modifier: modifierOf(turn)}
	case from == roadindex.Motorway && to == roadindex.Ramp && choice && math.Abs(turn) <= slightDegrees:
		return maneuver{kind: "off ramp", modifier: "slight " + sideOf(turn-p.turnTo(rival))}
	case from == roadindex.Street && to == roadindex.Ramp && choice:
		return maneuver{kind: "on ramp", modifier: modifierOf(turn)}
	case from == roadindex.Ramp && to == roadindex.Motorway && !choice && len(p.others()) > 0:
		return maneuver{kind: "merge", modifier: "slight " + sideOf(p.turnTo(p.others()[0]))} // toward the road that comes up from behind
	}
	return p.onStreets()
}

func (p passage) onStreets() maneuver {
	name, turn := p.g.Name(p.to), p.turn()
	degrees, modifier := math.Abs(turn), modifierOf(turn)
	rival, choice := p.rival()
	rivalDegrees := math.Inf(1)
	if choice {
		rivalDegrees = math.Abs(p.turnTo(rival))
	}
	switch ahead := degrees <= aheadDegrees; {
	case max(degrees, rivalDegrees) <= slightDegrees && math.Abs(degrees-rivalDegrees) <= straightDegrees && !p.outranks(rival),
		ahead && rivalDegrees <= aheadDegrees && !p.outranks(rival):
		return maneuver{kind: "fork", modifier: "slight " + sideOf(turn-p.turnTo(rival))}
	case ahead, len(p.arms) == 2, !choice && (degrees <= slightDegrees || name == p.street), name == p.street && degrees <= slightDegrees && degrees < rivalDegrees:
		if name == p.street || name == "" {
			return maneuver{}
		}
		return maneuver{kind: "new name", modifier: modifier}
	case name == p.street && name != "":
		return maneuver{kind: "continue", modifier: modifier}
	case len(p.arms) == 3 && degrees > slightDegrees && slices.ContainsFunc(p.others(), func(a arm) bool {
		return p.turnTo(a)*turn < 0 && math.Abs(p.turnTo(a)) > slightDegrees
	}):
		return maneuver{kind: "end of road", modifier: sideOf(turn)}
	}
	return maneuver{kind: "turn", modifier: modifier}
}

// outranks reports whether the way taken is plainly the main one of two that both go ahead.
func (p passage) outranks(rival arm) bool {
	name, theirs := p.g.Name(p.to), p.g.Name(rival.edge)
	return name != "" && (theirs == "" || name == p.street && theirs != name) ||
		p.g.Form(p.to) == roadindex.Motorway && p.g.Form(rival.edge) != roadindex.Motorway
}

// passesExit reports whether a route that stays on a roundabout could have left it here.
func (p passage) passesExit() bool {
	return slices.ContainsFunc(p.others(), func(a arm) bool { return a.open && p.g.Form(a.edge) != roadindex.Roundabout })
}
