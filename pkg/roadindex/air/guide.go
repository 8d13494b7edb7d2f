package air

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// verdict is what an index has said of a region.
type verdict uint8

const (
	undecided verdict = iota
	needed
	needless
)

// journey holds the regions in which a journey may begin, and those in which it may end.
type journey struct{ from, to []int }

// guide reads an index for a client. A region that it finds needless stays so.
type guide interface {
	// hear takes a packet of the index or the directory. The payload of a lost one is nil.
	hear(t Topic, payload []byte)
	// decide judges the regions as far as it can, and appends the topics that it needs to go on.
	decide(j journey, verdicts []verdict, topics []Topic) []Topic
}

// newGuide returns the guide for a directory that was heard before some region.
func newGuide(d *wire.Directory, region int) (guide, error) {
	if d.Method >= len(methods) || region >= len(d.Regions) {
		return nil, wire.ErrMalformed
	}
	switch methods[d.Method] {
	case EllipticBoundary:
		return &ellipse{regions: len(d.Regions), squares: map[int][]byte{}}, nil
	case NextRegion:
		return &chain{at: region, heard: map[Topic][]byte{}}, nil
	default:
		return everything{}, nil
	}
}

// everything is the guide of a client that listens to the whole cycle.
type everything struct{}

func (everything) hear(Topic, []byte) {}

func (everything) decide(_ journey, verdicts []verdict, topics []Topic) []Topic {
	for r := range verdicts {
		verdicts[r] = needed
	}
	return topics
}

func appendOnce(topics []Topic, t Topic) []Topic {
	if slices.Contains(topics, t) {
		return topics
	}
	return append(topics, t)
}
