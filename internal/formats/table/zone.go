package table

import "time"

// InZone gives a dated time in a zone, whose clocks are those that a time with no zone was read
// from. A reading that they show twice, when they are put back, has an earlier and a later
// instant; any other has one. A reading that they skip is that of a clock not yet put forward.
// With a nil zone the time stays as it is.
func InZone(t time.Time, zone *time.Location) (earlier, later time.Time) {
	switch {
	case zone == nil:
		return t, t
	case HasZone(t):
		return t.In(zone), t.In(zone)
	}
	// No zone changes its clocks twice in two days.
	earlier, earlierShown := readBy(t, t.Add(-24*time.Hour).In(zone))
	later, laterShown := readBy(t, t.Add(24*time.Hour).In(zone))
	switch {
	case !laterShown:
		return earlier, earlier
	case !earlierShown:
		return later, later
	}
	return earlier, later
}

// readBy returns the instant of a reading by the offset that a zone has at another time, and
// whether its clocks do show that reading then.
func readBy(reading, other time.Time) (at time.Time, shown bool) {
	_, offset := other.Zone()
	at = reading.Add(-time.Duration(offset) * time.Second).In(other.Location())
	_, actual := at.Zone()
	return at, actual == offset
}
