// Package forecast is all that the matcher knows of the future. The pickups of the last minutes stand for
// those to come: by that [Demand], plans are priced and idle vehicles are rebalanced.
package forecast

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// The pickups of the last memory stand for those to come, if there are at least fewPickups.
	memory     = 10 * time.Minute
	fewPickups = 30
	// sampleSize is how many of them an outlook is made of.
	sampleSize = 128

	// While every vehicle is busy, a delay d costs (1 - patience) d + crowding d²: little at first, and more near ten minutes.
	patience, crowding = 0.85, 1.0 / 2_000_000
	// tightness is what a second's drive with no room for another rider adds while every vehicle is busy.
	tightness = 0.7
	// ahead is what a second's drive toward demand is worth while every vehicle is busy.
	ahead = 1.2
)

// Demand is the recent pickups. The zero value has none.
type Demand struct {
	pickups []pickup // the oldest first
}

type pickup struct {
	ride  string
	place roadindex.Place
	at    time.Time
}

// Add notes that a ride has wanted a vehicle since some time, unless that is known. A ride for later does so only near its time.
func (d *Demand) Add(ride string, place roadindex.Place, since time.Time) {
	d.Expire(since)
	i := len(d.pickups)
	for ; i > 0 && !d.pickups[i-1].at.Before(since); i-- {
		if d.pickups[i-1].ride == ride {
			return
		}
	}
	for i < len(d.pickups) && d.pickups[i].at.Equal(since) {
		i++
	}
	d.pickups = slices.Insert(d.pickups, i, pickup{ride, place, since})
}

// Expire forgets the pickups that are no longer recent.
func (d *Demand) Expire(now time.Time) {
	for len(d.pickups) > 0 && now.Sub(d.pickups[0].at) > memory {
		d.pickups = d.pickups[1:]
	}
}

// sample returns up to n of the pickups, evenly spaced in their order.
func (d *Demand) sample(n int) []roadindex.Place {
	n = min(n, len(d.pickups))
	places := make([]roadindex.Place, n)
	for i := range places {
		places[i] = d.pickups[len(d.pickups)-1-i*len(d.pickups)/n].place
	}
	return places
}

// Policy returns what plans cost while a share of the fleet is busy. The busier it is, the more it matters to leave
// room for the next riders and to end near them; with vehicles to spare, only those at hand count.
func (d *Demand) Policy(w *roadindex.Weights, busy float64) plan.Policy {
	if len(d.pickups) < fewPickups {
		return plan.Policy{}
	}
	return plan.Policy{
		Patience: patience * busy, Crowding: crowding, Tightness: tightness * busy, Ahead: ahead * busy,
		Outlook: plan.NewOutlook(w, d.sample(sampleSize)),
	}
}
