package signature

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/tally"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

var _ nearby.Finder = (*Index)(nil)

// Nearest returns the objects that a query asks for, nearest first, with their
// times: the paper's kNN of type 1.
func (x *Index) Nearest(from roadindex.Place, q nearby.Query) []nearby.Hit {
	p := x.probe(from)
	defer p.release()
	return x.rank([]*probe{p}, nearby.Max, q).Hits()
}

// Ranked returns the objects of Nearest in order, without times: type 2.
func (x *Index) Ranked(from roadindex.Place, q nearby.Query) []nearby.ID {
	p := x.probe(from)
	defer p.release()
	slots := p.members(q)
	p.sort(slots)
	return x.idsOf(slots)
}

// Members returns the objects of Nearest by rising ID: type 3, and without a K the
// paper's range query.
func (x *Index) Members(from roadindex.Place, q nearby.Query) []nearby.ID {
	p := x.probe(from)
	defer p.release()
	slots := p.members(q)
	slices.Sort(slots)
	return x.idsOf(slots)
}

// Meet returns the objects at which people best meet, the best first.
func (x *Index) Meet(people []roadindex.Place, objective nearby.Objective, q nearby.Query) []nearby.Meeting {
	if len(people) == 0 {
		return nil
	}
	crowd, times := make([]*probe, len(people)), make([]roadindex.Millis, len(people))
	for person, from := range people {
		crowd[person] = x.probe(from)
		defer crowd[person].release()
	}
	return x.rank(crowd, objective, q).Meetings(func(id nearby.ID) []roadindex.Millis {
		slot, _ := x.slot(id)
		for person, p := range crowd {
			times[person] = p.ranges[slot].Low
		}
		return times
	})
}

func (x *Index) idsOf(slots []int) []nearby.ID {
	ids := make([]nearby.ID, len(slots))
	for i, slot := range slots {
		ids[i] = x.ids[slot]
	}
	return ids
}

// candidate is an object that the categories do not rule out.
type candidate struct {
	slot  int
	least tally.Cost
}

// candidates returns what may be in the answer.
func (x *Index) candidates(crowd []*probe, objective nearby.Objective, q nearby.Query) []candidate {
	found, limit := make([]candidate, 0, 32), tally.Limit(q)
	var sure tally.Best // by the most that they cost
	sure.Reset(q.K)
	for slot, id := range x.ids {
		var least, most tally.Cost
		var last Range
		for _, p := range crowd {
			r := p.ranges[slot]
			least, most = least.Plus(objective, r.Low), most.Plus(objective, r.High)
			last = Range{max(last.Low, r.Low), max(last.High, r.High)}
		}
		if least > sure.Bound() || last.Low > limit || len(q.Where) > 0 && !q.Where.Match(x.set.Object(id).Attributes) {
			continue
		}
		found = append(found, candidate{slot, least})
		if last.High <= limit && q.K > 0 {
			sure.Offer(id, most)
		}
	}
	return slices.DeleteFunc(found, func(c candidate) bool { return c.least > sure.Bound() })
}

// rank retrieves the times to each candidate, for as long as it can still be among the best.
func (x *Index) rank(crowd []*probe, objective nearby.Objective, q nearby.Query) *tally.Best {
	best, limit := new(tally.Best), tally.Cost(tally.Limit(q))
	best.Reset(q.K)
	candidates := x.candidates(crowd, objective, q)
	if len(crowd) == 1 {
		crowd[0].race(candidates, q)
		for i, c := range candidates {
			candidates[i].least = tally.Cost(crowd[0].ranges[c.slot].Low)
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.least, b.least) })
candidates:
	for _, c := range candidates {
		cost := c.least
		if cost > best.Bound() {
			break
		}
		for _, p := range crowd {
			var others tally.Cost
			if objective == nearby.Sum {
				others = cost - tally.Cost(p.ranges[c.slot].Low)
			}
			allowed := roadindex.Millis(min(limit, best.Bound()-others))
			time := p.time(c.slot, allowed)
			if time > allowed {
				continue candidates
			}
			cost = max(cost, others+tally.Cost(time))
		}
		best.Offer(x.ids[c.slot], cost)
	}
	return best
}

// members returns the slots of the answer in no order. It sorts only those that the
// ranges leave in doubt.
func (p *probe) members(q nearby.Query) []int {
	allowed := Range{0, tally.Limit(q)}
	var within []int
	for _, c := range p.candidates([]*probe{p}, nearby.Max, q) {
		if p.estimate(c.slot, allowed).High <= allowed.High {
			within = append(within, c.slot)
		}
	}
	if q.K <= 0 || len(within) <= q.K {
		return within
	}
	slices.SortFunc(within, func(a, b int) int { return cmp.Compare(p.ranges[a].Low, p.ranges[b].Low) })
	firstLeftOut, sure := p.ranges[within[q.K]].Low, 0
	for i, slot := range within[:q.K] {
		if p.ranges[slot].High < firstLeftOut {
			within[sure], within[i] = slot, within[sure]
			sure++
		}
	}
	var doubtful []candidate
	for _, slot := range within[sure:] {
		doubtful = append(doubtful, candidate{slot: slot})
	}
	if sure < q.K {
		p.race(doubtful, nearby.Query{K: q.K - sure, Within: q.Within})
		p.sort(slices.DeleteFunc(within[sure:], func(slot int) bool { return tally.Cost(p.ranges[slot].Low) > p.arrivals.Bound() }))
	}
	return within[:q.K]
}
