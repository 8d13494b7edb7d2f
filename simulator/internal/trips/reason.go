package trips

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Reason is why a row was skipped, in a fixed phrase to count by.
type Reason string

// The reasons for which a row is skipped.
const (
	BrokenRow    Reason = "broken row"
	BadTime      Reason = "unreadable time"
	StrayDate    Reason = "dated years from the rest"
	BadSeats     Reason = "unreadable passenger count"
	NoPosition   Reason = "missing position"
	BadPosition  Reason = "unreadable position"
	AtZero       Reason = "at 0,0"
	OffMap       Reason = "off the map"
	UnknownZone  Reason = "zone has no shape"
	RoadlessZone Reason = "zone has no road on the map"
)

// A fault is what makes a row unusable.
type fault struct {
	reason Reason
	detail string
}

func faultf(reason Reason, format string, args ...any) *fault {
	return &fault{reason, fmt.Sprintf(format, args...)}
}

// explainSkips counts skipped trips by reason, the commonest first, each with its
// first case.
func explainSkips(skipped []Trip) string {
	counts := map[Reason]int{}
	var examples []Trip
	for _, trip := range skipped {
		counts[trip.Skipped]++
		if counts[trip.Skipped] == 1 {
			examples = append(examples, trip)
		}
	}
	slices.SortStableFunc(examples, func(a, b Trip) int { return cmp.Compare(counts[b.Skipped], counts[a.Skipped]) })
	var text strings.Builder
	for _, trip := range examples {
		fmt.Fprintf(&text, "\n  %d %s (row %d: %s)", counts[trip.Skipped], trip.Skipped, trip.Row, trip.Detail)
	}
	return text.String()
}
