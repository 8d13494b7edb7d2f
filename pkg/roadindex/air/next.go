package air

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/air/internal/survey"
)

// A local index of NextRegion has a cell of four bits for each pair of regions: how many
// regions on the next one lies that their journeys need. farAhead says that many or more.
const farAhead = 15

// nextCell returns the packet that has a cell, where in its payload, and where in that byte.
func nextCell(regions, from, to int) (part, at, shift int) {
	cell := from*regions + to
	return cell / 2 / payloadBytes, cell / 2 % payloadBytes, cell % 2 * 4
}

// nextIndex returns the local index that is sent before a region.
func nextIndex(between [][]survey.Passage, region int) []byte {
	n := len(between)
	index := make([]byte, (n*n+1)/2)
	for from, row := range between {
		for to, p := range row {
			ahead := 0
			for r := region; ahead < farAhead && r != from && r != to && !p.Via.Has(r); r = (r + 1) % n {
				ahead++
			}
			part, at, shift := nextCell(n, from, to)
			index[part*payloadBytes+at] |= byte(ahead << shift)
		}
	}
	return index
}

// chain is the guide of NextRegion. It goes once round the cycle, from each index to the
// region that it names, and on to the index after that.
type chain struct {
	at     int // the index to read next
	heard  map[Topic][]byte
	lost   []int // the regions whose index was lost
	rounds int   // that have begun
}

func (c *chain) hear(t Topic, payload []byte) {
	switch {
	case t == beacon:
		c.rounds++
	case t.Kind == Index && payload == nil:
		c.lost = append(c.lost, t.Region)
	case t.Kind == Index:
		c.heard[t] = slices.Clone(payload)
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
	// After a whole round, the channel tunes too slowly to follow the chain: listen to all that is left of it.
	waiting, oneByOne := false, c.rounds < 2
	for i, start := 0, c.at; i < n; i++ {
		region := (start + i) % n
		if verdicts[region] != undecided || waiting && oneByOne {
			continue
		}
		ahead, missing := c.read(j, n, region)
		if len(missing) == 0 {
			for k := range ahead {
				rule(region+k, needless)
			}
			if ahead < farAhead {
				rule(region+ahead, needed)
			}
			continue
		}
		if topics = append(topics, missing...); !waiting {
			c.at, waiting = region, true
		}
	}
	return topics
}

// read returns how far ahead of a region its index puts the next one needed, or the packets that this takes.
func (c *chain) read(j journey, regions, region int) (ahead int, missing []Topic) {
	ahead = farAhead
	for _, from := range j.from {
		for _, to := range j.to {
			part, at, shift := nextCell(regions, from, to)
			if t := (Topic{Index, region, part}); c.heard[t] == nil {
				missing = appendOnce(missing, t)
			} else {
				ahead = min(ahead, int(c.heard[t][at]>>shift&farAhead))
			}
		}
	}
	return ahead, missing
}
