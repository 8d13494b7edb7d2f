// Package dissect orders the nodes of a road graph by nested dissection: a small
// separator comes last, after the parts that it separates, each ordered likewise.
//
// Separators are found by inertial flow (Schild and Sommer, 2015): sort the nodes
// along a line, and cut the first from the last by maximum flow. Here the cuts
// are of nodes, not edges, and the two ends grow in steps on one flow, so that
// each line offers several trades between size and balance.
package dissect

import (
	"runtime"
	"slices"
	"sync"
)

// lines is the number of directions along which nodes are sorted.
const lines = 4

// forkSize is the least part worth a goroutine.
const forkSize = 2000

// part is a subgraph, with nodes numbered from 0 and arcs in both directions.
type part struct {
	original []uint32
	first    []int32
	adjacent []int32
	sorted   [lines][]int32
}

func (p *part) size() int { return len(p.original) }

func (p *part) neighbours(v int32) []int32 { return p.adjacent[p.first[v]:p.first[v+1]] }

// Order returns the nodes from least to most important. Node v lies at x[v],
// y[v], and arc i joins tail[i] and head[i]; its direction does not matter. The
// result does not depend on the number of processors.
func Order[N ~uint32](x, y []float32, tail, head []N) []uint32 {
	order := make([]uint32, len(x))
	d := dissector{spare: make(chan struct{}, runtime.GOMAXPROCS(0))}
	d.order(whole(x, y, tail, head), order, new(cutter))
	d.running.Wait()
	return order
}

type dissector struct {
	spare   chan struct{}
	running sync.WaitGroup
}

// order writes the nodes of p to out. A p that is not connected is split as it is.
func (d *dissector) order(p *part, out []uint32, c *cutter) {
	if p.size() <= 2 {
		copy(out, p.original)
		return
	}
	component, count := p.components(nil)
	if count == 1 {
		separator := c.separate(p)
		for i, v := range separator {
			out[len(out)-1-i] = p.original[v]
		}
		component, count = p.components(separator)
	}
	for _, child := range p.split(component, count) {
		share := out[:child.size()]
		out = out[child.size():]
		if child.size() < forkSize || !d.fork(child, share) {
			d.order(child, share, c)
		}
	}
}

// fork orders p on a goroutine of its own, if a processor is free.
func (d *dissector) fork(p *part, out []uint32) bool {
	select {
	case d.spare <- struct{}{}:
		d.running.Go(func() {
			d.order(p, out, new(cutter))
			<-d.spare
		})
		return true
	default:
		return false
	}
}

// whole returns the entire graph as a part, without loops or repeated arcs.
func whole[N ~uint32](x, y []float32, tail, head []N) *part {
	n := len(x)
	p := &part{original: make([]uint32, n), first: make([]int32, n+1)}
	pairs := make([]uint64, 0, 2*len(tail))
	for i, t := range tail {
		if h := head[i]; h != t {
			pairs = append(pairs, uint64(t)<<32|uint64(h), uint64(h)<<32|uint64(t))
		}
	}
	slices.Sort(pairs)
	for _, pair := range slices.Compact(pairs) {
		p.first[pair>>32+1]++
		p.adjacent = append(p.adjacent, int32(uint32(pair)))
	}
	for v := range n {
		p.original[v] = uint32(v)
		p.first[v+1] += p.first[v]
	}
	var sorting sync.WaitGroup
	for i, along := range [lines][2]float32{{1, 0}, {0, 1}, {1, 1}, {1, -1}} {
		sorting.Go(func() { p.sorted[i] = sortAlong(x, y, along) })
	}
	sorting.Wait()
	return p
}

func sortAlong(x, y []float32, along [2]float32) []int32 {
	keys := make([]int64, len(x))
	for v := range keys {
		decimetres := int64(10 * (along[0]*x[v] + along[1]*y[v]))
		keys[v] = decimetres<<32 | int64(v)
	}
	slices.Sort(keys)
	nodes := make([]int32, len(keys))
	for i, key := range keys {
		nodes[i] = int32(key)
	}
	return nodes
}

const (
	removed = -1
	unseen  = -2
)

// components numbers the connected components of p without the given nodes.
func (p *part) components(without []int32) (component []int32, count int) {
	component = slices.Repeat([]int32{unseen}, p.size())
	for _, v := range without {
		component[v] = removed
	}
	stack := make([]int32, 0, 64)
	for root := range component {
		if component[root] != unseen {
			continue
		}
		component[root] = int32(count)
		stack = append(stack, int32(root))
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, u := range p.neighbours(v) {
				if component[u] == unseen {
					component[u] = int32(count)
					stack = append(stack, u)
				}
			}
		}
		count++
	}
	return component, count
}

// split returns each component as a part. Its nodes are numbered along the first
// line, which keeps neighbours close in memory.
func (p *part) split(component []int32, count int) []*part {
	type extent struct{ nodes, arcs int }
	extents := make([]extent, count)
	local := make([]int32, p.size())
	for _, v := range p.sorted[0] {
		if c := component[v]; c != removed {
			local[v] = int32(extents[c].nodes)
			extents[c].nodes++
			extents[c].arcs += len(p.neighbours(v))
		}
	}
	parts := make([]*part, count)
	for c, e := range extents {
		parts[c] = newPart(e.nodes, e.arcs)
	}
	for _, v := range p.sorted[0] {
		if component[v] == removed {
			continue
		}
		child := parts[component[v]]
		child.original = append(child.original, p.original[v])
		for _, u := range p.neighbours(v) {
			if component[u] != removed {
				child.adjacent = append(child.adjacent, local[u])
			}
		}
		child.first = append(child.first, int32(len(child.adjacent)))
	}
	for line, nodes := range p.sorted {
		for _, v := range nodes {
			if c := component[v]; c != removed {
				parts[c].sorted[line] = append(parts[c].sorted[line], local[v])
			}
		}
	}
	return parts
}

// newPart returns an empty part with room for the given nodes and arcs.
func newPart(nodes, arcs int) *part {
	room := make([]int32, (lines+1)*nodes+1+arcs)
	p := &part{original: make([]uint32, 0, nodes)}
	for line := range p.sorted {
		p.sorted[line], room = room[:0:nodes], room[nodes:]
	}
	p.first, p.adjacent = room[:1:nodes+1], room[nodes+1:nodes+1]
	return p
}
