package dispatch

import "github.com/hailway/hailway/pkg/roadindex/cknn"

// askedInAHurry is how many of the nearest vehicles a new ride is then tried on, first and second.
var askedInAHurry = [...]int{24, 192}

// Hurry says whether bookings come faster than each could be tried on every vehicle in reach,
// of which a dense fleet has thousands.
func (s *State) Hurry(hurried bool) { s.hurried = hurried }

// searchNew is search for a ride that has just been booked. If that is in a hurry and the ride fits none of
// the nearest vehicles, the others are left to a tick.
func (s *State) searchNew(r *ride) {
	if !s.hurried || s.now.Before(r.searchFrom()) {
		s.search(r)
		return
	}
	anchor, _ := r.plan(s).Anchor()
	asked := 0
	for _, k := range askedInAHurry {
		s.near = s.locator.Nearest(s.near[:0], cknn.Query{To: anchor.Place, K: k})
		if s.offerToBest(r, s.near[asked:]) {
			return
		}
		asked = len(s.near)
	}
}
