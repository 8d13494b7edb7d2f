package air

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/air/internal/subnet"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// meter adds up the sizes of the arrays that a session holds.
type meter struct {
	held, peak int
	// certain is what a client that never folds would come to hold, at the least, for the
	// sections begun so far. Folding within it cannot raise the peak.
	certain int
}

// hold notes memory that was taken, or given back if it is negative.
func (m *meter) hold(bytes int) {
	m.held += bytes
	m.peak = max(m.peak, m.held)
}

// fold has a memory-bound client fold the regions that it can, holding at most limit bytes meanwhile.
func (s *session) fold(limit int) {
	if !s.MemoryBound {
		return
	}
	for r := range s.regions {
		region, room := &s.regions[r], limit-s.memory.held
		if region.net == nil || region.folded || region.foldRoom > room || s.mayYetHoldEnd(r) {
			continue
		}
		folded, bytes := region.net.Fold(s.leadsOn, room)
		if folded == nil {
			region.foldRoom = bytes
			continue
		}
		s.memory.hold(bytes)
		s.memory.hold(folded.Bytes() - region.net.Bytes() - bytes)
		region.net, region.folded = folded, true
	}
}

// mayYetHoldEnd reports whether an end that has not been found may turn out to lie in a region.
func (s *session) mayYetHoldEnd(r int) bool {
	return s.ends[0].Place() == nil && slices.Contains(s.journey.from, r) || s.ends[1].Place() == nil && slices.Contains(s.journey.to, r)
}

// leadsOn reports whether a border node may lead to a region that the journey needs.
func (s *session) leadsOn(g subnet.Gate) bool {
	r := int(g.Neighbour)
	return r == wire.Several || r < len(s.verdicts) && (s.verdicts[r] != needless || s.holdsEnd(r))
}

func (s *session) searchBytes() (bytes int) {
	for _, r := range s.regions {
		if r.net != nil {
			bytes += r.net.SearchBytes()
		}
	}
	return bytes
}
