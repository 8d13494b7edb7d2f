package survey

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/subnet"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// overlay is the graph of the border nodes, whose arcs are paths across one region. Its
// fastest paths are the map's, and a search of it costs a small part of one of the map.
type overlay struct {
	regions []*surveyed
	within  [][]uint8 // by border node, its regions
	first   []uint32
	hops    []hop
	used    []atomic.Bool // by hop: whether it lies on a fastest path
}

// hop is a path across a region from one border node to another, which passes no third.
type hop struct {
	head     uint32
	time     roadindex.Millis
	region   uint8
	from, to uint32 // gates of the region
}

// surveyed is a region as a client will see it.
type surveyed struct {
	net    *subnet.Net
	isGate []bool
	arcs   [][]wire.Arc // by street
	hops   []hop
}

func (*surveyed) Junction(*wire.Junction, uint32) {}

func (r *surveyed) Street(s *wire.Street) {
	var arcs []wire.Arc
	for _, w := range s.Ways {
		arcs = append(arcs, w.Arcs...)
	}
	r.arcs = append(r.arcs, arcs)
}

func newOverlay(ctx context.Context, p *Partition) (*overlay, error) {
	o := &overlay{regions: make([]*surveyed, len(p.Regions))}
	for i, region := range p.Regions {
		data, size := wire.Encode(region, p.Turns)
		r := &surveyed{isGate: make([]bool, size.Nodes)}
		var err error
		if r.net, err = subnet.Decode([][]byte{data}, p.Turns, size.Nodes, r); err != nil {
			return nil, err
		}
		for _, g := range r.net.Gates {
			r.isGate[g.Node] = true
		}
		o.regions[i] = r
	}
	err := inParallel(ctx, len(o.regions), func() func(int) {
		return func(i int) { o.regions[i].findHops(uint8(i)) }
	})
	if err == nil {
		o.link()
	}
	return o, err
}

func (r *surveyed) findHops(region uint8) {
	gates, tree := r.net.Gates, subnet.NewTree(r.net)
	times := make([][]roadindex.Millis, len(gates))
	for i, from := range gates {
		tree.Grow(from.Node, r.isGate)
		times[i] = make([]roadindex.Millis, len(gates))
		for k, to := range gates {
			times[i][k] = tree.Time(to.Node)
		}
	}
	for from, row := range times {
		for to, time := range row {
			if from != to && time < roadindex.Unreachable && !replaceable(times, from, to) {
				r.hops = append(r.hops, hop{time: time, region: region, from: uint32(from), to: uint32(to)})
			}
		}
	}
}

// replaceable reports whether two hops, each shorter, do as well as one.
func replaceable(times [][]roadindex.Millis, from, to int) bool {
	direct := times[from][to]
	for via, first := range times[from] {
		if first > 0 && first < direct && times[via][to] > 0 && first+times[via][to] <= direct {
			return true
		}
	}
	return false
}

// link numbers the border nodes, and lists the hops from each.
func (o *overlay) link() {
	numbers := map[subnet.GateName]uint32{}
	var leaving [][]hop
	for i, r := range o.regions {
		nodes := make([]uint32, len(r.net.Gates))
		for k, g := range r.net.Gates {
			node, known := numbers[g.GateName]
			if !known {
				node = uint32(len(leaving))
				numbers[g.GateName], leaving, o.within = node, append(leaving, nil), append(o.within, nil)
			}
			nodes[k], o.within[node] = node, append(o.within[node], uint8(i))
		}
		for _, h := range r.hops {
			h.head = nodes[h.to]
			leaving[nodes[h.from]] = append(leaving[nodes[h.from]], h)
		}
	}
	o.first = []uint32{0}
	for i, hops := range leaving {
		o.first = append(o.first, o.first[i]+uint32(len(hops)))
	}
	o.hops = slices.Concat(leaving...)
	o.used = make([]atomic.Bool, len(o.hops))
}

// crossed returns, by street, whether a region's streets lie on the hops that are used.
func (o *overlay) crossed(region int) []bool {
	r := o.regions[region]
	tree, root := subnet.NewTree(r.net), -1
	for i, h := range o.hops {
		if int(h.region) != region || !o.used[i].Load() {
			continue
		}
		if int(h.from) != root {
			root = int(h.from)
			tree.Grow(r.net.Gates[root].Node, r.isGate)
		}
		tree.Mark(r.net.Gates[h.to].Node)
	}
	crossed := make([]bool, len(r.arcs))
	for street, arcs := range r.arcs {
		crossed[street] = slices.ContainsFunc(arcs, tree.Marked)
	}
	return crossed
}

// inParallel does the jobs from 0 to n-1 on all processors, each with a worker of its own.
func inParallel(ctx context.Context, n int, newWorker func() func(job int)) error {
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			work := newWorker()
			for job := int(taken.Add(1)) - 1; job < n && ctx.Err() == nil; job = int(taken.Add(1)) - 1 {
				work(job)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}
