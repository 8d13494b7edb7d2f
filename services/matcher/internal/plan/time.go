package plan

import (
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Instant is a moment, in milliseconds since 1970.
type Instant int64

// At returns a time as an Instant. The zero time comes before all others.
func At(t time.Time) Instant { return Instant(t.UnixMilli()) }

// Time returns the instant in UTC.
func (i Instant) Time() time.Time { return time.UnixMilli(int64(i)).UTC() }

// After returns the instant a travel time later.
func (i Instant) After(m roadindex.Millis) Instant { return i + Instant(m) }
