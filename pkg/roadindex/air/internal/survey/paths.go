package survey

import (
	"context"
	"slices"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// Set is a set of regions.
type Set [wire.MaxRegions / 64]uint64

// Has reports whether a region is in the set.
func (s Set) Has(region int) bool { return s[region/64]>>(region%64)&1 == 1 }

// Passage sums up the fastest paths from the border nodes of one region to those of
// another, or of the same. Pairs of nodes with no way between them do not count.
type Passage struct {
	// Least is Unreachable if there is no path at all.
	Least, Most roadindex.Millis
	// Via are the regions that the paths cross.
	Via Set
}

var noPassage = Passage{Least: roadindex.Unreachable}

func (p *Passage) include(q Passage) {
	p.Least, p.Most = min(p.Least, q.Least), max(p.Most, q.Most)
	for i := range p.Via {
		p.Via[i] |= q.Via[i]
	}
}

// Paths is the paper's precomputation: a fastest path between each two border nodes.
type Paths struct {
	// Between is by the region left and the region reached.
	Between [][]Passage

	overlay *overlay
}

// FindPaths searches from every border node of a partition.
func FindPaths(ctx context.Context, p *Partition) (*Paths, error) {
	o, err := newOverlay(ctx, p)
	if err != nil {
		return nil, err
	}
	paths := &Paths{overlay: o}
	for range p.Regions {
		paths.Between = append(paths.Between, slices.Repeat([]Passage{noPassage}, len(p.Regions)))
	}
	var mu sync.Mutex
	return paths, inParallel(ctx, len(o.within), func() func(int) {
		s := &sweep{overlay: o, last: make([]lastHop, len(o.within)), via: make([]Set, len(o.within)), row: make([]Passage, len(p.Regions))}
		return func(source int) {
			s.from(roadindex.Node(source))
			mu.Lock()
			defer mu.Unlock()
			for _, from := range o.within[source] {
				for to, passage := range s.row {
					paths.Between[from][to].include(passage)
				}
			}
		}
	})
}

// Crossed returns, by region and street, whether the street lies on any of the paths.
func (p *Paths) Crossed(ctx context.Context) ([][]bool, error) {
	crossed := make([][]bool, len(p.Between))
	return crossed, inParallel(ctx, len(crossed), func() func(int) {
		return func(region int) { crossed[region] = p.overlay.crossed(region) }
	})
}

// sweep is one worker's search of the overlay.
type sweep struct {
	*overlay
	frontier search.Frontier
	last     []lastHop // by border node
	via      []Set     // by border node
	row      []Passage // by the region reached
}

type lastHop struct {
	tail roadindex.Node
	hop  uint32
}

func (s *sweep) from(source roadindex.Node) {
	for i := range s.row {
		s.row[i] = noPassage
	}
	s.frontier.Reset(len(s.within))
	s.frontier.Reach(source, 0)
	times := s.frontier.Table()
	for node, time, ok := s.frontier.Next(); ok; node, time, ok = s.frontier.Next() {
		s.via[node] = Set{}
		last := s.last[node]
		if node != source {
			region := s.hops[last.hop].region
			s.via[node] = s.via[last.tail]
			s.via[node][region/64] |= 1 << (region % 64)
			if used := &s.used[last.hop]; !used.Load() {
				used.Store(true)
			}
		}
		for _, region := range s.within[node] {
			s.row[region].include(Passage{time, time, s.via[node]})
		}
		first := s.first[node]
		for i, h := range s.hops[first:s.first[node+1]] {
			if time+h.time < times[h.head] {
				s.frontier.Reach(roadindex.Node(h.head), time+h.time)
				s.last[h.head] = lastHop{node, first + uint32(i)}
			}
		}
	}
}
