package tracker

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

const (
	// coarseMeters is the accuracy past which a fix is weighed against what is known. Satellites do better; cell towers do not.
	coarseMeters = 50
	// trustedFor is how long a good fix outweighs coarse ones.
	trustedFor = 5 * time.Minute
	// leastDrift, in metres a second, is how fast doubt grows about a vehicle that was last seen standing.
	leastDrift = 1
)

// sighting is a fix as it came, in the tracker's own memory.
type sighting struct {
	time  time.Time // by the server's clock
	dated time.Time // by the device's, or zero; with point, it tells a repeat
	point roadindex.Point
	// accuracy is in metres, or 0 if the fix gave none.
	accuracy float64
	// speed is in metres a second: as given, or else since the sighting before.
	speed float64
	// heading is kept to be published again with a sign of life.
	heading    float64
	hasHeading bool
}

// next returns the sighting of a fix that follows s.
func (s *sighting) next(fix *mapmatch.Fix, dated, seen time.Time) sighting {
	next := sighting{time: seen, dated: dated, point: fix.Point, accuracy: fix.Accuracy, speed: fix.Speed, heading: fix.Heading, hasHeading: fix.HasHeading}
	if !fix.HasSpeed && !s.time.IsZero() {
		moved := s.point.MetersTo(next.point) - s.accuracy - next.accuracy
		next.speed = max(0, moved) / max(1, seen.Sub(s.time).Seconds())
	}
	return next
}

// repeatedBy reports whether a fix, with the date that its device gave it, is this one again. Redis keeps dates to the microsecond.
func (s *sighting) repeatedBy(f *events.Fix, dated time.Time, point roadindex.Point) bool {
	return !dated.IsZero() && point == s.point && (dated.Sub(s.dated).Abs() < time.Microsecond || f.Time.Equal(s.time))
}

// outweighs reports whether s still says better where the vehicle is than a later sighting does.
func (s *sighting) outweighs(next *sighting) bool {
	if next.accuracy <= max(coarseMeters, 2*s.accuracy) {
		return false
	}
	age := next.time.Sub(s.time)
	doubt := s.accuracy + max(s.speed, leastDrift)*age.Seconds()
	return age <= trustedFor && doubt < next.accuracy && s.allows(next)
}

// allows reports whether both sightings can be of one place. Many a fix is off by more than its accuracy, and few by twice that.
func (s *sighting) allows(next *sighting) bool {
	return s.point.MetersTo(next.point) <= s.accuracy+2*next.accuracy
}
