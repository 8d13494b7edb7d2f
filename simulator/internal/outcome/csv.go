package outcome

import (
	"encoding/csv"
	"io"
	"strconv"
	"time"
)

// WriteRides writes rides.csv.
func (r *Run) WriteRides(w io.Writer) error {
	out := csv.NewWriter(w)
	_ = out.Write([]string{ // Error has it
		"row", "state", "vehicle", "seats", "requested_s", "pickup_s", "dropoff_s", "direct_s",
		"pickup_lon", "pickup_lat", "dropoff_lon", "dropoff_lat", "reason",
		"shared", "booked_s", "walk_to_s", "walk_from_s",
	})
	for i := range r.Rides {
		_ = out.Write(r.Rides[i].cells())
	}
	out.Flush()
	return out.Error()
}

func (r *Ride) cells() []string {
	var vehicle, seats, requested, pickedUp, droppedOff, direct, shared, booked, walkTo, walkFrom string
	places := make([]string, 4)
	if r.State != Skipped {
		seats, requested, direct = strconv.Itoa(r.Seats), seconds(r.Requested), seconds(r.Direct)
		shared, booked = strconv.FormatBool(!r.Private), seconds(r.Booked)
		for i, x := range [...]float64{r.Pickup.Lon, r.Pickup.Lat, r.Dropoff.Lon, r.Dropoff.Lat} {
			places[i] = degrees(x)
		}
	}
	if r.State == Complete {
		vehicle, pickedUp, droppedOff = strconv.Itoa(r.Vehicle), seconds(r.PickedUp), seconds(r.DroppedOff)
		walkTo, walkFrom = seconds(r.WalkTo), seconds(r.WalkFrom)
	}
	reason := r.Reason
	if r.Detail != "" {
		reason += ": " + r.Detail
	}
	cells := append([]string{strconv.Itoa(r.Row), string(r.State), vehicle, seats, requested, pickedUp, droppedOff, direct}, places...)
	return append(cells, reason, shared, booked, walkTo, walkFrom)
}

// WriteVehicles writes vehicles.csv: a row for each of the fleet, and then for each commuter.
func (r *Run) WriteVehicles(w io.Writer) error {
	odometers := make([]Odometer, r.Vehicles+r.Commuters)
	copy(odometers, r.Odometers)
	served := make([]int, len(odometers))
	for i := range r.Rides {
		if ride := &r.Rides[i]; ride.State == Complete && r.Counts(ride) {
			served[ride.Vehicle-1]++
		}
	}
	km := func(meters float64) string { return strconv.FormatFloat(kilometers(meters), 'f', -1, 64) }
	rows := [][]string{{"vehicle", "rides", "driving_s", "km", "empty_km"}}
	for i, o := range odometers {
		rows = append(rows, []string{strconv.Itoa(i + 1), strconv.Itoa(served[i]), seconds(o.Driving), km(o.Meters), km(o.EmptyMeters)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func degrees(x float64) string { return strconv.FormatFloat(x, 'f', 6, 64) }

func seconds(d time.Duration) string {
	return strconv.FormatFloat(float64(d.Milliseconds())/1000, 'f', -1, 64)
}
