package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/simulator/internal/outcome"
)

// A stopOf returns what a rider was told of one end of a ride, and when the vehicle really was there.
type stopOf func(*outcome.Ride) (told outcome.Told, actual time.Duration)

func pickupOf(r *outcome.Ride) (outcome.Told, time.Duration) { return r.PickupTold, r.PickedUp }

func dropoffOf(r *outcome.Ride) (outcome.Told, time.Duration) { return r.DropoffTold, r.DroppedOff }

// samples are durations in groups, such as the periods of a run.
type samples [][]time.Duration

// quantiles returns a quantile of each group, in a unit. It is NaN for a group that is empty.
func (s samples) quantiles(name string, c paint, q float64, unit time.Duration) series {
	line := series{Name: name, Paint: c}
	for _, group := range s {
		value := nothing
		if len(group) > 0 {
			slices.Sort(group)
			value = share(quantile(group, q), unit)
		}
		line.values = append(line.values, value)
	}
	return line
}

// toldAgainstActual groups the served rides by the ETA that they were given with their vehicle, and
// shows when that stop was really made, and by when it was promised. All count from the request.
func toldAgainstActual(title string, run *outcome.Run, of stopOf) figure {
	type stop struct{ eta, promise, actual time.Duration }
	var stops []stop
	var etas []time.Duration
	kept := 0
	for ride := range rides(run, outcome.Complete) {
		told, actual := of(ride)
		if !told.HasETA {
			continue
		}
		s := stop{max(0, told.ETA-ride.Requested), told.By - ride.Requested, actual - ride.Requested}
		stops, etas = append(stops, s), append(etas, s.eta)
		if outcome.Within(s.actual, s.promise) {
			kept++
		}
	}
	if len(stops) == 0 {
		return figure{Title: title, Note: nobodyServed}
	}
	slices.Sort(etas)
	b := newBins(max(quantile(etas, 0.99), time.Minute))
	told, promised, actual := make(samples, b.count), make(samples, b.count), make(samples, b.count)
	for _, s := range stops {
		if s.eta <= b.end() {
			i := b.of(s.eta)
			told[i], promised[i], actual[i] = append(told[i], s.eta), append(promised[i], s.promise), append(actual[i], s.actual)
		}
	}
	x := b.axis(" from the request to the ETA")
	at := told.quantiles("", 0, 0.5, time.Duration(float64(b.end())/x.max)).values
	f := figure{Title: title, Note: fmt.Sprintf(
		"Served rides, by the ETA given with their vehicle: how long they really took. %s kept the promise made at booking.",
		percent(share(kept, len(stops))))}
	return f.lines(x, minutes, at,
		actual.quantiles("Median", navy, 0.5, time.Minute), actual.quantiles("90th percentile", sky, 0.9, time.Minute),
		told.quantiles("ETA", axisGrey, 0.5, time.Minute), promised.quantiles("Promise", orange, 0.5, time.Minute))
}

// errorOverTime shows how far the services' times were from the truth as the run went on.
func errorOverTime(run *outcome.Run, t timeline) figure {
	pickup, direct := make(samples, t.periods), make(samples, t.periods)
	for ride := range rides(run, outcome.Complete) {
		i := t.periodOf(ride.Requested)
		direct[i] = append(direct[i], (ride.DirectTold - ride.Direct).Abs())
		if ride.PickupTold.HasETA {
			pickup[i] = append(pickup[i], (ride.PickupTold.ETA - ride.PickedUp).Abs())
		}
	}
	f := figure{Title: "Errors over time", Note: "The median error, early or late, by when rides were asked for. " +
		"That of the direct time shows how well the roads are known; a pickup also moves when plans change."}
	return f.lines(t.axis(), wholeSeconds, t.middles(),
		direct.quantiles("Direct time", navy, 0.5, time.Second), pickup.quantiles("Pickup ETA", sky, 0.5, time.Second))
}

func onTimeOverTime(run *outcome.Run, t timeline) figure {
	asked, served, onTime := make([]int, t.periods), make([]int, t.periods), make([]int, t.periods)
	for ride := range requests(run) {
		i := t.periodOf(ride.Requested)
		asked[i]++
		if ride.State == outcome.Complete {
			served[i]++
		}
		if run.OnTime(ride) {
			onTime[i]++
		}
	}
	shareOf := func(name string, c paint, wholes []int) series {
		line := series{Name: name, Paint: c}
		for i, whole := range wholes {
			value := nothing
			if whole > 0 {
				value = 100 * share(onTime[i], whole)
			}
			line.values = append(line.values, value)
		}
		return line
	}
	f := figure{Title: "Rides on time", Note: "By when they were asked for."}
	return f.lines(t.axis(), percents, t.middles(), shareOf("Of the served", navy, served), shareOf("Of the requests", sky, asked))
}
