package table

import (
	"errors"
	"fmt"
	"time"
)

// A dateOrder says how to read 03/04/2013.
type dateOrder uint8

const (
	anyOrder dateOrder = iota
	dayFirst
	monthFirst
)

// Time returns a cell of the current row as a time; see HasZone and HasDate for
// those that say less than an instant. It tries a broken row too, so that the
// caller can tell when such a row falls.
func (t *Reader) Time(c Column) (time.Time, error) {
	cell := t.cell(c)
	s, ok := parseStamp(cell)
	if !ok {
		if at, ok := t.serialTime(cell); ok {
			return at, nil
		}
		return time.Time{}, t.badCell(c, "a time like 2013-11-18 16:00:00")
	}
	if s.unordered {
		if err := t.settleOrder(c, s); err != nil {
			return time.Time{}, err
		}
	}
	at, ok := s.time(t.spelling.order)
	if !ok {
		if s.shownOrder() != anyOrder {
			return time.Time{}, t.badCell(c, "a date in the order of --date-order "+t.opts.DateOrder)
		}
		return time.Time{}, t.badCell(c, "a date and time that exist")
	}
	return at, nil
}

// ParseTime reads a time that stands alone, such as the value of a flag.
func ParseTime(text string, opts Options) (time.Time, error) {
	order, err := opts.dateOrder()
	if err != nil {
		return time.Time{}, err
	}
	s, ok := parseStamp(trim([]byte(text)))
	if order == anyOrder {
		order = s.shownOrder()
	}
	if ok && order == anyOrder && s.needsOrder() && !s.dotted {
		return time.Time{}, fmt.Errorf("%s %w; pass --date-order dmy or --date-order mdy", quote(text), ErrAmbiguous)
	}
	if at, exists := s.time(order); ok && exists {
		return at, nil
	}
	return time.Time{}, errors.New(quote(text) + " is not a time like 2013-11-18 16:00:00")
}

// HasZone tells whether a time was written with a zone or an offset, or as Unix
// time. Any other is a reading of some local clock, and is given in time.UTC.
func HasZone(t time.Time) bool { return t.Location() != time.UTC }

// HasDate tells a whole time from a time of day, which falls in the year 0.
func HasDate(t time.Time) bool { return t.Year() > 0 }

// settleOrder learns the order of day and month, if s needs or shows it.
func (t *Reader) settleOrder(c Column, s stamp) error {
	known, shown := &t.spelling, s.shownOrder()
	switch {
	case known.order == anyOrder && shown != anyOrder:
		known.order, known.orderRow = shown, t.row
	case known.order == anyOrder && s.needsOrder():
		t.lookAhead(func(cell []byte, row int) bool {
			if other, ok := parseStamp(cell); ok {
				known.order, known.orderRow = other.shownOrder(), row
			}
			return known.order != anyOrder
		})
		if known.order == anyOrder && s.dotted {
			known.order, known.orderRow = dayFirst, t.row // nobody writes dots with the month first
		}
		if known.order == anyOrder {
			return t.ambiguous(c, ", and no other row settles it; pass --date-order dmy or --date-order mdy")
		}
	case shown != anyOrder && shown != known.order && known.orderRow > 0:
		return t.ambiguous(c, fmt.Sprintf(": row %d has day and month the other way round; pass --date-order dmy or --date-order mdy", known.orderRow))
	}
	return nil
}

// serialTime reads the day number that a spreadsheet writes for a time whose cell
// has lost its format. Some row must have the long fraction of such a number, so
// that counts of seconds do not pass for days.
func (t *Reader) serialTime(cell []byte) (time.Time, bool) {
	days, ok := serialDays(cell)
	if ok && !t.spelling.serialsSought {
		t.spelling.serialsSought = true
		t.lookAhead(func(cell []byte, _ int) bool {
			_, ok := serialDays(cell)
			t.spelling.serials = ok && len(cell) >= len("41596.6667")
			return t.spelling.serials
		})
	}
	if !ok || !t.spelling.serials {
		return time.Time{}, false
	}
	dayZero := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	return dayZero.Add(time.Duration(days * float64(24*time.Hour))).Round(time.Second), true
}

func serialDays(cell []byte) (float64, bool) {
	const year1990, year2060 = 32874, 58441
	mark, _ := decimalMark(cell)
	days, ok := parseFloat(cell, mark)
	return days, ok && days >= year1990 && days < year2060
}
