package table

import (
	"bytes"
	"strings"
	"time"
	"unicode/utf8"
)

// zoneHours holds the offsets of the zone names that have one usual meaning.
var zoneHours = map[string]int{
	"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3,
	"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}

var (
	monthNames = strings.Fields("january february march april may june july august september october november december")
	dayNames   = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
)

// A timeParser reads a time from left to right. The parts of the date are put in
// order at the end; the clock is known by its colon, wherever it stands.
type timeParser struct {
	stamp
	text      []byte
	numbers   [3][]byte // of the date
	count     int       // of numbers
	hasClock  bool
	hasOffset bool
}

// parseSpelled reads the many ways to write a date and a time of day, such as
// 2013-11-18T16:00:00.5-05:00, 11/18/13 4:00 PM and Mon, 18 Nov 2013 16:00 GMT.
func parseSpelled(text []byte) (stamp, bool) {
	p := timeParser{text: text}
	for len(p.text) > 0 {
		ok := true
		switch b := p.text[0]; {
		case isDigit(b):
			ok = p.number()
		case isLetter(b):
			ok = p.word()
		case (b == '+' || b == '-') && p.hasClock && !p.hasOffset && p.count > 0:
			ok = p.offset()
		case (b == '(' || b == '[') && p.hasOffset:
			p.text = nil // the zone's name
		case strings.IndexByte(" \t,-/.:_'", b) >= 0:
			p.dotted = p.dotted || b == '.' && p.count == 1
			p.text = p.text[1:]
		default:
			r, size := utf8.DecodeRune(p.text)
			ok = strings.ContainsRune("\u00a0\u202f年月日", r) || b == 0xa0
			p.text = p.text[size:]
		}
		if !ok {
			return stamp{}, false
		}
	}
	ok := p.orderDate()
	return p.stamp, ok
}

func (p *timeParser) number() bool {
	run := p.take(isDigit)
	dateDone := p.count == 3 || p.count == 2 && p.month != 0
	yearBeforeClock := len(run) == 4 && !dateDone // as in 18NOV2013:16:00:00
	switch {
	case !p.hasClock && !yearBeforeClock && p.followedBy(":"):
		return p.clock(run, ":")
	case !p.hasClock && len(run) <= 2 && (dateDone || p.beforeAMOrPM()):
		return p.clock(run, ".h")
	case !p.hasClock && dateDone:
		return p.packedClock(run)
	case p.count == 0 && p.month == 0 && (len(run) == 8 || len(run) == 12 || len(run) == 14):
		p.numbers, p.count = [3][]byte{run[:4], run[4:6], run[6:8]}, 3
		return (run[0] == '1' || run[0] == '2') && (len(run) == 8 || p.packedClock(run[8:]))
	case dateDone || len(run) > 4:
		return false
	}
	p.numbers[p.count] = run
	p.count++
	return true
}

// clock reads what follows the hour, with any of marks between its parts.
func (p *timeParser) clock(hour []byte, marks string) bool {
	p.hasClock = true
	if len(hour) > 2 {
		return false
	}
	p.hour = digits(hour)
	var parts [2]int
	for i := range parts {
		if !p.followedBy(marks) {
			p.minute = parts[0]
			return i > 0 || len(p.text) > 0 // an hour alone needs AM or PM
		}
		p.text = p.text[1:]
		run := p.take(isDigit)
		if len(run) > 2 {
			return false
		}
		parts[i] = digits(run)
	}
	p.minute, p.second = parts[0], parts[1]
	p.fraction()
	return true
}

func (p *timeParser) packedClock(run []byte) bool {
	if len(run) != 4 && len(run) != 6 {
		return false
	}
	p.hasClock, p.hour, p.minute, p.second = true, digits(run[:2]), digits(run[2:4]), digits(run[4:])
	p.fraction()
	return true
}

func (p *timeParser) fraction() {
	if p.followedBy(".,:") {
		p.text = p.text[1:]
		p.nano = nanos(p.take(isDigit))
	}
}

func (p *timeParser) offset() bool {
	sign := 1
	if p.text[0] == '-' {
		sign = -1
	}
	p.text = p.text[1:]
	hours, minutes := p.take(isDigit), []byte(nil)
	if len(hours) == 4 {
		hours, minutes = hours[:2], hours[2:]
	} else if p.followedBy(":") {
		p.text = p.text[1:]
		minutes = p.take(isDigit)
	}
	if len(hours) == 0 || len(hours) > 2 || len(minutes) > 2 || digits(hours) > 14 || digits(minutes) > 59 {
		return false
	}
	p.zone, p.hasOffset = time.FixedZone("", sign*(digits(hours)*3600+digits(minutes)*60)), true
	return true
}

func (p *timeParser) word() bool {
	var lower [len("september")]byte
	run := p.take(isLetter)
	if len(run) > len(lower) {
		return false
	}
	for i, b := range run {
		lower[i] = b | ' '
	}
	word := string(lower[:len(run)])
	switch word {
	case "t", "at", "of", "st", "nd", "rd", "th", "m", "h", "uhr":
		return true
	case "am", "a", "pm", "p":
		ok := p.hasClock && p.hour <= 12
		p.hour %= 12
		if word[0] == 'p' {
			p.hour += 12
		}
		return ok
	}
	if hours, ok := zoneHours[word]; ok {
		if !p.hasOffset {
			p.zone = time.FixedZone("", hours*3600)
		}
		return true
	}
	if month := abbreviated(word, monthNames); month > 0 && p.month == 0 {
		p.month = month
		return true
	}
	return abbreviated(word, dayNames) > 0
}

// orderDate gives the numbers of the date their meanings.
func (p *timeParser) orderDate() bool {
	a, b, c := p.numbers[0], p.numbers[1], p.numbers[2]
	var year []byte
	switch {
	case p.count == 0 && p.month == 0:
		p.month, p.day = 1, 1
		return p.hasClock
	case p.count == 2 && p.month != 0 && len(a) == 4:
		year, p.day = a, digits(b)
	case p.count == 2 && p.month != 0:
		year, p.day = b, digits(a)
	case p.count == 3 && p.month == 0 && len(a) == 4:
		year, p.month, p.day = a, digits(b), digits(c)
	case p.count == 3 && p.month == 0:
		year, p.month, p.day, p.unordered = c, digits(a), digits(b), true
	}
	p.year = digits(year)
	if len(year) == 2 {
		p.year = 1970 + (p.year+30)%100
	}
	return p.year > 0 && (len(year) == 2 || len(year) == 4)
}

// take consumes the bytes of one kind.
func (p *timeParser) take(is func(byte) bool) []byte {
	n := 0
	for n < len(p.text) && is(p.text[n]) {
		n++
	}
	run := p.text[:n]
	p.text = p.text[n:]
	return run
}

// followedBy tells whether one of marks comes next, and then a digit.
func (p *timeParser) followedBy(marks string) bool {
	return len(p.text) > 1 && bytes.ContainsAny(p.text[:1], marks) && isDigit(p.text[1])
}

func (p *timeParser) beforeAMOrPM() bool {
	word := bytes.TrimLeft(p.text, " ")
	word = word[:min(2, len(word))]
	return bytes.EqualFold(word, []byte("am")) || bytes.EqualFold(word, []byte("pm"))
}

// abbreviated returns which of names, from 1, starts with word, or 0.
func abbreviated(word string, names []string) int {
	for i, name := range names {
		if len(word) >= 3 && strings.HasPrefix(name, word) {
			return i + 1
		}
	}
	return 0
}

func isLetter(b byte) bool { return 'a' <= b|' ' && b|' ' <= 'z' }
