package roam

// basic explores the whole ball of the limit around the start, and then checks back
// from the end by the positive condition rule (section 4.1).
func (j *journey) basic() bool {
	out, back := j.start(forward), j.start(backward)
	for n, time, ok := out.Next(); ok && time <= j.limit; n, time, ok = out.Next() {
		j.offerDirect(j.through(n))
		j.relax(forward, n, time)
	}
	for n, time, ok := back.Next(); ok && time <= j.limit; n, time, ok = back.Next() {
		if j.through(n) <= j.limit && j.Area.holdsNode(n) {
			j.join(n)
			return true
		}
		j.relax(backward, n, time)
	}
	return false
}
