package plan

// Refusal returns the constraint that keeps a request out of a plan for which Best has found no insertion: the one
// that fails for the insertion that gets furthest through the checks. It tries every one, and so is not for a search.
func (p *Plan) Refusal(r *Request) Constraint {
	firsts, lasts := r.Pickups, r.Dropoffs
	if r.area != nil {
		firsts, lasts = []*Waypoint{nil}, r.area.appendSites(nil)
	}
	var furthest Insertion
	most := -1
	for _, first := range firsts {
		for _, last := range lasts {
			for firstGap := p.start.Fixed; firstGap <= p.stops; firstGap++ {
				for lastGap := firstGap; lastGap <= p.stops; lastGap++ {
					in := p.insertion(first, firstGap, last, lastGap)
					if passed := p.passed(r.Job, &in); passed > most {
						furthest, most = in, passed
					}
				}
			}
		}
	}
	if most < len(checks) && checks[most].constraint != OtherPromise {
		return checks[most].constraint
	}
	return p.firstMissed(furthest)
}

// insertion times the stops of a request in two gaps, whatever that breaks.
func (p *Plan) insertion(first *Waypoint, firstGap int, last *Waypoint, lastGap int) Insertion {
	in := Insertion{First: first, Last: last, firstGap: firstGap, lastGap: lastGap}
	clock, _ := p.departure(lastGap)
	from := p.origin(lastGap)
	if first != nil {
		clock, in.peak = p.departure(firstGap)
		in.first.to = p.drive(firstGap, first)
		in.firstAt = max(clock.After(in.first.to), first.Earliest)
		clock, from = in.firstAt.After(first.Dwell), &first.from
		for i := firstGap; i < lastGap; i++ {
			v := &p.visits[i]
			leg := from.TimeTo(&v.to)
			if i == firstGap {
				in.first.from = leg
			}
			clock, from, in.peak = max(clock.After(leg), v.Earliest).After(v.Dwell), &v.from, in.peak.peak(v.load)
		}
	}
	in.last.to = from.TimeTo(&last.to)
	in.lastAt = max(clock.After(in.last.to), last.Earliest)
	if lastGap < len(p.visits) {
		in.last.from = last.from.TimeTo(&p.visits[lastGap].to)
	}
	return in
}

// firstMissed returns the constraint of the first stop that an insertion makes late.
func (p *Plan) firstMissed(in Insertion) Constraint {
	var longer Plan
	longer.CopyFrom(p)
	longer.Insert(in)
	for _, v := range longer.visits {
		if v.at <= longer.deadline(v.Stop) {
			continue
		}
		switch v.Kind {
		case Pickup, Dropoff, Task:
			return OtherPromise
		case Destination:
			return DetourLimit
		}
	}
	return OtherPromise
}
