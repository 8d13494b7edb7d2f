package air

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
)

// Simulator is a Channel on which time is counted in packets. It stands for a radio, which
// sleeps until the moment of each packet that it is tuned to, and so knows when it misses one.
type Simulator struct {
	cycle    *Cycle
	loss     float64
	rng      *rand.Rand
	position int    // of the next packet on the air
	awake    []span // in rising order
	inStep   bool   // a packet has told it where in the cycle it is

	received, waited int
}

// span is a range of positions in a cycle.
type span struct{ first, end int }

// NewSimulator tunes in to a cycle at a random moment. Each packet is lost with a chance of
// loss, which is below 1. The same seed gives the same moment and the same losses.
func NewSimulator(c *Cycle, loss float64, seed uint64) *Simulator {
	rng := rand.New(rand.NewPCG(seed, 0))
	return &Simulator{cycle: c, loss: loss, rng: rng, position: rng.IntN(c.Len())}
}

// Received returns the tuning time so far: the packets for which the client was awake, lost or not.
func (s *Simulator) Received() int { return s.received }

// Waited returns the access latency so far: the packets that went by, up to the last one received.
func (s *Simulator) Waited() int { return s.waited }

// Tune is that of Channel.
func (s *Simulator) Tune(topics []Topic) error {
	s.awake = s.awake[:0]
	for _, section := range s.cycle.sections {
		for _, t := range topics {
			switch {
			case t.Kind != section.kind || t.Region != section.region && t.Region != Any:
			case t.Part == Any:
				s.awake = append(s.awake, span{section.first, section.end})
			case section.first+t.Part < section.end:
				s.awake = append(s.awake, span{section.first + t.Part, section.first + t.Part + 1})
			}
		}
	}
	slices.SortFunc(s.awake, func(a, b span) int { return cmp.Compare(a.end, b.end) })
	return nil
}

// Receive is that of Channel.
func (s *Simulator) Receive(ctx context.Context) (Topic, []byte, error) {
	for !s.inStep && ctx.Err() == nil {
		if _, packet := s.listen(); packet != nil {
			s.sleep(headerOf(packet).untilDirectory - 1)
			s.inStep = true
		}
	}
	if err := ctx.Err(); err != nil {
		return Topic{}, nil, err
	}
	if len(s.awake) == 0 {
		return Topic{}, nil, errors.New("the simulator is tuned to nothing that its cycle has")
	}
	next, _ := slices.BinarySearchFunc(s.awake, s.position+1, func(a span, end int) int { return cmp.Compare(a.end, end) })
	if next == len(s.awake) {
		s.sleep(s.cycle.Len() - s.position)
		next = 0
	}
	s.sleep(max(0, s.awake[next].first-s.position))
	topic, packet := s.listen()
	return topic, packet, nil
}

func (s *Simulator) listen() (Topic, []byte) {
	topic, packet := s.cycle.Packet(s.position)
	s.received++
	s.sleep(1)
	if s.rng.Float64() < s.loss {
		return topic, nil
	}
	return topic, packet
}

func (s *Simulator) sleep(packets int) {
	s.position, s.waited = (s.position+packets)%s.cycle.Len(), s.waited+packets
}
