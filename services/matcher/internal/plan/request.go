package plan

import "github.com/hailway/hailway/pkg/roadindex"

// Waypoint is a stop under one set of weights, with what it takes to time the drives to and from it.
type Waypoint struct {
	*Stop
	due  Instant // when serving it would cause no delay
	from roadindex.Origin
	to   roadindex.Destination
}

// Under returns the stop under a set of weights.
func (s *Stop) Under(w *roadindex.Weights) *Waypoint {
	p := &Waypoint{Stop: s}
	if s.Job != nil {
		p.due = s.Job.Due - Instant(s.Walk)
	}
	p.from.Set(w, s.Place)
	p.to.Set(w, s.Place)
	return p
}

func waypoints(w *roadindex.Weights, stops []*Stop) []*Waypoint {
	timed := make([]*Waypoint, len(stops))
	for i, s := range stops {
		timed[i] = s.Under(w)
	}
	return timed
}

// Request is a job under one set of weights, ready to be inserted. It does not change once made.
type Request struct {
	*Job

	// Of a ride.
	Pickups, Dropoffs []*Waypoint
	direct            []roadindex.Millis // by pickup, then drop-off
	quickest          roadindex.Millis   // from the beginning of a pickup to the party's arrival
	nearer            roadindex.Millis   // how much nearer than the first pickup another can be

	// Of a task.
	area *area
}

// Under returns the job under a set of weights.
func (j *Job) Under(w *roadindex.Weights) *Request {
	if len(j.sites) > 0 {
		return &Request{Job: j, area: newArea(waypoints(w, j.sites))}
	}
	r := &Request{Job: j, Pickups: waypoints(w, j.pickups), Dropoffs: waypoints(w, j.dropoffs), quickest: roadindex.Unreachable}
	for i, p := range r.Pickups {
		if i > 0 {
			r.nearer = max(r.nearer, p.from.TimeTo(&r.Pickups[0].to))
		}
		for _, d := range r.Dropoffs {
			direct := p.from.TimeTo(&d.to)
			r.direct, r.quickest = append(r.direct, direct), min(r.quickest, p.Dwell+direct+d.Walk)
		}
	}
	return r
}

// Anchor returns the stop by whose distance vehicles are chosen, and how much
// sooner than there a vehicle might be at another.
func (r *Request) Anchor() (stop *Waypoint, nearer roadindex.Millis) {
	if r.area != nil {
		return r.area.hub, r.area.inward
	}
	return r.Pickups[0], r.nearer
}

// Quickest returns the least time from a ride's pickup to its party's arrival.
func (r *Request) Quickest() roadindex.Millis { return r.quickest }
