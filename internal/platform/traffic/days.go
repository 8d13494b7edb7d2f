package traffic

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Days is a set of days of the week, with a bit for each time.Weekday.
type Days uint8

// The usual sets of days.
const (
	Weekend  Days = 1<<time.Saturday | 1<<time.Sunday
	EveryDay Days = 1<<7 - 1
	Weekdays      = EveryDay &^ Weekend
)

// Has reports whether a day is in the set.
func (d Days) Has(day time.Weekday) bool { return d&(1<<day) != 0 }

// String returns the days as a speeds file has them.
func (d Days) String() string {
	switch d {
	case EveryDay:
		return "daily"
	case Weekdays:
		return "mon-fri"
	default:
		var names []string
		for i := range time.Weekday(7) {
			if day := (time.Monday + i) % 7; d.Has(day) {
				names = append(names, strings.ToLower(day.String()[:3]))
			}
		}
		return strings.Join(names, " ")
	}
}

var (
	namedDays = map[string]Days{
		"*": EveryDay, "all": EveryDay, "any": EveryDay, "daily": EveryDay, "everyday": EveryDay, "allday": EveryDay,
		"weekday": Weekdays, "workday": Weekdays, "workingday": Weekdays, "businessday": Weekdays, "weekend": Weekend,
	}
	dayFlags     = regexp.MustCompile(`^[01]{7}$`)
	dayWord      = regexp.MustCompile(`[ _-]+(days?|ends?)\b`)
	dayRange     = regexp.MustCompile(`\s*(?:[-–—]|\.\.|\b(?:to|through|thru)\b)\s*`)
	daySeparator = regexp.MustCompile(`[\s,;|/+&\[\]{}'"]+|\band\b`)
)

// parseDays reads a list of days, ranges of days and names of sets. No text is every day.
func parseDays(text string) (days Days, err error) {
	text = strings.ToLower(text)
	if dayFlags.MatchString(text) && text != "0000000" {
		for i, flag := range text {
			days |= Days(flag-'0') << ((i + 1) % 7)
		}
		return days, nil
	}
	text = dayRange.ReplaceAllString(dayWord.ReplaceAllString(text, "$1"), "-")
	for _, item := range daySeparator.Split(text, -1) {
		if item == "" {
			continue
		}
		more, err := parseDayItem(item)
		if err != nil {
			return 0, err
		}
		days |= more
	}
	if days == 0 {
		return EveryDay, nil
	}
	return days, nil
}

func parseDayItem(item string) (Days, error) {
	if days, ok := namedDays[strings.TrimSuffix(item, "s")]; ok {
		return days, nil
	}
	from, to, isRange := strings.Cut(item, "-")
	if !isRange {
		to = from
	}
	day, err := parseDay(from)
	if err != nil {
		return 0, err
	}
	last, err := parseDay(to)
	if err != nil {
		return 0, err
	}
	days := Days(1 << last)
	for ; day != last; day = (day + 1) % 7 {
		days |= 1 << day
	}
	return days, nil
}

// parseDay reads a day's number in ISO 8601, its name, or as much of that as tells it from the others.
func parseDay(word string) (time.Weekday, error) {
	word = strings.TrimSuffix(word, ".")
	switch {
	case word == "0":
		return 0, errors.New("0 is Sunday to some programs and Monday to others; write names, or 1 for Monday to 7 for Sunday")
	case len(word) == 1 && word >= "1" && word <= "7":
		return time.Weekday(word[0]-'0') % 7, nil
	case word == "weds":
		return time.Wednesday, nil
	}
	var found []time.Weekday
	for day := range time.Weekday(7) {
		if strings.HasPrefix(strings.ToLower(day.String())+"s", word) {
			found = append(found, day)
		}
	}
	if len(found) != 1 {
		return 0, fmt.Errorf("%.20q is not a day; write days like mon-fri, sat sun or weekend", word)
	}
	return found[0], nil
}
