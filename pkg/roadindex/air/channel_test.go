package air_test

import (
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

// tape is a channel like a broker's: it says nothing of what it loses.
type tape struct {
	cycle    *air.Cycle
	position int
	// next replaces the cycle once so many packets have been received.
	next  *air.Cycle
	after int
	// lag is how many packets go by before it hears a new topic.
	lag int
	// meddle may change a packet, or drop it by returning nil.
	meddle func(air.Topic, []byte) []byte

	since map[air.Topic]int // the position from which each topic is heard
	heard []air.Topic
}

var errNoAnswer = errors.New("a hundred cycles went by")

func (c *tape) Tune(topics []air.Topic) error {
	since := map[air.Topic]int{}
	for _, t := range topics {
		position, ok := c.since[t]
		if !ok && c.lag > 0 {
			position = c.position + c.lag
		}
		since[t] = position
	}
	c.since = since
	return nil
}

func (c *tape) hears(t air.Topic) bool {
	for _, region := range []int{t.Region, air.Any} {
		for _, part := range []int{t.Part, air.Any} {
			if position, ok := c.since[air.Topic{Kind: t.Kind, Region: region, Part: part}]; ok && position < c.position {
				return true
			}
		}
	}
	return false
}

func (c *tape) Receive(context.Context) (air.Topic, []byte, error) {
	if c.next != nil && len(c.heard) >= c.after {
		c.cycle, c.next, c.position = c.next, nil, 0
	}
	for c.position < 100*c.cycle.Len() {
		topic, packet := c.cycle.Packet(c.position % c.cycle.Len())
		c.position++
		if !c.hears(topic) {
			continue
		}
		if c.meddle != nil {
			packet = c.meddle(topic, slices.Clone(packet))
		}
		if packet != nil {
			c.heard = append(c.heard, topic)
			return topic, packet, nil
		}
	}
	return air.Topic{}, nil, errNoAnswer
}

// resealed gives a changed packet a true checksum.
func resealed(packet []byte) []byte {
	body := packet[:len(packet)-4]
	return binary.BigEndian.AppendUint32(body, crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
}

func TestAnAnswerComesFromOneSetOfWeights(t *testing.T) {
	var answers [2]int
	roadtest.Seeds(t, 12, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 150)
		index := roadtest.Prepare(t, g)
		weights := []*roadindex.Weights{index.Weights(), index.SetTraffic(roadtest.RandomTraffic(t, rng, g, 200))}
		for _, method := range bothMethods {
			old := build(t, weights[0], air.Options{Method: method, Regions: 8})
			next := build(t, weights[1], air.Options{Method: method, Regions: 4 << rng.IntN(3)})
			for i := range 30 {
				channel := &tape{cycle: old, position: rng.IntN(old.Len()), next: next, after: rng.IntN(old.Len())}
				channel.meddle = func(_ air.Topic, packet []byte) []byte {
					if rng.IntN(10) == 0 {
						return nil
					}
					return packet
				}
				q := randomTrip(t, rng, g)
				route, err := q.ask(t.Context(), air.Client{Channel: channel, MemoryBound: i%2 == 0})
				onAir := 0
				if channel.next == nil {
					onAir = 1
				}
				q.check(t, weights[onAir], route, err)
				if want := []*air.Cycle{old, next}[onAir].Number(); err == nil && route.Cycle != want {
					t.Fatalf("%s: the answer names cycle %d, want %d", q.name, route.Cycle, want)
				}
				answers[onAir]++
			}
		}
	})
	if answers[0] == 0 || answers[1] == 0 {
		t.Errorf("answers by cycle: %v, want some from each", answers)
	}
}

func TestDamagedPacketsAreRejected(t *testing.T) {
	roadtest.Seeds(t, 10, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 150)
		w := roadtest.Prepare(t, g).Weights()
		cycle := build(t, w, air.Options{Method: bothMethods[rng.IntN(2)], Regions: 8})
		damage := func(_ air.Topic, packet []byte) []byte {
			switch rng.IntN(10) {
			case 0:
				packet[rng.IntN(len(packet))] ^= 1 << rng.IntN(8)
			case 1:
				packet = packet[:rng.IntN(len(packet))]
			}
			return packet
		}
		for range 20 {
			q := randomTrip(t, rng, g)
			route, err := q.ask(t.Context(), air.Client{Channel: &tape{cycle: cycle, meddle: damage}})
			q.check(t, w, route, err)
		}
	})
}

func TestNonsenseWithATrueChecksumNeverPanics(t *testing.T) {
	refused := 0
	roadtest.Seeds(t, 10, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 60)
		cycle := build(t, roadtest.Prepare(t, g).Weights(), air.Options{Method: bothMethods[rng.IntN(2)], Regions: 4})
		garble := func(_ air.Topic, packet []byte) []byte {
			if rng.IntN(8) == 0 {
				packet[1+rng.IntN(len(packet)-1)] ^= 1 << rng.IntN(8)
			}
			return resealed(packet)
		}
		for i := range 100 {
			_, err := randomTrip(t, rng, g).ask(t.Context(), air.Client{Channel: &tape{cycle: cycle, meddle: garble}, MemoryBound: i%2 == 0})
			if err != nil && strings.Contains(err.Error(), "malformed") {
				refused++
			}
		}
	})
	if refused == 0 {
		t.Error("no broadcast was found malformed")
	}
}

func TestAnotherVersionIsRefusedByName(t *testing.T) {
	cycle := build(t, roadtest.Prepare(t, roadtest.Grid(t, 3, 3)).Weights(), air.Options{})
	channel := &tape{cycle: cycle, meddle: func(_ air.Topic, packet []byte) []byte {
		packet[0] = 2
		return resealed(packet)
	}}
	if _, err := (air.Client{Channel: channel}).Route(t.Context(), roadtest.At(0, 0), roadtest.At(100, 0)); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("got %v", err)
	}
}

func TestASlowChannelStillAnswersWithinAFewCycles(t *testing.T) {
	g := roadtest.Grid(t, 60, 60)
	w := roadtest.Prepare(t, g).Weights()
	cycle := build(t, w, air.Options{Regions: 32})
	q := nodeTrip(t, g, "0_0", "59_59")
	for lag, most := range map[int]int{3: 3, cycle.Len() / 25: 4, cycle.Len() / 5: 5} {
		for start := 0; start < cycle.Len(); start += cycle.Len() / 7 {
			channel := &tape{cycle: cycle, position: start, lag: lag}
			route, err := q.ask(t.Context(), air.Client{Channel: channel})
			q.check(t, w, route, err)
			if waited := channel.position - start; waited > most*cycle.Len() {
				t.Errorf("with a lag of %d packets it waited for %d, and the cycle has %d", lag, waited, cycle.Len())
			}
		}
	}
}

func TestALostCellCostsARegionAndNotACycle(t *testing.T) {
	g := roadtest.Grid(t, 40, 40)
	w := roadtest.Prepare(t, g).Weights()
	cycle := build(t, w, air.Options{Regions: 16})
	channel := &tape{cycle: cycle, meddle: func(topic air.Topic, packet []byte) []byte {
		if topic.Kind == air.Index {
			return packet[:0]
		}
		return packet
	}}
	q := nodeTrip(t, g, "0_0", "39_39")
	route, err := q.ask(t.Context(), air.Client{Channel: channel})
	q.check(t, w, route, err)
	if channel.position > cycle.Len() {
		t.Errorf("with every index damaged it waited for %d packets, and the cycle has %d", channel.position, cycle.Len())
	}
}

func TestAPrivateClientHearsTheSameWhereverItGoes(t *testing.T) {
	g := roadtest.Grid(t, 20, 20)
	w := roadtest.Prepare(t, g).Weights()
	for _, method := range bothMethods {
		cycle := build(t, w, air.Options{Method: method, Regions: 16})
		var first []air.Topic
		for _, q := range []trip{
			nodeTrip(t, g, "0_0", "1_1"), nodeTrip(t, g, "19_3", "2_18"), pointTrip(g, roadtest.At(0, 0), roadtest.At(9000, 0)),
		} {
			channel := &tape{cycle: cycle}
			route, err := q.ask(t.Context(), air.Client{Channel: channel, Private: true})
			q.check(t, w, route, err)
			if first == nil {
				first = channel.heard
			}
			if !slices.Equal(channel.heard, first) {
				t.Errorf("%s: %s heard other packets than the first journey", method, q.name)
			}
		}
	}
}
