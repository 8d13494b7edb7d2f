//go:build unix

package faulttest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

const (
	vehicles = 12
	riders   = 4
	pause    = 50 * time.Millisecond
	// patience is far longer than any fault should keep a call from being answered.
	patience = 90 * time.Second
)

// load is riders and drivers who keep trying until they have an answer, and note all that they ask and hear.
type load struct {
	t       *testing.T
	urls    []string
	token   string
	began   time.Time
	turn    atomic.Uint32
	booked  atomic.Int64
	enough  func()
	running sync.WaitGroup

	mu      sync.Mutex
	history []porcupine.Operation
}

func startLoad(t *testing.T, urls []string, token string, seed uint64) *load {
	l := &load{t: t, urls: urls, token: token, began: time.Now()}
	for v := range vehicles {
		l.call(http.MethodPut, fmt.Sprint("/v1/vehicles/cab", v), "", st.JSON{"seats": riders + 1}, nil)
	}
	ctx, enough := context.WithCancel(t.Context())
	l.enough = enough
	t.Cleanup(l.running.Wait)
	for i, work := range append(slices.Repeat([]func(*rand.Rand){l.ride}, riders), l.moveFleet, l.checkPlans) {
		l.running.Go(func() {
			for rng := rand.New(rand.NewPCG(seed, uint64(i))); ctx.Err() == nil && !t.Failed(); time.Sleep(4 * pause) {
				work(rng)
			}
		})
	}
	return l
}

// call makes a request until it is answered, at the gateways in turn. It reports whether it was sent more than once.
func (l *load) call(method, path, key string, body, answer any) (status int, repeated bool) {
	data, _ := json.Marshal(body)
	for began := time.Now(); l.t.Context().Err() == nil; time.Sleep(pause) {
		// Its time limit is short at first, so that it soon finds the successor of a leader that hangs.
		ctx, cancel := context.WithTimeout(l.t.Context(), 400*time.Millisecond+time.Since(began)/10)
		request, _ := http.NewRequestWithContext(ctx, method, l.urls[int(l.turn.Add(1))%len(l.urls)]+path, bytes.NewReader(data))
		request.Header = http.Header{"Authorization": {"Bearer " + l.token}, "Idempotency-Key": {key}}
		response, err := http.DefaultClient.Do(request)
		if err == nil {
			status = response.StatusCode
			if status < http.StatusBadRequest && answer != nil {
				err = json.NewDecoder(response.Body).Decode(answer)
			}
			_ = response.Body.Close()
		}
		cancel()
		if err == nil && status != http.StatusServiceUnavailable {
			return status, repeated
		}
		repeated = true
		if time.Since(began) > patience {
			l.t.Errorf("%s %s was never answered: %d, %v", method, path, status, err)
			break
		}
	}
	return 0, true
}

// do is call for a command of the history. All attempts that had no answer count as one that may yet take effect.
func (l *load) do(c command, method, path string, body any) (o outcome) {
	op := porcupine.Operation{Input: c, Call: int64(time.Since(l.began))}
	var repeated bool
	o.status, repeated = l.call(method, path, c.rider, body, &o.ride)
	op.Output, op.Return = o, int64(time.Since(l.began))
	l.mu.Lock()
	defer l.mu.Unlock()
	l.history = append(l.history, op)
	if repeated {
		op.Output, op.Return = outcome{}, math.MaxInt64
		l.history = append(l.history, op)
	}
	return o
}

func anywhere(rng *rand.Rand) string { return node(rng.IntN(townSide), rng.IntN(townSide)) }

func (l *load) book(rng *rand.Rand) events.Ride {
	rider := fmt.Sprint("rider", l.booked.Add(1))
	trip := st.Trip(anywhere(rng), anywhere(rng), st.JSON{"rider": rider, "max_wait_seconds": 3600, "max_delay_seconds": 3600})
	return l.do(command{rider: rider, verb: "book"}, http.MethodPost, "/v1/rides", trip).ride
}

func (l *load) step(r events.Ride, verb string) outcome {
	if verb == "get" {
		return l.do(command{rider: r.Rider, verb: verb}, http.MethodGet, "/v1/rides/"+r.ID, nil)
	}
	return l.do(command{rider: r.Rider, verb: verb}, http.MethodPost, "/v1/rides/"+r.ID+"/"+verb, st.JSON{})
}

// ride has drivers and the rider race each other over a ride, and then takes it to its end.
func (l *load) ride(rng *rand.Rand) {
	r := l.book(rng)
	for round := 0; round < 2 && r.State == events.Offered; round++ {
		var open events.OfferList
		l.call(http.MethodGet, "/v1/vehicles/"+r.Vehicle+"/offers", "", nil, &open)
		var racing sync.WaitGroup
		for _, o := range open.Offers {
			for _, verb := range []string{"accept", []string{"accept", "decline"}[rng.IntN(2)]} {
				if o.Ride == r.ID && !o.Transfer {
					racing.Go(func() {
						l.do(command{r.Rider, verb, o.ID, o.Vehicle}, http.MethodPost, "/v1/offers/"+o.ID+"/"+verb, st.JSON{})
					})
				}
			}
		}
		if rng.IntN(4) == 0 {
			racing.Go(func() { l.step(r, "cancel") })
		}
		racing.Wait()
		r = l.step(r, "get").ride
	}
	if r.State != events.Assigned {
		l.step(r, "cancel")
		return
	}
	for _, verb := range []string{"arrive", "pickup", "dropoff"} {
		l.step(r, verb)
	}
}

func (l *load) moveFleet(rng *rand.Rand) {
	fixes := make([]events.Fix, vehicles)
	for v := range fixes {
		fixes[v] = events.Fix{Vehicle: fmt.Sprint("cab", v), Place: st.Node(anywhere(rng))}
	}
	var taken events.FixesTaken
	if status, _ := l.call(http.MethodPost, "/v1/fixes", "", events.Fixes{Fixes: fixes}, &taken); status != 0 && taken.Accepted != vehicles {
		l.t.Errorf("the fixes are answered with %d: %+v", status, taken)
	}
}

// drivers returns the vehicle of each ride that is in a plan, and fails the test if one is in two.
func (l *load) drivers() map[string]string {
	var fleet events.VehicleList
	l.call(http.MethodGet, "/v1/vehicles", "", nil, &fleet)
	drivers := map[string]string{}
	for _, v := range fleet.Vehicles {
		for _, stop := range v.Plan {
			if other := drivers[stop.Ride]; other != "" && other != v.ID {
				l.t.Errorf("ride %s is in the plans of %s and %s", stop.Ride, other, v.ID)
			}
			drivers[stop.Ride] = v.ID
		}
	}
	return drivers
}

func (l *load) checkPlans(*rand.Rand) { l.drivers() }

// awaitOffer returns how long it takes until a new ride is offered, and fixes are taken.
func (l *load) awaitOffer(rng *rand.Rand) time.Duration {
	began := time.Now()
	l.moveFleet(rng)
	r := l.book(rng)
	for ; r.State == events.Searching && time.Since(began) < patience; r = l.step(r, "get").ride {
		time.Sleep(pause)
	}
	took := time.Since(began)
	l.step(r, "cancel")
	if r.State != events.Offered {
		l.t.Fatalf("no offer came for %+v", r)
	}
	return took
}

// finish lets the rides under way end, and holds what the server has against all that was heard.
func (l *load) finish() {
	l.enough()
	l.running.Wait()
	rides := map[string]int{}
	for page := (events.RideList{Next: fmt.Sprint(math.MaxInt32)}); page.Next != ""; {
		path := "/v1/rides?limit=200&cursor=" + page.Next
		page = events.RideList{}
		l.call(http.MethodGet, path, "", nil, &page)
		for _, r := range page.Rides {
			rides[r.Rider]++
			now := int64(time.Since(l.began))
			l.history = append(l.history, porcupine.Operation{
				Input: command{rider: r.Rider, verb: "get"}, Output: outcome{http.StatusOK, r}, Call: now, Return: now + 1,
			})
		}
	}
	for i := range l.booked.Load() {
		if rider := fmt.Sprint("rider", i+1); rides[rider] != 1 {
			l.t.Errorf("%s has booked one ride, and has %d", rider, rides[rider])
		}
	}
	if left := l.drivers(); len(left) > 0 {
		l.t.Errorf("rides that have ended are still in plans: %v", left)
	}
	checkHistory(l.t, l.history)
	unanswered := slices.DeleteFunc(slices.Clone(l.history), func(op porcupine.Operation) bool { return op.Return < math.MaxInt64 })
	l.t.Logf("%d rides and %d operations, of which %d had no answer at first", len(rides), len(l.history)-len(unanswered), len(unanswered))
}
