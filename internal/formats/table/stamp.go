package table

import (
	"bytes"
	"strconv"
	"time"
)

// A stamp is a time as it was written, before the calendar has checked it.
type stamp struct {
	year, month, day           int
	hour, minute, second, nano int
	zone                       *time.Location // nil if none was written

	unordered bool // month and day are the first two numbers, in an order not yet known
	dotted    bool // as in 03.04.2013
}

// time returns false if there is no such time. Without an order, the day is first.
func (s stamp) time(order dateOrder) (time.Time, bool) {
	if s.unordered && order != monthFirst {
		s.month, s.day = s.day, s.month
	}
	if s.zone == nil {
		s.zone = time.UTC
	}
	endOfDay := s.hour == 24 && s.minute == 0 && s.second == 0
	if s.month < 1 || s.month > 12 || s.day < 1 || s.hour > 23 && !endOfDay || s.minute > 59 || s.second > 60 {
		return time.Time{}, false
	}
	month := time.Month(s.month)
	if s.day > 28 && s.day > time.Date(s.year, month+1, 0, 0, 0, 0, 0, time.UTC).Day() {
		return time.Time{}, false
	}
	return time.Date(s.year, month, s.day, s.hour, s.minute, s.second, s.nano, s.zone), true
}

// shownOrder returns the only order in which s is a date, or anyOrder.
func (s stamp) shownOrder() dateOrder {
	var order dateOrder
	switch {
	case s.unordered && s.month > 12:
		order = dayFirst
	case s.unordered && s.day > 12:
		order = monthFirst
	default:
		return anyOrder
	}
	if _, ok := s.time(order); !ok {
		return anyOrder
	}
	return order
}

// needsOrder tells whether s is two different times in the two orders.
func (s stamp) needsOrder() bool {
	return s.unordered && s.month != s.day && min(s.month, s.day) >= 1 && max(s.month, s.day) <= 12
}

func parseStamp(text []byte) (stamp, bool) {
	if s, ok := parseISO(text); ok {
		return s, true
	}
	if s, ok := parseUnix(text); ok {
		return s, true
	}
	return parseSpelled(text)
}

// parseISO is the short cut for the spelling of most large files.
func parseISO(text []byte) (stamp, bool) {
	if len(text) != len(time.DateTime) || text[4] != '-' || text[7] != '-' || text[10] != ' ' && text[10] != 'T' || text[13] != ':' || text[16] != ':' {
		return stamp{}, false
	}
	s := stamp{
		year: digits(text[:4]), month: digits(text[5:7]), day: digits(text[8:10]),
		hour: digits(text[11:13]), minute: digits(text[14:16]), second: digits(text[17:]),
	}
	return s, s.year > 0 && s.month|s.day|s.hour|s.minute|s.second >= 0
}

// parseUnix reads the seconds since 1970 or their thousandths, millionths or
// billionths, which it tells apart by size: the time must fall in 1973 to 2100.
func parseUnix(text []byte) (stamp, bool) {
	whole, fraction := text, []byte(nil)
	if at := bytes.IndexAny(text, ".,"); at >= 0 {
		whole, fraction = text[:at], text[at+1:]
	}
	if len(whole) < 9 || digits(whole[:9]) < 0 || len(fraction) > 0 && digits(fraction[:min(9, len(fraction))]) < 0 {
		return stamp{}, false
	}
	if len(whole) == len("201311181600") && string(whole[:2]) == "20" {
		return stamp{}, false // a date with no marks is likelier than milliseconds in 1976
	}
	n, err := strconv.ParseInt(string(whole), 10, 64)
	if err != nil {
		return stamp{}, false
	}
	const year1973, year2100 = 1e8, 4102444800
	for perSecond := int64(1); perSecond <= 1e9; perSecond *= 1000 {
		if seconds := n / perSecond; seconds >= year1973 && seconds < year2100 {
			at := time.Unix(seconds, (n%perSecond*1e9+int64(nanos(fraction)))/perSecond).UTC()
			year, month, day := at.Date()
			hour, minute, second := at.Clock()
			return stamp{year: year, month: int(month), day: day, hour: hour, minute: minute, second: second, nano: at.Nanosecond(), zone: time.FixedZone("", 0)}, true
		}
	}
	return stamp{}, false
}

// digits returns the value of a few digits, or -1.
func digits(text []byte) int {
	n := 0
	for _, b := range text {
		if !isDigit(b) {
			return -1
		}
		n = n*10 + int(b-'0')
	}
	return n
}

// nanos returns the digits of a fraction of a second as nanoseconds.
func nanos(fraction []byte) int {
	fraction = fraction[:min(9, len(fraction))]
	n := digits(fraction)
	for range 9 - len(fraction) {
		n *= 10
	}
	return n
}
