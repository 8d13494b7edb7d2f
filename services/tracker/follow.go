package tracker

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// fixesPerWorker is how many fixes are worth a goroutine.
const fixesPerWorker = 64

// move is where a fix puts a vehicle, or why it does not.
type move struct {
	index   int // of the fix
	vehicle *vehicle
	place   roadindex.Place
	seen    sighting
	err     error
}

// follow puts fixes on the road, and returns their moves, the oldest first. That is most of
// the tracker's work, so it uses every core. All fixes of a vehicle go to one, in their order.
func (s *Service) follow(fixes []events.Fix, now time.Time) []move {
	moves := make([]move, len(fixes))
	for i, index := range oldestFirst(fixes, now) {
		moves[i].index = index
		moves[i].vehicle, moves[i].err = s.sender(&fixes[index])
	}
	workers := max(1, min(runtime.GOMAXPROCS(0), len(fixes)/fixesPerWorker))
	work := func(worker int) {
		for i := range moves {
			if m := &moves[i]; m.vehicle != nil && int(m.vehicle.id)%workers == worker {
				v, f := m.vehicle, &fixes[m.index]
				var seen time.Time
				seen, m.err = v.date(f.Time, now)
				if m.err == nil {
					m.err = s.locate(v, f, seen, now)
				}
				m.place, m.seen = v.place, v.last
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
