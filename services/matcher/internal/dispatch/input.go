package dispatch

import (
	"cmp"
	"strconv"

	"github.com/hailway/hailway/pkg/events"
)

// Limits on what callers send.
const (
	maxSeats     = 100
	maxTags      = 32
	maxTagBytes  = 64
	maxTextBytes = 256
	maxSeconds   = 24 * 60 * 60

	defaultPage = 100
	maxPage     = 1000
)

func orElse[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}

func checkRange[T int | float64](name string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return events.Invalid("%s is %v, and must be from %v to %v", name, value, least, most)
}

func checkText(name, text string) error {
	if len(text) > maxTextBytes {
		return events.Invalid("%s has %d bytes, and may have %d", name, len(text), maxTextBytes)
	}
	return nil
}

func checkTags(tags []string) error {
	if len(tags) > maxTags {
		return events.Invalid("there are %d tags, and may be %d", len(tags), maxTags)
	}
	for _, tag := range tags {
		if tag == "" || len(tag) > maxTagBytes {
			return events.Invalid("the tag %.80q must have 1 to %d bytes", tag, maxTagBytes)
		}
	}
	return nil
}

// readPage returns the number at which a page begins, and its greatest length.
func readPage(page events.Page, start int) (first, limit int, err error) {
	if page.Cursor != "" {
		if start, err = strconv.Atoi(page.Cursor); err != nil || start < 0 {
			return 0, 0, events.Invalid("the cursor %.80q is not the next of any page", page.Cursor)
		}
	}
	limit = cmp.Or(page.Limit, defaultPage)
	return start, limit, checkRange("limit", limit, 1, maxPage)
}

func cursor(number int) string { return strconv.Itoa(number) }

// CheckRho returns an error unless rho is a detour limit.
func CheckRho(rho float64) error {
	if rho < 0 {
		return events.Invalid("rho is %v, and cannot be negative: 0 allows no detour, and 0.25 a quarter more time", rho)
	}
	return checkRange("rho", rho, 0, events.MaxRho)
}
