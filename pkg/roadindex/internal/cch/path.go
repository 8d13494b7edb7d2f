package cch

import "slices"

// Path finds shortest paths. The zero value is ready for use, and reuses its memory.
//
// Of equally fast paths it takes the one with the lowest hub, the lowest node before
// each on the way to the hub, and the lowest node within each shortcut. So the
// choice is the same with stored labels and without.
type Path struct {
	arcs  []uint32
	climb []downArc
	links []pathLink
	open  []uint32 // the links that are shortcuts, round after round
	found [][2]step
}

// pathLink is an item of a linked list of steps.
type pathLink struct {
	step step
	next uint32
}

// Find returns the graph's arcs on a shortest path from the node of an Out label to the
// node of an In label. There must be one. The result holds until the next call.
func (p *Path) Find(m *Metric, from, to *Label) []uint32 {
	rising := p.outline(m, from, to)
	p.arcs, p.links = p.arcs[:0], p.links[:0]
	halves := m.halves.Load()
	for i, d := range p.climb {
		dir := Out
		if i >= rising {
			dir = In
		}
		if halves == nil {
			p.arcs = m.appendUnpacked(p.arcs, d, dir)
		} else {
			p.links = append(p.links, pathLink{plain(*halves, stepOf(d.arc, dir)), uint32(i + 1)})
		}
	}
	if len(p.links) > 0 {
		p.unpack(*halves)
	}
	return p.arcs
}

// outline sets climb to the arcs of the hierarchy on a shortest path, and returns how many of them lead up.
func (p *Path) outline(m *Metric, from, to *Label) (rising int) {
	time := m.Between(from, to)
	hub := m.h.shared(from.position, to.position) - 1
	for from.row[hub]+to.row[hub] != time {
		hub--
	}
	top := from.position.rank
	for range len(from.row) - 1 - hub {
		top = m.h.parent[top]
	}
	p.climb = m.descend(p.climb[:0], from, top, Out)
	slices.Reverse(p.climb)
	rising = len(p.climb)
	p.climb = m.descend(p.climb, to, top, In)
	return rising
}

// descend appends the arcs by which a label came to its time for an ancestor, from that ancestor down.
func (m *Metric) descend(arcs []downArc, l *Label, top uint32, dir Direction) []downArc {
	h := m.h
	for start := l.position.rank; top != start; {
		time := l.row[h.depth[top]]
		v, depth := start, len(l.row)-1
		for _, d := range h.downFrom(top, start) {
			for v < d.lower {
				v, depth = h.parent[v], depth-1
			}
			if v == d.lower && l.row[depth] <= time && l.row[depth]+m.weight(d)[dir&1] == time {
				arcs, top = append(arcs, d), v
				break
			}
		}
	}
	return arcs
}

// unpack turns the links into arcs of the graph. It splits shortcuts in rounds, and looks up all
// those of a round first, so that the processor waits for many of them at once.
func (p *Path) unpack(halves [][2]step) {
	links, open := p.links, p.open[:0]
	for i, link := range links {
		if link.step < graphArc {
			open = append(open, uint32(i))
		}
	}
	for done := 0; done < len(open); {
		n, kept := len(open)-done, len(open)
		p.found = slices.Grow(p.found[:0], n)[:n]
		found, round := p.found, open[done:]
		for i, at := range round {
			found[i] = halves[links[at].step]
		}
		second := uint32(len(links))
		links, open = slices.Grow(links, n)[:len(links)+n], slices.Grow(open, 2*n)[:kept+2*n]
		for i, first := range round {
			both := found[i]
			links[first], links[second] = pathLink{both[0], second}, pathLink{both[1], links[first].next}
			// A half stays open if it is a shortcut. A branch on that would often be mispredicted.
			open[kept] = first
			kept += int(^both[0] / graphArc)
			open[kept] = second
			kept += int(^both[1] / graphArc)
			second++
		}
		done, open = done+n, open[:kept]
	}
	p.links, p.open = links, open
	arcs := slices.Grow(p.arcs, len(links))[:len(links)]
	at := uint32(0)
	for i := range arcs {
		arcs[i], at = uint32(links[at].step&^graphArc), links[at].next
	}
	p.arcs = arcs
}

// appendUnpacked appends the graph's arcs along an arc, and searches for the halves of each shortcut.
func (m *Metric) appendUnpacked(arcs []uint32, d downArc, dir Direction) []uint32 {
	h, time := m.h, m.weight(d)[dir]
	for first, second := range h.triangles(d.lower, h.upper[d.arc]) {
		if dir == In {
			first, second = second, first
		}
		if m.weight(first)[In]+m.weight(second)[Out] == time {
			return m.appendUnpacked(m.appendUnpacked(arcs, first, In), second, Out)
		}
	}
	for _, in := range h.inputsOf(d.lower) {
		if in.depth == h.upDepth[d.arc] && in.dir == dir && m.input[in.arc] == time {
			return append(arcs, in.arc)
		}
	}
	panic("cch: a weight without its path")
}
