// Package outcome is what a replay found: what became of each trip, how the fleet spent its
// time, and the figures that sum those up.
package outcome

import (
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// State is what became of a trip.
type State string

// The states.
const (
	Complete State = "complete"
	Unserved State = "unserved"
	Skipped  State = "skipped"
)

// Ride is a row of the trip file. Its times count from the first request.
type Ride struct {
	Row     int
	State   State
	Vehicle int // from 1; 0 unless it is complete
	Seats   int

	Requested, PickedUp, DroppedOff time.Duration
	Direct                          time.Duration
	Booked                          time.Duration // before Requested, for a ride that was booked ahead
	WalkTo, WalkFrom                time.Duration // the pickup, and the drop-off
	Private                         bool
	Pickup, Dropoff                 roadindex.Point // where the vehicle stopped, or would have

	// What the services said, which need not have come true.
	DirectTold              time.Duration
	PickupTold, DropoffTold Told

	Accepted   bool // by some driver
	Rescued    bool // from a vehicle, as the services say
	Unrecorded bool // the rider was dropped off, and the services refused the news of it

	Reason string // a fixed phrase to count by
	Detail string // the full cause, if there is more to say
}

// Told is what a rider was told of a stop.
type Told struct {
	By     time.Duration // the promise, at booking
	ETA    time.Duration // when the ride got its vehicle
	HasETA bool
}

// Wait returns the time from the request to the pickup.
func (r *Ride) Wait() time.Duration { return r.PickedUp - r.Requested }

// Delay returns how much later the rider got out than by a direct ride with no wait.
func (r *Ride) Delay() time.Duration { return r.DroppedOff - r.Requested - r.Direct }

// Setting is one thing that the user chose, or left at its default, in words.
type Setting struct{ Name, Value string }

// Run is one replay, with one size of fleet.
type Run struct {
	Settings          []Setting
	Vehicles          int
	MaxWait, MaxDelay time.Duration
	Start             time.Time // of the first request, on the file's own clock
	// WarmUp is when the figures begin. Earlier requests are in Rides, and count nowhere.
	WarmUp    time.Duration
	Rides     []Ride
	Driving   Driving
	Odometers []Odometer // by vehicle, up to the last that drove
	// Declined counts the offers that drivers turned down because the actual roads had no way to a stop.
	Declined int
	// Tasks counts those posted, and Commuters those who set out. Their vehicles come after the fleet's.
	Tasks, TasksDone, Commuters int
	Wall                        time.Duration

	Incidents []*Incident // in the order of time
	// LateSteps counts the steps that drivers sent after an outage.
	LateSteps, LateStepsRefused int
	// OpenRides counts those that the services had not ended when the run did.
	OpenRides int
}

// Counts reports whether a ride is part of the figures: all are but the requests of the warm-up.
func (r *Run) Counts(ride *Ride) bool { return ride.State == Skipped || ride.Requested >= r.WarmUp }

// OnTime reports whether a ride was served within the longest wait and delay.
// The walk from the drop-off counts in the delay.
func (r *Run) OnTime(ride *Ride) bool {
	return ride.State == Complete && Within(ride.Wait(), r.MaxWait) && Within(ride.Delay()+ride.WalkFrom, r.MaxDelay)
}

// Within reports whether a time keeps to a limit to the second: it is at most one second over.
func Within(took, limit time.Duration) bool { return took-limit <= time.Second }

// Odometer is how much one vehicle drove after the warm-up.
type Odometer struct {
	Driving             time.Duration
	Meters, EmptyMeters float64
	RiderMeters         float64 // a metre counts once for each rider aboard
}

// AddDrive counts a drive between two times, as far as it lies after the warm-up. Vehicles count from 1.
func (r *Run) AddDrive(vehicle int, from, to time.Duration, meters float64, aboard int) {
	if to < r.WarmUp {
		return
	}
	if from < r.WarmUp {
		meters *= float64(to-r.WarmUp) / float64(to-from)
		from = r.WarmUp
	}
	r.Driving.Add(from, to, aboard)
	for len(r.Odometers) < vehicle {
		r.Odometers = append(r.Odometers, Odometer{})
	}
	o := &r.Odometers[vehicle-1]
	o.Driving += to - from
	o.Meters += meters
	o.RiderMeters += meters * float64(aboard)
	if aboard == 0 {
		o.EmptyMeters += meters
	}
}

// Driving is how long the fleet drove, by when and by how many riders were aboard.
type Driving struct {
	Period time.Duration
	// Time[i][n] is the driving in the i-th period with n riders aboard. Rows differ in length.
	Time [][]time.Duration
}

// Add counts one vehicle's drive between two times.
func (d *Driving) Add(from, to time.Duration, aboard int) {
	for from = max(from, 0); from < to; {
		i := int(from / d.Period)
		for len(d.Time) <= i {
			d.Time = append(d.Time, nil)
		}
		for len(d.Time[i]) <= aboard {
			d.Time[i] = append(d.Time[i], 0)
		}
		end := min(to, time.Duration(i+1)*d.Period)
		d.Time[i][aboard] += end - from
		from = end
	}
}

// ByLoad returns all the driving with 0, 1, 2, … riders aboard.
func (d *Driving) ByLoad() []time.Duration {
	total := make([]time.Duration, 1)
	for _, period := range d.Time {
		for aboard, t := range period {
			if aboard == len(total) {
				total = append(total, 0)
			}
			total[aboard] += t
		}
	}
	return total
}
