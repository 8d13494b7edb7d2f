package booking

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// pocketNodes is how much of the search graph a closure may cut off, for that to be a pocket and not a part of the town.
const pocketNodes = 200

// MoveOffClosures moves to the nearest open kerb each stop that a ride has yet to make and that
// closures cut off, and gives the ride a notice of it. It reports whether any has moved.
func MoveOffClosures(r *events.Ride, w *roadindex.Weights, now time.Time) (moved bool) {
	move := func(what string, stop *events.Place) {
		from := locate.Restore(w.Graph(), *stop)
		if from.IsZero() || !isClosedOff(w, from) {
			return
		}
		if to, ok := nearestOpenKerb(w, from.Point()); ok {
			text := fmt.Sprintf("The road at the %s is closed. It has moved %.0f m, to the nearest open kerb.", what, from.Point().MetersTo(locate.Point(to)))
			if moved {
				text = "The roads at the pickup and the drop-off are closed. Each has moved to the nearest open kerb."
			}
			*stop, r.Notice, moved = to, &events.Notice{Cause: events.CauseStopMoved, Time: now, Text: text, Ride: r.ID, Vehicle: r.Vehicle}, true
		}
	}
	if r.ArrivedAt.IsZero() {
		move("pickup", &r.Pickup)
	}
	move("drop-off", &r.Dropoff)
	return moved
}

// isClosedOff reports whether closures keep vehicles from coming to a place, or from leaving it.
func isClosedOff(w *roadindex.Weights, p roadindex.Place) bool {
	g := w.Graph()
	backward := func(n roadindex.Node, visit func(roadindex.Arc, roadindex.Node)) {
		for _, a := range g.In(n) {
			visit(a, g.Tail(a))
		}
	}
	forward := func(n roadindex.Node, visit func(roadindex.Arc, roadindex.Node)) {
		for a, end := g.Out(n); a < end; a++ {
			visit(a, g.Head(a))
		}
	}
	return isPocket(w, w.Entries(nil, p), backward) || isPocket(w, w.Exits(nil, p), forward)
}

// isPocket reports whether a search from some nodes soon runs out of open roads, having met a closed one.
func isPocket(w *roadindex.Weights, from []roadindex.Link, neighbours func(roadindex.Node, func(roadindex.Arc, roadindex.Node))) bool {
	enough, closure := min(pocketNodes, w.Graph().Nodes()/2), len(from) == 0
	seen := make(map[roadindex.Node]bool, enough)
	var queue []roadindex.Node
	reach := func(n roadindex.Node) {
		if !seen[n] {
			seen[n], queue = true, append(queue, n)
		}
	}
	visit := func(a roadindex.Arc, n roadindex.Node) {
		if w.Arc(a) == roadindex.Unreachable {
			closure = true
		} else {
			reach(n)
		}
	}
	for _, link := range from {
		reach(link.Node)
	}
	for i := 0; i < len(queue) && len(queue) < enough; i++ {
		neighbours(queue[i], visit)
	}
	return closure && len(queue) < enough
}

// nearestOpenKerb returns the nearest place at which a vehicle may stop, and which it can reach and leave.
func nearestOpenKerb(w *roadindex.Weights, near roadindex.Point) (kerb events.Place, ok bool) {
	g := w.Graph()
	var nodes, between []roadindex.Place
	for _, c := range g.Candidates(nil, near, roadindex.SnapMeters) {
		e := c.Place.Edge()
		if e == roadindex.NoEdge || !g.Stoppable(e) || !g.Main(e) {
			continue
		}
		between = append(between, g.Undirected(c.Place))
		for _, id := range g.NodeIDs(e) { // a closure ends at one of them
			if node, err := g.NodePlace(id); err == nil && node.Point().MetersTo(near) <= roadindex.SnapMeters {
				nodes = append(nodes, node)
			}
		}
	}
	places := slices.Concat(nodes, between) // a corner comes before the ends of the roads that meet there
	slices.SortStableFunc(places, func(a, b roadindex.Place) int {
		return cmp.Compare(int(a.Point().MetersTo(near)), int(b.Point().MetersTo(near)))
	})
	for _, p := range slices.Compact(places) {
		kerb = locate.Describe(g, p)
		if !isClosedOff(w, locate.Restore(g, kerb)) {
			return kerb, true
		}
	}
	return events.Place{}, false
}

// Strand makes a ride that was aboard one that waits at a place, from now on.
func Strand(r *events.Ride, at roadindex.Place, w *roadindex.Weights, now time.Time) {
	g := w.Graph()
	r.Pickup, r.PickedUpAt = locate.Describe(g, at), time.Time{}
	if kerb, err := locate.Stop(g, "", events.At(at.Point().Lon, at.Point().Lat)); err == nil {
		r.Pickup = locate.Describe(g, kerb)
	}
	if direct := w.Time(locate.Restore(g, r.Pickup), locate.Restore(g, r.Dropoff)); direct < roadindex.Unreachable {
		r.DirectSeconds = direct.Seconds()
	}
	if r.Walk != nil {
		walk := *r.Walk
		walk.ToPickup, walk.ThereAt = events.Stroll{}, now
		r.Walk = &walk
	}
	if r.PickupAt.After(now) { // the rider got in early
		r.PickupAt = now
	}
	Renew(r, now)
}
