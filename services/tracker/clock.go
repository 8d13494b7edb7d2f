package tracker

import "time"

const (
	// leastOffset is the least that counts as a wrong clock. Less may be the delay of a fix on its way.
	leastOffset = 10 * time.Second
	// mostOffset keeps differences of offsets within a Duration.
	mostOffset = 100 * 365 * 24 * time.Hour

	// An offset is steady once steadyRequests in a row have shown it, over steadySpan or more.
	steadyRequests = 3
	steadySpan     = 2 * time.Second
	// Their leads may differ by a second, as dates are often whole seconds, and by a
	// jitterShare of the time that they span, up to mostJitter.
	jitterShare = 5
	mostJitter  = 15 * time.Second
)

// deviceClock finds by how much a device's clock is wrong, from the lead of each request: how far its
// newest date is ahead of the server's clock. A wrong clock keeps the same lead. A backlog's grows as it
// catches up, a repeated fix has no new date, and a stray date agrees with no other.
type deviceClock struct {
	offset time.Duration // what is taken off the device's dates
	// pending is the newest date of the request in hand, and previous that of the one before.
	pending, previous time.Time
	run               leadRun
}

// leadRun is the latest requests whose leads agree.
type leadRun struct {
	requests    int
	since       time.Time // by the server's clock
	least, most time.Duration
}

// note takes a date of the request in hand.
func (c *deviceClock) note(date time.Time) {
	if date.After(c.pending) {
		c.pending = date
	}
}

// settle judges the request in hand, and reports whether the clock has turned out to be set otherwise than was thought.
func (c *deviceClock) settle(now time.Time) (reset bool) {
	date := c.pending
	c.pending = time.Time{}
	if date.IsZero() || date.Equal(c.previous) {
		return false
	}
	lead := date.Sub(now)
	if lead.Abs() > mostOffset {
		return false
	}
	wentBack := date.Before(c.previous)
	c.previous = date
	if wentBack || !c.run.extend(lead, now) {
		c.run = leadRun{requests: 1, since: now, least: lead, most: lead}
	}

	switch {
	case c.offset != 0 && lead.Abs() <= leastOffset && (c.offset < 0 || wentBack): // put right: no backlog looks like this
		c.offset = 0
		return true
	case c.run.steady(now) && (c.run.most-c.offset).Abs() > leastOffset:
		c.offset = significant(c.run.most) // the request that was least delayed
		return true
	case c.offset != 0 && lead > c.offset && lead-c.offset <= leastOffset: // less delayed yet, or the clock drifts
		c.offset = lead
	}
	return false
}

func significant(offset time.Duration) time.Duration {
	if offset.Abs() <= leastOffset {
		return 0
	}
	return offset
}

// correct returns a device's date by the server's clock. The zero time stays as it is.
func (c *deviceClock) correct(date time.Time) time.Time {
	if c.offset == 0 || date.IsZero() {
		return date
	}
	return date.Add(-c.offset)
}

// extend adds a request, and reports whether the leads still agree.
func (r *leadRun) extend(lead time.Duration, now time.Time) bool {
	r.requests++
	r.least, r.most = min(r.least, lead), max(r.most, lead)
	return r.requests > 1 && r.most-r.least < min(time.Second+now.Sub(r.since)/jitterShare, mostJitter)
}

// steady reports whether the run shows an offset. It takes time to tell one from a backlog, but no backlog comes from the future.
func (r *leadRun) steady(now time.Time) bool {
	return r.requests >= steadyRequests && (r.least > clockSkew || now.Sub(r.since) >= steadySpan)
}
