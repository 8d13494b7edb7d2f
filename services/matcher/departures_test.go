package matcher_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/stack"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestQuotesAndPromisesForLaterAreByTheSpeedsOfTheirHour(t *testing.T) {
	s := street(t, st.Options{WallClock: true})
	rush := time.Now().UTC().Truncate(time.Hour).Add(30*time.Hour + 10*time.Minute)
	file := filepath.Join(t.TempDir(), "hours.csv")
	err := os.WriteFile(file, fmt.Appendf(nil, "from,to,hour,seconds\n2_0,3_0,%d,100\n", rush.Hour()), 0o600)
	baseline, _, unread := traffic.LoadBaseline(s.Map.Car().Graph(), file)
	if err != nil || unread != nil {
		t.Fatal(err, unread)
	}
	s.Restart(func(c *stack.Config) { c.Baseline = baseline })
	s.AddVehicle("cab", "0_0")
	for at, direct := range map[time.Time]time.Duration{rush: 130 * time.Second, rush.Add(time.Hour): 40 * time.Second} {
		trip := st.Trip("1_0", "5_0", st.JSON{"pickup_at": at})
		if q := st.Read[events.Quote](s.Rider("ann").Post("/v1/quotes", trip)); q.DirectSeconds != direct.Seconds() || !q.DropoffETA.Equal(at.Add(direct)) {
			t.Errorf("for %v the quote is %+v", at, q)
		}
		if r := st.Read[events.Ride](s.Rider("ann").Post("/v1/rides", trip)); !r.DropoffBy.Equal(at.Add(direct + 10*time.Minute)) {
			t.Errorf("for %v the promise is %v", at, r.DropoffBy)
		}
	}
}
