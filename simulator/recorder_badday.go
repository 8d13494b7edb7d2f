package simulator

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/simulator/internal/outcome"
)

// sightMeters is how far from a rider whom a breakdown has left by the road a vehicle may stop, and be found.
const sightMeters = 250

// addIncident notes what befalls a driver now. The row is that of a rider whom it hits, or 0.
func (r *recorder) addIncident(kind outcome.IncidentKind, d *driver, row int) *outcome.Incident {
	incident := &outcome.Incident{Kind: kind, Vehicle: d.number, At: d.now.Sub(r.start), Place: d.place.Point(), Row: row}
	r.run.Incidents = append(r.run.Incidents, incident)
	return incident
}

func (r *recorder) stalled(d *driver) { r.addIncident(outcome.Stall, d, 0) }

func (r *recorder) turnedWrong(d *driver) { r.addIncident(outcome.WrongTurn, d, 0) }

func (r *recorder) lostNetwork(d *driver) { r.addIncident(outcome.Outage, d, 0) }

// waitsForStalled notes a pickup in the plan of a driver who has stalled. Only a rider's first such driver counts.
func (r *recorder) waitsForStalled(d *driver, s stop) {
	p := r.byID[s.Ride]
	if p == nil || p.letDown || !p.waitsAt(s) {
		return
	}
	due := s.ETA
	if due.IsZero() {
		due = s.By
	}
	incident := r.addIncident(outcome.StalledRider, d, p.Row)
	incident.Due = due.Sub(r.start)
	p.letDown, p.incidents = true, append(p.incidents, incident)
}

// brokeDown puts a vehicle's riders out where it stands.
func (r *recorder) brokeDown(d *driver) {
	r.addIncident(outcome.Breakdown, d, 0)
	for _, s := range d.stops {
		p := r.byID[s.Ride]
		if p == nil || s.Kind != events.StopDropoff || p.carrier != d {
			continue
		}
		p.carrier, p.leftAt = nil, new(d.place.Point())
		p.incidents = append(p.incidents, r.addIncident(outcome.BreakdownRider, d, p.Row))
		p.Reason = "the vehicle broke down, and no other came"
		r.watch(s.Ride, d.now)
	}
}

// waitsAt reports whether the rider is there to be picked up at a stop, whatever the services believe.
func (p *party) waitsAt(s stop) bool {
	if p.carrier != nil || p.State == outcome.Complete {
		return false
	}
	return p.leftAt == nil || p.leftAt.MetersTo(s.place.Point()) <= sightMeters
}

// board puts the rider into a vehicle. The wait ends with the first.
func (p *party) board(d *driver, s stop, at time.Duration) {
	if p.leftAt == nil {
		p.PickedUp, p.Pickup = at, s.place.Point()
	}
	for _, incident := range p.incidents {
		incident.PickedUpBy, incident.PickedUp = d.number, at
	}
	p.carrier, p.incidents = d, nil
	p.Reason = "the rider was picked up, and never reached the drop-off" // unless they do
}
