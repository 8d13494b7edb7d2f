package simulator

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestATakeoverLastsUntilItLapsesOrIsHandedBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var takeovers Takeovers
		drivers := map[string]*driver{"kept": {}, "left": {}, "returned": {}}
		want := func(kept, left, returned bool) {
			t.Helper()
			takeovers.apply(drivers)
			for id, taken := range map[string]bool{"kept": kept, "left": left, "returned": returned} {
				if drivers[id].takenOver != taken {
					t.Errorf("%s is taken over: %t", id, !taken)
				}
			}
		}
		for _, id := range []string{"kept", "left", "returned", "not simulated"} {
			takeovers.Take(id)
		}
		want(true, true, true)
		time.Sleep(takeoverLease / 2)
		takeovers.Take("kept")
		takeovers.HandBack("returned")
		want(true, true, false)
		time.Sleep(takeoverLease / 2)
		want(true, false, false)
	})
}
