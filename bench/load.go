package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/pkg/events"
)

func init() {
	register("load", "one server under a city's load, then a burst, then more than it can take", measureLoad)
}

var (
	loadFor      = flag.Duration("load-for", 10*time.Minute, "for load: how long the steady load lasts")
	loadVehicles = flag.Int("load-vehicles", 10_000, "for load: how many vehicles report")
	loadRides    = flag.Float64("load-rides", 40, "for load: rides a second")
	loadBurst    = flag.Duration("load-burst", 5*time.Second, "for load: how long the burst lasts, and the overload")
)

const (
	burstRides    = 1000
	overloadRides = 10_000
	// mostOpen bounds the requests that have no answer yet. Further ones wait for their turn, which counts toward their time.
	mostOpen   = 6000
	quickOffer = 100 * time.Millisecond
)

// loadRun books real trips over HTTP, each at its time, however long those before it take.
type loadRun struct {
	*lab
	server *server
	fleet  *liveFleet
	trips  []taxiJourney
	web    *http.Client
	booked int
}

// booking is what became of one.
type booking struct {
	due      time.Time
	answered time.Duration
	status   int // 0 if no answer came
	ride     struct{ ID, Vehicle string }
}

func measureLoad(ctx context.Context, l *lab) error {
	roads, err := l.index(ctx, taxiTimesMap)
	if err != nil {
		return err
	}
	r := &loadRun{lab: l, web: &http.Client{Timeout: 30 * time.Second, Transport: &http.Transport{MaxIdleConnsPerHost: mostOpen, IdleConnTimeout: 5 * time.Second}}}
	if r.trips, err = l.journeys(hourOfTrips, roads.Weights(), tripsInHour); err != nil {
		return err
	}
	return l.serve(ctx, func(s *server) error {
		r.server = s
		if r.fleet, err = newLiveFleet(ctx, s, roads.Weights(), r.trips, *loadVehicles, events.VehicleSettings{}); err != nil {
			return err
		}
		driving, stop := context.WithCancel(ctx)
		var running sync.WaitGroup
		running.Go(func() { r.fleet.drive(driving) })
		defer running.Wait()
		defer stop()
		r.phases(ctx)
		return r.outcomes(ctx)
	})
}

func (r *loadRun) phases(ctx context.Context) {
	r.table(fmt.Sprintf("%d vehicles each report every %v, accept every offer and drive their plans. The load runs on the server's machine. "+
		"Times count from when a booking was due. Those to the first offer are of the rides for which a vehicle was free at once, until its driver has it.",
		*loadVehicles, fixEvery),
		"phase", "bookings a second", "confirmed", "429 or 503", "other", "answer, 99%", "offered at once", "first offer, 50%", "99%",
		fmt.Sprint("within ", quickOffer), "fixes a second", "server's cores", "memory", "peak", "disk", "speeds log")
	defer r.end()
	const parts = 10
	var steady []booking
	began := r.meter()
	for part := range parts {
		steady = append(steady, r.phase(ctx, fmt.Sprint("until ", *loadFor*time.Duration(part+1)/parts), *loadRides, *loadFor/parts)...)
	}
	r.report("**all of that**", steady, began)
	if *loadBurst > 0 {
		r.phase(ctx, "burst", burstRides, *loadBurst)
		r.phase(ctx, "overload", overloadRides, *loadBurst)
		r.phase(ctx, "afterwards", *loadRides, 2**loadBurst)
		r.phase(ctx, "and then", *loadRides, 2**loadBurst)
	}
}

// outcomes shows, by the server's own count, that the drivers have done their work.
func (r *loadRun) outcomes(ctx context.Context) error {
	request, _ := http.NewRequestWithContext(ctx, http.MethodGet, r.server.url+"/metrics", nil)
	request.Header.Set("Authorization", "Bearer "+r.server.token)
	answer, err := r.web.Do(request)
	if err != nil {
		return err
	}
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	r.table("What had ended by then.", "of", "outcome", "count")
	defer r.end()
	for _, found := range regexp.MustCompile(`(?m)^hailway_(\w+)_ended_total\{.*outcome="(\w+)".* (\d+)$`).FindAllStringSubmatch(string(text), -1) {
		r.row(found[1], found[2], found[3])
	}
	for _, found := range regexp.MustCompile(`(?m)^hailway_learning_(\w+)_total\{.*outcome="(\w+)".* (\S+)$`).FindAllStringSubmatch(string(text), -1) {
		r.row(found[1]+", for learning", found[2], found[3])
	}
	return err
}

// reading is the counters at the start of a phase.
type reading struct {
	at    time.Time
	cpu   time.Duration
	fixes int
}

func (r *loadRun) meter() reading {
	r.fleet.mu.Lock()
	defer r.fleet.mu.Unlock()
	return reading{time.Now(), r.server.cpu(), r.fleet.fixes}
}

func (r *loadRun) phase(ctx context.Context, name string, perSecond float64, span time.Duration) []booking {
	began, bookings := r.meter(), make([]booking, max(1, int(perSecond*span.Seconds())))
	open, sent := make(chan struct{}, mostOpen), 0
	var running sync.WaitGroup
	inTime(ctx, perSecond, func(i int, due time.Time) bool {
		open <- struct{}{}
		number := r.booked
		r.booked, sent = r.booked+1, sent+1
		running.Go(func() {
			bookings[i] = r.book(ctx, number, due)
			<-open
		})
		return sent < len(bookings) && time.Since(began.at) < 2*span
	})
	running.Wait()
	r.report(name, bookings[:sent], began)
	return bookings[:sent]
}

func (j taxiJourney) request() events.RideRequest {
	from, to := j.from.Point(), j.to.Point()
	return events.RideRequest{Pickup: events.At(from.Lon, from.Lat), Dropoff: events.At(to.Lon, to.Lat)}
}

func (r *loadRun) book(ctx context.Context, number int, due time.Time) booking {
	b := booking{due: due}
	body, _ := json.Marshal(r.trips[number%len(r.trips)].request())
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, r.server.url+"/v1/rides", bytes.NewReader(body))
	request.Header = http.Header{"Authorization": {"Bearer " + r.server.token}, "Idempotency-Key": {strconv.Itoa(number)}}
	if answer, err := r.web.Do(request); err == nil {
		defer answer.Body.Close()
		if body, err = io.ReadAll(answer.Body); err == nil && bus.Decode(body, &b.ride) == nil {
			b.status = answer.StatusCode
		}
	}
	b.answered = time.Since(due)
	return b
}

func (r *loadRun) report(name string, bookings []booking, began reading) {
	_ = r.server.conn.FlushTimeout(time.Second) // for the last offers
	now, statuses, quick := r.meter(), map[int]int{}, 0
	var answers, offers []time.Duration
	r.fleet.mu.Lock()
	defer r.fleet.mu.Unlock()
	for _, b := range bookings {
		statuses[b.status]++
		answers = append(answers, b.answered)
		if b.ride.Vehicle == "" {
			continue
		}
		at, heard := r.fleet.offered[b.ride.ID]
		if !heard {
			at = now.at
		}
		offers = append(offers, at.Sub(b.due))
		if at.Sub(b.due) <= quickOffer {
			quick++
		}
	}
	seconds := now.at.Sub(began.at).Seconds()
	confirmed, refused := statuses[http.StatusCreated], statuses[http.StatusTooManyRequests]+statuses[http.StatusServiceUnavailable]
	share := func(part, whole int) string { return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(max(whole, 1))) }
	memory, peak := r.server.memory()
	r.row(name, float64(len(bookings))/seconds, confirmed, refused, len(bookings)-confirmed-refused, percentile(answers, 99),
		share(len(offers), confirmed), percentile(offers, 50), percentile(offers, 99), share(quick, len(offers)),
		float64(now.fixes-began.fixes)/seconds, (now.cpu-began.cpu).Seconds()/seconds, megabytes(memory), megabytes(peak), megabytes(r.server.disk()),
		megabytes(r.server.diskOf("_"+speeds.Log)))
}

func percentile(times []time.Duration, percent int) time.Duration {
	if len(times) == 0 {
		return 0
	}
	slices.Sort(times)
	return times[(len(times)*percent+99)/100-1]
}
