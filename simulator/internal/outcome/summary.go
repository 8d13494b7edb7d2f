package outcome

import (
	"math"
	"time"
)

// Summary is the content of summary.json. Shares run from 0 to 1.
type Summary struct {
	Version           int            `json:"version"`
	Vehicles          int            `json:"vehicles"`
	Requests          int            `json:"requests"`
	Skipped           int            `json:"skipped"`
	SkippedByReason   map[string]int `json:"skipped_by_reason"`
	Served            int            `json:"served"`
	ServedShare       float64        `json:"served_share"`
	OnTime            int            `json:"on_time"`
	OnTimeShare       float64        `json:"on_time_share"`
	ServedOnTimeShare float64        `json:"served_on_time_share"`
	WarmUpRequests    int            `json:"warm_up_requests"`
	DirectTimeShare   float64        `json:"direct_time_share"`
	MeanWaitSeconds   float64        `json:"mean_wait_seconds"`
	MeanDelaySeconds  float64        `json:"mean_delay_seconds"`
	DrivingHours      float64        `json:"driving_hours"`
	EmptyHours        float64        `json:"empty_hours"`
	VehicleKM         float64        `json:"vehicle_km"`
	EmptyKM           float64        `json:"empty_km"`
	RiderKM           float64        `json:"rider_km"`
	MeanOccupancy     float64        `json:"mean_occupancy"`
	MeanWalkSeconds   float64        `json:"mean_walk_seconds"`
	Tasks             int            `json:"tasks"`
	TasksDone         int            `json:"tasks_done"`
	Commuters         int            `json:"commuters"`
	CommuterRides     int            `json:"commuter_rides"`
	BrokenPromises    int            `json:"broken_promises"`
	OffersTooTight    int            `json:"offers_too_tight"`
	Rescued           int            `json:"rescued"`
	RescuedShare      float64        `json:"rescued_share"`
	SimulatedSeconds  float64        `json:"simulated_seconds"`
	WallSeconds       float64        `json:"wall_seconds"`
	BadDay
}

// Summary sums up a run.
func (r *Run) Summary() Summary {
	s := Summary{Version: 1, Vehicles: r.Vehicles, SkippedByReason: map[string]int{}, OffersTooTight: r.Declined, BadDay: r.badDay()}
	accepted := 0
	var direct, directServed, wait, delay, walk, end time.Duration
	for i := range r.Rides {
		ride := &r.Rides[i]
		if ride.State == Skipped {
			s.Skipped++
			s.SkippedByReason[ride.Reason]++
			continue
		}
		end = max(end, ride.Requested, ride.DroppedOff)
		if !r.Counts(ride) {
			s.WarmUpRequests++
			continue
		}
		s.Requests++
		direct += ride.Direct
		if ride.Accepted {
			accepted++
		}
		if ride.Rescued {
			s.Rescued++
		}
		if ride.State != Complete {
			continue
		}
		s.Served++
		directServed, wait, delay = directServed+ride.Direct, wait+ride.Wait(), delay+ride.Delay()
		walk += ride.WalkTo + ride.WalkFrom
		if ride.Vehicle > r.Vehicles {
			s.CommuterRides++
		}
		if r.OnTime(ride) {
			s.OnTime++
		}
	}
	var driving, riding float64
	byLoad := r.Driving.ByLoad()
	for aboard, t := range byLoad {
		driving, riding = driving+t.Hours(), riding+float64(aboard)*t.Hours()
	}
	var meters, emptyMeters, riderMeters float64
	for _, o := range r.Odometers {
		meters, emptyMeters, riderMeters = meters+o.Meters, emptyMeters+o.EmptyMeters, riderMeters+o.RiderMeters
	}
	s.VehicleKM, s.EmptyKM, s.RiderKM = kilometers(meters), kilometers(emptyMeters), kilometers(riderMeters)
	s.ServedShare = ratio(float64(s.Served), float64(s.Requests))
	s.RescuedShare = ratio(float64(s.Rescued), float64(accepted))
	s.BrokenPromises = s.Served - s.OnTime
	s.OnTimeShare = ratio(float64(s.OnTime), float64(s.Served))
	s.ServedOnTimeShare = ratio(float64(s.OnTime), float64(s.Requests))
	s.DirectTimeShare = ratio(directServed.Seconds(), direct.Seconds())
	s.MeanWaitSeconds = ratio(wait.Seconds(), float64(s.Served))
	s.MeanDelaySeconds = ratio(delay.Seconds(), float64(s.Served))
	s.MeanWalkSeconds = ratio(walk.Seconds(), float64(s.Served))
	s.Tasks, s.TasksDone, s.Commuters = r.Tasks, r.TasksDone, r.Commuters
	s.DrivingHours, s.EmptyHours, s.MeanOccupancy = sixDecimals(driving), sixDecimals(byLoad[0].Hours()), ratio(riding, driving)
	s.SimulatedSeconds, s.WallSeconds = sixDecimals(end.Seconds()), sixDecimals(r.Wall.Seconds())
	return s
}

func ratio(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return sixDecimals(part / whole)
}

func kilometers(meters float64) float64 { return math.Round(meters) / 1000 }

func sixDecimals(x float64) float64 { return math.Round(x*1e6) / 1e6 }
