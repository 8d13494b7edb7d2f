package report

import (
	"fmt"

	"github.com/hailway/hailway/simulator/internal/outcome"
)

// Mishaps says what went wrong in a run and what came of it, a line for each kind. It is empty if nothing did.
func Mishaps(s outcome.Summary) (lines []string) {
	add := func(n int, format string, args ...any) {
		if n > 0 {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	add(s.Rescued, "%s rescued, %.2f%% of those that got a vehicle", counted(s.Rescued, "ride"), 100*s.RescuedShare)
	add(s.Stalls+s.StalledRiders, "%s kept %s waiting: another vehicle picked up %s (%s) within ten minutes of the ETA and %s later, the stalled one %s, and none came for %s",
		counted(s.Stalls, "stall"), counted(s.StalledRiders, "rider"), count(s.StalledInTime), percent(s.StalledInTimeShare()),
		count(s.StalledLater), count(s.StalledKept), count(s.StalledLeft))
	add(s.Breakdowns+s.BreakdownRiders, "%s left %s by the road, with %s picked up again",
		counted(s.Breakdowns, "breakdown"), counted(s.BreakdownRiders, "rider"), count(s.BreakdownRidersPickedUp))
	add(s.Outages+s.LateSteps, "%s made %s come late, with %s refused", counted(s.Outages, "outage"), counted(s.LateSteps, "step"), count(s.LateStepsRefused))
	add(s.UnrecordedRides, "%s reached the drop-off in a vehicle that the services did not have for it", counted(s.UnrecordedRides, "ride"))
	add(s.WrongTurns, "%s taken", counted(s.WrongTurns, "wrong turn"))
	add(s.OpenRides, "%s still open when the replay ended", counted(s.OpenRides, "ride"))
	return lines
}
