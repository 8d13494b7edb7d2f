package evidence

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// Track is the recorded fixes of one vehicle, in the order of their times.
type Track struct {
	Vehicle int
	Fixes   []mapmatch.Fix
}

// LearnTracks returns the usual speeds that some tracks show, and what became of their drives. It
// goes through them twice, so that a drive's time is divided among its edges by what all the tracks say.
// The base times must be the map's own.
func LearnTracks(ctx context.Context, roads *speeds.Roads, index *roadindex.Index, tracks []Track) (*speeds.Profile, map[Outcome]int, error) {
	const readings = 2
	profile := speeds.NewMemory(roads).Profile()
	timer := Timer{Roads: roads, Matcher: mapmatch.New(roads.Graph())}
	var found Timings
	for reading := 0; reading < readings && len(tracks) > 0; reading++ {
		found, timer.Weights, timer.Factors = Timings{}, index.Weigh(profile.AllDay()), profile.Factors
		for _, track := range tracks {
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			timer.timeTrack(&found, track)
		}
		profile = speeds.NewMemory(roads).With(sumInTurn(NewPanel(roads), found.Passes)...).Profile()
	}
	return profile, found.Outcomes, nil
}

func (m *Timer) timeTrack(to *Timings, track Track) {
	var trail Trail
	var now time.Time // stands still until the track has ended
	for part := range slices.Chunk(track.Fixes, mostFixes/2) {
		m.Time(to, track.Vehicle, &trail, now)
		for _, fix := range part {
			if !trail.Add(fix, now) {
				to.Count(Coarse, 1)
			}
		}
	}
	m.Time(to, track.Vehicle, &trail, now.Add(2*longestDrive))
}

// sumInTurn gives a panel the passes of a few minutes at a time, as a tracker would have.
func sumInTurn(panel *Panel, passes []Pass) (tables []speeds.Table) {
	slices.SortStableFunc(passes, func(a, b Pass) int { return a.At.Compare(b.At) })
	for len(passes) > 0 {
		count, _ := slices.BinarySearchFunc(passes, passes[0].At.Add(backlogGrain), func(p Pass, end time.Time) int { return p.At.Compare(end) })
		summed, _ := panel.Sum(passes[:count])
		tables, passes = append(tables, summed...), passes[count:]
	}
	return tables
}
