package main

import (
	"testing"

	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestRealTracksAreMatchedToWithinFivePercent(t *testing.T) {
	tracks, err := readLabelledTracks(testenv.Shared(t, "data/gps/kubicka"))
	if err != nil {
		t.Fatal(err)
	}
	for _, every := range []int{1, 10} {
		mean := 0.0
		for _, track := range tracks {
			share, _, err := track.mismatch(t.Context(), every)
			if err != nil {
				t.Fatal(err)
			}
			mean += share / float64(len(tracks))
		}
		if mean > 0.05 {
			t.Errorf("with one fix in %d, %s is wrong", every, percent(mean))
		}
	}
}

func TestFollowingPlacesNoisyFixesBetterThanSnapping(t *testing.T) {
	m, err := mapfile.Open(testenv.Shared(t, "data/maps/manhattan-taxi-times"), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, headed := range []bool{true, false} {
		snapped, followed := compareLive(m.Car().Weights(), 100, headed)
		if followed.rightEdge <= snapped.rightEdge || followed.misled >= snapped.misled {
			t.Errorf("with headings %v: following %+v, snapping %+v", headed, followed, snapped)
		}
	}
}
