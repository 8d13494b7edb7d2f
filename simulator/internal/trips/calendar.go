package trips

import (
	"maps"
	"slices"
	"time"
)

// A day is a date on the file's own clock, in days since 1970.
type day int64

const secondsPerDay = 24 * 60 * 60

// midnightOfNoDate is where times of day that have no date count from.
var midnightOfNoDate = time.Date(0, time.January, 1, 0, 0, 0, 0, time.UTC)

func dayOf(at time.Time) day {
	return day(clockReading(at).Truncate(24*time.Hour).Unix() / secondsPerDay)
}

// onDay gives a date to a time of day.
func onDay(d day, clock time.Time) time.Time {
	return clock.AddDate(1970, 0, int(d))
}

func (d day) String() string {
	return onDay(d, midnightOfNoDate).Format(time.DateOnly)
}

// A calendar counts trips by day.
type calendar map[day]int

// mainSpan returns the days that hold the most trips with no gap of about a year.
// Meters with a wrong clock put a few trips far outside them.
func (c calendar) mainSpan() (first, last day) {
	const gap = 360
	var start, previous day
	count, most := 0, 0
	for _, d := range slices.Sorted(maps.Keys(c)) {
		if count == 0 || d-previous >= gap {
			start, count = d, 0
		}
		count += c[d]
		if count > most {
			first, last, most = start, d, count
		}
		previous = d
	}
	return first, last
}

// firstDay returns the day on which the trips begin in earnest. A month's file
// also has a few from the days before it.
func (c calendar) firstDay() day {
	const share = 20 // of the busiest day's trips
	first, last := c.mainSpan()
	busiest := 0
	for d := first; d <= last; d++ {
		busiest = max(busiest, c[d])
	}
	for c[first]*share < busiest {
		first++
	}
	return first
}
