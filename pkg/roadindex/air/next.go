package air

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/air/internal/survey"
)

// A local index of NextRegion has a cell of three bits for each pair of regions: how many
// regions on the next one lies that their journeys need. From farAhead on, a cell says
// only that it is no nearer than some distance.
const (
	cellBits       = 3
	cellsPerPacket = 8 * payloadBytes / cellBits
	farAhead       = 4
	furthest       = 1<<cellBits - 1
)

// distance returns how many regions a cell says to sleep through. The needed ones lie
// close together in the cycle, so most gaps between them are very short or very long.
func distance(cell, regions int) int {
	if cell <= farAhead {
		return cell
	}
	return max(farAhead, (cell-farAhead)*regions/4)
}

// nextCell returns the packet that has a cell, and its lowest bit in that payload.
func nextCell(regions, from, to int) (part, bit int) {
	cell := from*regions + to
	return cell / cellsPerPacket, cell % cellsPerPacket * cellBits
}

func putCell(payload []byte, bit, value int) {
	for i := range cellBits {
		payload[(bit+i)/8] |= byte(value >> i & 1 << ((bit + i) % 8))
	}
}

func getCell(payload []byte, bit int) (value int) {
	for i := range cellBits {
		value |= int(payload[(bit+i)/8]>>((bit+i)%8)&1) << i
	}
	return value
}

// nextIndex returns the local index that is sent before a region.
func nextIndex(between [][]survey.Passage, region int) []byte {
	n := len(between)
	last, _ := nextCell(n, n-1, n-1)
	index := make([]byte, (last+1)*payloadBytes)
	for from, row := range between {
		for to, p := range row {
			ahead, cell := 0, furthest
			for r := region; r != from && r != to && !p.Via.Has(r); r = (r + 1) % n {
				ahead++
			}
			for distance(cell, n) > ahead {
				cell--
			}
			part, bit := nextCell(n, from, to)
			putCell(index[part*payloadBytes:], bit, cell)
		}
	}
	return index
}

// chain is the guide of NextRegion. It goes once round the cycle, from each index to the
// region that it names, and on to the index after that.
type chain struct {
	at     int // the region that is on the air, as far as it knows
	heard  map[Topic][]byte
	lost   []int // the regions whose index was lost
	rounds int   // that have begun
}

func (c *chain) hear(t Topic, payload []byte) {
	switch {
	case t == beacon:
		c.rounds++
	case t.Kind == Index && payload == nil:
		c.at, c.lost = t.Region, append(c.lost, t.Region)
	case t.Kind == Index:
		c.at, c.heard[t] = t.Region, slices.Clone(payload)
	}
}

func (c *chain) decide(j journey, verdicts []verdict, topics []Topic) []Topic {
	n := len(verdicts)
	rule := func(region int, v verdict) {
		if verdicts[region%n] == undecided {
			verdicts[region%n] = v
		}
	}
	for _, region := range c.lost {
		rule(region, needed) // which is quicker than waiting a cycle for its index
	}
	c.lost = c.lost[:0]
	// It waits for the next index, and for one more in case that goes by unnoticed. If the
	// chain is not done after a whole round, the channel tunes too slowly to follow it.
	toAwait := 2
	if c.rounds >= 2 {
		toAwait = n
	}
	for i := 0; i < n && toAwait > 0; i++ {
		region := (c.at + i) % n
		if verdicts[region] != undecided {
			continue
		}
		cell, missing := c.read(j, n, region)
		if len(missing) > 0 {
			topics, toAwait = append(topics, missing...), toAwait-1
			continue
		}
		for k := range distance(cell, n) {
			rule(region+k, needless)
		}
		if cell < farAhead {
			rule(region+cell, needed)
		}
	}
	return topics
}

// read returns the least of a journey's cells in the index before a region, or the packets that this takes.
func (c *chain) read(j journey, regions, region int) (cell int, missing []Topic) {
	cell = furthest
	for _, from := range j.from {
		for _, to := range j.to {
			part, bit := nextCell(regions, from, to)
			if t := (Topic{Index, region, part}); c.heard[t] == nil {
				missing = appendOnce(missing, t)
			} else {
				cell = min(cell, getCell(c.heard[t], bit))
			}
		}
	}
	return cell, missing
}
