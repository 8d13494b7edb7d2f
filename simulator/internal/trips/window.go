package trips

import (
	"fmt"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
)

// A window is the span [from, to) of the trips to read. A nil end is open.
type window struct {
	from, to *time.Time
}

// findWindow reads --from and --to. It asks for the file's first day only
// to place a time of day.
func findWindow(opts Options, firstDay func() (day, error)) (w window, err error) {
	if w.from, err = parseBound("--from", opts.From, opts.Table); err != nil {
		return w, err
	}
	if w.to, err = parseBound("--to", opts.To, opts.Table); err != nil {
		return w, err
	}
	undated := func(bound *time.Time) bool { return bound != nil && !table.HasDate(*bound) }
	var first day
	if undated(w.from) || w.from == nil && undated(w.to) {
		if first, err = firstDay(); err != nil {
			return w, err
		}
	}
	if undated(w.from) {
		*w.from = onDay(first, *w.from)
	}
	if undated(w.to) {
		if w.from != nil {
			first = dayOf(*w.from)
		}
		*w.to = onDay(first, *w.to)
		if w.from != nil && before(*w.to, *w.from) {
			*w.to = w.to.AddDate(0, 0, 1) // the window spans midnight
		}
	}
	for _, bound := range []*time.Time{w.from, w.to} {
		if bound != nil {
			*bound, _ = table.InZone(*bound, opts.TimeZone)
		}
	}
	if w.from != nil && w.to != nil && !before(*w.from, *w.to) {
		return w, fmt.Errorf("--to (%s) must be later than --from (%s)", opts.To, opts.From)
	}
	return w, nil
}

func parseBound(flag, text string, opts table.Options) (*time.Time, error) {
	if text == "" {
		return nil, nil
	}
	bound, err := table.ParseTime(text, opts)
	if err != nil {
		return nil, fmt.Errorf("%s takes a date and time, or a time of day like 16:00: %w", flag, err)
	}
	return &bound, nil
}

func firstDay(path string, opts Options) (day, error) {
	f, err := openTrips(path, opts)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	if !rereadable(path) {
		return 0, fmt.Errorf("%s: can be read only once, so --from and --to need a date as well as a time", path)
	}
	days := calendar{}
	for f.Next() {
		if at, err := f.requested(); err == nil {
			days[dayOf(at.earlier)]++
		}
	}
	return days.firstDay(), f.Err()
}

func (w window) whole() bool { return w.from == nil && w.to == nil }

func (w window) contains(at time.Time) bool {
	return (w.from == nil || !before(at, *w.from)) && (w.to == nil || before(at, *w.to))
}

func (w window) String() string {
	switch {
	case w.to == nil:
		return "from " + w.from.Format(time.DateTime) + " on"
	case w.from == nil:
		return "before " + w.to.Format(time.DateTime)
	}
	return "from " + w.from.Format(time.DateTime) + " to " + w.to.Format(time.DateTime)
}

// before compares instants if both times have a zone, and else what the clock
// showed: 08:00 means eight o'clock as the file writes it.
func before(a, b time.Time) bool {
	if table.HasZone(a) == table.HasZone(b) {
		return a.Before(b)
	}
	return clockReading(a).Before(clockReading(b))
}

func clockReading(at time.Time) time.Time {
	_, offset := at.Zone()
	return at.UTC().Add(time.Duration(offset) * time.Second)
}
