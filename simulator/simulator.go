// Package simulator drives Hailway's services as a real fleet would. It moves vehicles along
// the roads, sends their GPS fixes, books rides and answers offers, over NATS or HTTP.
//
// [Replay] runs recorded trips in lockstep, on a [Clock] that the services share: each batch is
// answered before the next is sent, so the same input gives the same result. [Drive] runs them
// against a server that keeps real time, and [Demo] keeps a city moving. The services are told
// nothing that a real fleet would not tell them, and never of a request before its time. Vehicles
// drive on roads of their own ([Files].ActualTraffic), which the services know only from the fixes.
package simulator

import (
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

// Settings describe the fleet and its riders.
type Settings struct {
	Vehicles int
	Capacity int
	// MaxWait and MaxDelay are what each rider is promised.
	MaxWait, MaxDelay time.Duration
	Seed              uint64

	// GPSNoise is the standard deviation of a fix's error, east and north, in metres.
	GPSNoise float64
	// FixInterval is the time between the fixes of a moving vehicle. Zero means that it
	// sends one whenever anything is about to be decided.
	FixInterval time.Duration
	// DeclineRate is the share of offers that drivers turn down.
	DeclineRate float64
	// ActualSpread is the sigma of a log-normal factor, of mean 1, on the time of a drive. It is
	// drawn whenever a vehicle sets out for another stop. With zero, drives take the roads' times.
	ActualSpread float64
	// WarmUp is how long after the first request of a replay its figures begin.
	WarmUp time.Duration

	// WalkMeters is how far every rider will walk at each end.
	WalkMeters float64
	// These are the shares of riders who want a vehicle to themselves, who book ahead, and who do not show.
	PrivateShare, AheadShare, NoShowRate float64
	// Tasks and Commuters are how many of each are made up, besides the trips and the fleet.
	Tasks, Commuters int

	// BadDay is for [Replay] and [Drive]. A demo heeds only its IgnoreMoveRate.
	BadDay BadDay
	// Silence is after how long the services take a vehicle for silent, which parked ones forestall. Zero means [events.Silence].
	Silence time.Duration
	// NoShowWait is how long a driver waits for a rider who has booked ahead or walks, and is not there.
	NoShowWait time.Duration
}

// Each kind of chance has its own stream of random numbers, so that one setting does not disturb another.
const (
	fleetStream = iota + 1
	demandStream
	noiseStream
	declineStream
	riderStream
	spreadStream
	stallStream
	wrongTurnStream
	outageStream
	breakdownStream
	moveStream
)

func (s Settings) random(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(s.Seed, stream)) }

// randomOf returns the stream that one rider or driver has of a kind of chance.
func (s Settings) randomOf(number int, stream uint64) *rand.Rand {
	return s.random(uint64(number)<<8 | stream)
}

// Services are the running services of a simulation, which take their time from Clock.
type Services struct {
	Conn   *nats.Conn
	Region events.Region
	Clock  *Clock
	// Takeovers, if given, lets users drive the vehicles of a Demo.
	Takeovers *Takeovers
}

// Clock is simulated time. It is safe for concurrent use.
type Clock struct{ millis atomic.Int64 }

// NewClock returns a clock that stands at a time until a simulation moves it.
func NewClock(start time.Time) *Clock {
	c := new(Clock)
	c.set(start)
	return c
}

// Now returns the time.
func (c *Clock) Now() time.Time { return time.UnixMilli(c.millis.Load()).UTC() }

func (c *Clock) set(t time.Time) { c.millis.Store(t.UnixMilli()) }

func vehicleID(number int) string { return fmt.Sprintf("sim-%d", number) }

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}
