package mapmatch

import (
	"errors"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// ErrWild is the error for a fix that the vehicle cannot have got to in the time since its last.
var ErrWild = errors.New("the fix is too far from the ones before it; it is believed if the next two agree with it")

const (
	// After a gap of more than longGap, in seconds, earlier fixes say nothing.
	longGap = 30
	// A track is established by some fixes in a row that agree, and span some time.
	establishingFixes = 3
	establishingTime  = 2 * time.Second
	// jumpFixes wild fixes in a row that agree with one another are a real jump.
	jumpFixes = 3

	// No receiver reports twice within an instant, in seconds. Such fixes are placed by hand,
	// as are those that set off too fast; one over handMeters from the last is meant to be elsewhere.
	instant    = 0.05
	handMeters = 50
)

// Follower is what is remembered of one vehicle, on one Matcher. The zero value has seen no fix.
type Follower struct {
	last  Fix
	place roadindex.Place

	agreed  int // fixes in a row, up to the last
	since   time.Time
	suspect Fix // the last wild fix
	wild    int // fixes in a row that agree with it

	guesses  [liveGuesses]guess // likeliest first
	guessed  int
	directed bool // the vehicle has shown which way it goes
	offMain  bool // it was snapped to a cut-off road, as the main network was too far, and is still there
	rested   int  // fixes that have been averaged into last.Point while it stands
}

// Place returns where the vehicle was last put, or the zero Place.
func (f *Follower) Place() roadindex.Place { return f.place }

// Follow takes a vehicle's next fix, and returns its place. It fails with ErrWild, or
// with the error of Graph.SnapWith for a fix off the map, and the vehicle then stays where it was.
//
// These fixes land just where Graph.SnapWith puts them: a first one; one after a gap
// of over 30 s, or after a jump; one with an accuracy under a metre; and one that lies
// on a road to within 10 cm, though that takes the direction that its track has shown.
//
// A fix is wild if it would take more than 70 m/s, after allowing for noise, to get to
// it from an established track: three fixes or more that agree and span two seconds.
// The third wild fix in a row is believed, if they agree with one another.
func (m *Matcher) Follow(f *Follower, fix Fix) (roadindex.Place, error) {
	s := stepBetween(&f.last, &fix)
	known := !f.place.IsZero() && s.seconds <= longGap && fix.Point.Valid()
	agrees := known && s.possible()
	byHand := !fix.HasSpeed && fix.Accuracy == 0 && (s.seconds < instant || !f.established() && s.meters > topSpeed*s.seconds)
	if known && !agrees && !byHand && !fix.exact() && f.established() && !f.jumpsTo(&fix) {
		return roadindex.Place{}, ErrWild
	}
	if !agrees || fix.exact() || byHand && s.meters > handMeters || !m.infer(f, &fix, byHand) {
		place, err := m.graph.SnapWith(fix.Point, fix.hint())
		if err != nil {
			return place, err
		}
		f.begin(place)
	}
	if !agrees || !s.timed {
		f.agreed, f.since = 0, fix.Time
	}
	f.last, f.agreed, f.wild = fix, f.agreed+1, 0
	return f.place, nil
}

// Reset puts a vehicle at a place that is known for certain, and forgets its track.
func (m *Matcher) Reset(f *Follower, p roadindex.Place, at time.Time) {
	const certain = 0.01 // metres
	*f = Follower{last: Fix{Point: p.Point(), Time: at, Accuracy: certain}, agreed: 1, since: at}
	f.begin(p)
}

// begin takes a place with no history. Its guesses are only made if the next fix needs them.
func (f *Follower) begin(p roadindex.Place) {
	f.place, f.guessed, f.rested = p, 0, 0
}

func (f *Follower) established() bool {
	return f.agreed >= establishingFixes && f.last.Time.Sub(f.since) >= establishingTime
}

// jumpsTo notes a wild fix, and reports whether enough of them now agree.
func (f *Follower) jumpsTo(fix *Fix) bool {
	if !stepBetween(&f.suspect, fix).possible() {
		f.wild = 0
	}
	f.suspect, f.wild = *fix, f.wild+1
	return f.wild >= jumpFixes
}
