package traffic

import "time"

// hour is the time during which a zone's clocks show one hour. The hour that they show twice
// when they are put back is two of these, and one that a change cuts short is shorter.
type hour struct {
	start, end time.Time // start is in the zone
}

func hourOf(t time.Time, zone *time.Location) hour {
	t = t.In(zone)
	_, minute, second := t.Clock()
	start := t.Add(-time.Duration(minute*60+second)*time.Second - time.Duration(t.Nanosecond()))
	h := hour{start, start.Add(time.Hour)}
	lastChange, nextChange := t.ZoneBounds()
	if lastChange.After(h.start) && !lastChange.After(t) {
		h.start = lastChange
	}
	if nextChange.Before(h.end) && nextChange.After(t) {
		h.end = nextChange
	}
	return h
}

func (h hour) holds(t time.Time) bool { return !t.Before(h.start) && t.Before(h.end) }
