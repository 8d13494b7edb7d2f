package tracker

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

const (
	// fixesPerWorker is how many fixes are worth a goroutine.
	fixesPerWorker = 64
	// clockSkew is how far ahead a fix may be dated, once its device's offset has been allowed for.
	clockSkew = time.Minute
)

// Why a fix moves no vehicle.
var (
	errRepeated = errors.New("it repeats the vehicle's last fix")
	errLate     = errors.New("it is older than the vehicle's last fix")
	errNoPlace  = errors.New("it has no lon and lat, or node, so the vehicle stays where it was")
	errNowhere  = errors.New("it has no lon and lat, or node, and the vehicle has no position yet")
	errCoarse   = errors.New("its accuracy is too coarse to move the vehicle from its last fix")
)

// move is where a fix puts a vehicle, or why it does not.
type move struct {
	index   int       // of the fix
	dated   time.Time // the fix's time as its device gave it
	vehicle *vehicle
	place   roadindex.Place
	seen    sighting
	// alive is when the fix shows that the vehicle was there, or zero. With err, the fix is a sign of life and no more.
	alive time.Time
	err   error
}

// follow puts fixes on the road, and returns their moves, the oldest first. That is most of
// the tracker's work, so it uses every core. All fixes of a vehicle go to one, in their order.
func (s *Service) follow(fixes []events.Fix, now time.Time) []move {
	moves := make([]move, len(fixes))
	for i := range moves {
		moves[i].index, moves[i].dated = i, fixes[i].Time
		moves[i].vehicle, moves[i].err = s.sender(&fixes[i])
	}
	correctTimes(moves, fixes, now)
	sortOldestFirst(moves, fixes, now)
	workers := max(1, min(runtime.GOMAXPROCS(0), len(fixes)/fixesPerWorker))
	work := func(worker int) {
		for i := range moves {
			if m := &moves[i]; m.vehicle != nil && int(m.vehicle.id)%workers == worker {
				m.alive, m.err = s.locate(m.vehicle, &fixes[m.index], m.dated, now)
				m.place, m.seen = m.vehicle.place, m.vehicle.last
			}
		}
	}
	var running sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		running.Go(func() { work(worker) })
	}
	work(0)
	running.Wait()
	return moves
}

// sender returns the vehicle that a fix is of.
func (s *Service) sender(f *events.Fix) (*vehicle, error) {
	if v := s.vehicles[f.Vehicle]; v != nil {
		return v, nil
	}
	if f.Vehicle == "" {
		return nil, errors.New("it names no vehicle")
	}
	return nil, fmt.Errorf("unknown vehicle %.80q; add it first, with PUT /v1/vehicles/{id}", f.Vehicle)
}

// correctTimes shows each device's clock the dates of a request, and puts the fixes' times on the server's.
func correctTimes(moves []move, fixes []events.Fix, now time.Time) {
	for i := range moves {
		v, dated := moves[i].vehicle, moves[i].dated
		if v == nil {
			continue
		}
		v.justSighted = false
		if !dated.Equal(v.last.dated) && !dated.Equal(v.outweighed.dated) {
			v.clock.note(dated)
		}
	}
	for i := range moves {
		v := moves[i].vehicle
		if v == nil {
			continue
		}
		if v.clock.settle(now) {
			v.resetTimes(now)
		}
		fixes[moves[i].index].Time = v.clock.correct(moves[i].dated)
	}
}

// resetTimes keeps what was dated by a device's clock, as it was thought to be set, from being held against its next fixes.
func (v *vehicle) resetTimes(now time.Time) {
	before, after := v.last.time, v.clock.correct(v.clock.previous)
	v.last.time, v.alive, v.track = earlier(before, after), earlier(v.alive, now), mapmatch.Follower{}
	if !before.IsZero() {
		v.trail.mu.Lock()
		defer v.trail.mu.Unlock()
		v.trail.Halt(earlier(before, after), later(before, after)) // the drive across the change has no true time
	}
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// sortOldestFirst puts moves in the order of their fixes' times, so that a backlog is taken whole.
func sortOldestFirst(moves []move, fixes []events.Fix, now time.Time) {
	byTime := func(a, b move) int {
		return cmp.Or(fixes[a.index].Time, now).Compare(cmp.Or(fixes[b.index].Time, now))
	}
	if !slices.IsSortedFunc(moves, byTime) {
		slices.SortStableFunc(moves, byTime)
	}
}

// locate puts a vehicle where a fix shows that it is, or says why it stays. Either way it returns
// when the fix shows the vehicle to have been alive at its place, which is zero if it shows nothing.
func (s *Service) locate(v *vehicle, f *events.Fix, dated, now time.Time) (alive time.Time, err error) {
	if s.isHeartbeat(f) {
		return s.heartbeat(v, f.Time, now)
	}
	fix, place, err := locate.Fix(s.config.Map.Car().Graph(), f)
	if err != nil {
		return time.Time{}, err
	}
	if v.last.repeatedBy(f, dated, fix.Point) || v.outweighed.repeatedBy(f, dated, fix.Point) {
		if v.justSighted { // twice in one backlog
			return time.Time{}, errRepeated
		}
		return now, errRepeated
	}
	seen, err := v.date(f.Time, now)
	if err != nil {
		return time.Time{}, err
	}
	next := v.last.next(&fix, dated, seen)
	switch {
	case f.Node != "":
		next.accuracy = 0 // a node is exact
		s.roads.Reset(&v.track, place, seen)
	case !v.place.IsZero() && v.last.outweighs(&next):
		v.outweighed, v.justSighted = next, true
		return seen, errCoarse
	default:
		place, err = s.roads.Follow(&v.track, fix)
	}
	switch {
	case err == nil:
		v.place, v.last, v.outweighed, v.justSighted = place, next, sighting{}, true
		s.addToTrail(v, fix, seen, now)
		return seen, nil
	case !v.place.IsZero() && next.accuracy > coarseMeters && v.last.allows(&next): // it fell off the roads, as coarse ones do
		v.outweighed, v.justSighted = next, true
		return seen, errCoarse
	}
	return time.Time{}, err
}

// isHeartbeat reports whether a fix has no position. Some trackers say so with 0, 0.
func (s *Service) isHeartbeat(f *events.Fix) bool {
	if f.Node != "" || f.Lon == nil || f.Lat == nil {
		return f.Node == "" && f.Lon == nil && f.Lat == nil
	}
	if *f.Lon != 0 || *f.Lat != 0 {
		return false
	}
	_, err := s.config.Map.Car().Graph().SnapWith(roadindex.Point{}, roadindex.Hint{AnyRoad: true})
	return err != nil
}

// heartbeat is locate for a fix with no position. It counts for now, whatever its date, unless it is deep in a backlog.
func (s *Service) heartbeat(v *vehicle, at, now time.Time) (alive time.Time, err error) {
	switch {
	case v.place.IsZero():
		return time.Time{}, errNowhere
	case at.After(v.last.time) && now.Sub(at) > s.config.Silence:
		return at, errNoPlace
	}
	return now, errNoPlace
}

// date returns the time of a fix, if it is the vehicle's newest.
func (v *vehicle) date(given, now time.Time) (time.Time, error) {
	switch {
	case given.IsZero():
		return later(now, v.last.time), nil
	case given.Sub(now) > clockSkew:
		return given, fmt.Errorf("it is dated %s, in the future; a clock that is steadily wrong is allowed for after %d requests",
			given.Add(v.clock.offset).UTC().Format(time.RFC3339), steadyRequests)
	case given.Before(v.last.time):
		return given, errLate
	}
	return given, nil
}
