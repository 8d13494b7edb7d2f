// Package limits checks what callers send against the bounds that rides, tasks and vehicles share.
package limits

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// The bounds.
const (
	MaxSeats   = 100
	MaxSeconds = 24 * 60 * 60
	// FurthestAhead is how long before its time a ride or a task may be asked for.
	FurthestAhead = 366 * 24 * time.Hour

	maxTags      = 32
	maxTagBytes  = 64
	maxTextBytes = 256
)

// OrElse returns a value that may have been left out, or its default.
func OrElse[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}

// Range returns an error, which calls the value by name, unless it lies from least to most.
func Range[T int | float64](name string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return events.Invalid("%s is %v, and must be from %v to %v", name, value, least, most)
}

// Text returns an error if a title, a reason or a key is too long.
func Text(name, text string) error {
	if len(text) > maxTextBytes {
		return events.Invalid("%s has %d bytes, and may have %d", name, len(text), maxTextBytes)
	}
	return nil
}

// Tags returns an error for too many tags, or one that is empty or too long.
func Tags(tags []string) error {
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

// Rho returns an error unless rho is a detour limit.
func Rho(rho float64) error {
	if rho < 0 {
		return events.Invalid("rho is %v, and cannot be negative: 0 allows no detour, and 0.25 a quarter more time", rho)
	}
	return Range("rho", rho, 0, events.MaxRho)
}
