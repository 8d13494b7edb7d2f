package dispatch

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

// Journal returns the events that are not yet stored.
func (s *State) Journal() []events.Event { return s.journal }

// Commit empties the journal, once it is stored.
func (s *State) Commit() {
	clear(s.journal)
	clear(s.undo)
	s.journal, s.undo = s.journal[:0], s.undo[:0]
}

// Rollback takes back the events of the journal.
func (s *State) Rollback() {
	for i, e := range slices.Backward(s.journal) {
		before := s.undo[i]
		if e.Receipt != nil {
			delete(s.receipts, e.Receipt.Key)
		}
		if e.Offer != nil {
			s.setOffer(e.Offer.ID, before.Offer)
		}
		if e.Vehicle != nil {
			s.setVehicle(e.Vehicle.ID, before.Vehicle)
		}
		if e.Ride != nil {
			s.setRide(e.Ride.ID, before.Ride)
		}
		if e.Task != nil {
			s.setTask(e.Task.ID, before.Task)
		}
		if before.work != nil {
			before.work.refusals = before.refusals
		}
		s.settle(e.VehicleID())
	}
	s.Commit()
}

// emit applies a new event, fills in its ETAs, and adds it to the journal.
func (s *State) emit(e events.Event) {
	e.Time = s.now
	before := s.replacedBy(&e)
	s.Apply(e)
	s.addETAs(e)
	s.journal, s.undo = append(s.journal, e), append(s.undo, before)
}

// replaced is what an event has changed, as it was before.
type replaced struct {
	events.Event
	work     *work // of its ride or task
	refusals []refusal
}

// replacedBy returns what is stored of the things in an event.
func (s *State) replacedBy(e *events.Event) (before replaced) {
	if j := s.jobs[jobOf(e)]; j != nil {
		before.work, before.refusals = j.progress(), j.progress().refusals
	}
	if e.Ride != nil && s.jobs[e.Ride.ID] != nil {
		before.Ride = s.ride(e.Ride.ID).Ride
	}
	if e.Task != nil && s.jobs[e.Task.ID] != nil {
		before.Task = s.task(e.Task.ID).Task
	}
	if e.Vehicle != nil && s.vehicles[e.Vehicle.ID] != nil {
		before.Vehicle = s.vehicles[e.Vehicle.ID].Vehicle
	}
	if e.Offer != nil && s.offers[e.Offer.ID] != nil {
		before.Offer = s.offers[e.Offer.ID].Offer
	}
	return before
}

// jobOf returns the id of the ride or the task that an event concerns, if any.
func jobOf(e *events.Event) string {
	switch {
	case e.Ride != nil:
		return e.Ride.ID
	case e.Task != nil:
		return e.Task.ID
	case e.Offer != nil:
		return e.Offer.Job()
	}
	return ""
}

// Apply changes the state by an event, and keeps what the event points to.
func (s *State) Apply(e events.Event) {
	if e.Time.After(s.now) {
		s.now = e.Time
	}
	made := ""
	if e.Ride != nil {
		s.setRide(e.Ride.ID, e.Ride)
		s.ride(e.Ride.ID).noteRelease(&e)
		made = e.Ride.ID
	}
	if e.Task != nil {
		s.setTask(e.Task.ID, e.Task)
		s.task(e.Task.ID).noteRelease(&e)
		made = e.Task.ID
	}
	if e.Vehicle != nil {
		s.setVehicle(e.Vehicle.ID, e.Vehicle)
	}
	if e.Offer != nil {
		s.setOffer(e.Offer.ID, e.Offer)
		s.jobs[e.Offer.Job()].progress().noteAnswer(e.Offer, e.Time)
	}
	if e.Receipt != nil {
		s.receipts[e.Receipt.Key], s.jobs[made].progress().receipt = s.jobs[made], e.Receipt
	}
	s.settle(e.VehicleID())
}

// ride returns the ride with an id, or nil.
func (s *State) ride(id string) *ride {
	r, _ := s.jobs[id].(*ride)
	return r
}

// task returns the task with an id, or nil.
func (s *State) task(id string) *task {
	t, _ := s.jobs[id].(*task)
	return t
}

// setRide stores a ride, or with nil removes the newest.
func (s *State) setRide(id string, next *events.Ride) {
	r := s.ride(id)
	if r == nil {
		r = &ride{Ride: &events.Ride{}}
		s.rides = append(s.rides, r)
		s.addJob(id, r)
	}
	s.replan(r.Vehicle)
	if next == nil {
		s.rides = s.rides[:len(s.rides)-1]
		s.removeJob(id)
		return
	}
	before := r.Ride
	r.Ride = next
	if !sameTerms(before, next) {
		r.forget()
	}
	g := s.weights.Graph()
	if !next.State.Ended() && (r.pickup.IsZero() || next.Walk != nil) {
		r.pickup, r.dropoff = locate.Restore(g, next.Pickup), locate.Restore(g, next.Dropoff)
	}
	if before.ID == "" && !r.pickup.IsZero() {
		s.demand.add(r.pickup, next.RequestedAt)
	}
	if next.State.Ended() {
		*r = ride{Ride: next, work: r.work}
	}
	s.replan(r.Vehicle)
	s.setWaiting(r, r.isWaiting())
}

// setTask stores a task, or with nil removes the newest.
func (s *State) setTask(id string, next *events.Task) {
	t := s.task(id)
	if t == nil {
		t = &task{}
		s.tasks = append(s.tasks, t)
		s.addJob(id, t)
	}
	if next == nil {
		s.tasks = s.tasks[:len(s.tasks)-1]
		s.removeJob(id)
		return
	}
	t.Task = next
	if next.State.Ended() {
		t.forget()
	}
	s.setWaiting(t, !next.State.Ended())
}

func (s *State) addJob(id string, j job) {
	s.arrivals++
	s.jobs[id], j.progress().number = j, s.arrivals
}

func (s *State) removeJob(id string) {
	s.setWaiting(s.jobs[id], false)
	delete(s.jobs, id)
	s.arrivals--
}

func (s *State) setWaiting(j job, waits bool) {
	switch i, listed := position(s.waiting, j.progress().number); {
	case waits && !listed:
		s.waiting = slices.Insert(s.waiting, i, j)
	case !waits && listed:
		s.waiting = slices.Delete(s.waiting, i, i+1)
	}
}

// position returns where the job with a number is, or would be, among jobs in their order of arrival.
func position[J job](jobs []J, number int) (int, bool) {
	return slices.BinarySearchFunc(jobs, number, func(j J, number int) int { return cmp.Compare(j.progress().number, number) })
}

// setVehicle stores a vehicle, or with nil removes the newest.
func (s *State) setVehicle(id string, next *events.Vehicle) {
	v := s.vehicles[id]
	switch {
	case next == nil:
		delete(s.vehicles, id)
		s.locator.Remove(cknn.ID(v.number))
		s.fleet = s.fleet[:len(s.fleet)-1]
		return
	case v == nil:
		v = &vehicle{number: len(s.fleet)}
		s.vehicles[id], s.fleet = v, append(s.fleet, v)
	}
	v.Vehicle = next
	s.replan(id)
}

// setOffer stores an offer, or with nil removes it.
func (s *State) setOffer(id string, next *events.Offer) {
	o := s.offers[id]
	if o == nil {
		s.offered++
		o = &offer{number: s.offered}
		w := s.jobs[next.Job()].progress()
		s.offers[id], w.asked = o, append(w.asked, o)
	} else if o.State == events.OfferOpen {
		for _, list := range s.listsOf(o) {
			*list = slices.DeleteFunc(*list, func(open *offer) bool { return open == o })
		}
		s.replan(o.Vehicle)
	}
	if next == nil {
		w := s.jobs[o.Job()].progress()
		w.asked = w.asked[:len(w.asked)-1]
		delete(s.offers, id)
	} else if o.Offer = next; o.State == events.OfferOpen {
		for _, list := range s.listsOf(o) {
			i, _ := slices.BinarySearchFunc(*list, o, func(a, b *offer) int { return cmp.Compare(a.number, b.number) })
			*list = slices.Insert(*list, i, o) // at the end, unless a rollback has opened it again
		}
		s.replan(o.Vehicle)
	}
}

// listsOf returns the lists in which an offer stands while it is open.
func (s *State) listsOf(o *offer) [3]*[]*offer {
	return [...]*[]*offer{&s.open, &s.vehicles[o.Vehicle].offers, &s.jobs[o.Job()].progress().offers}
}

// replan has a vehicle's schedule worked out again when it is next needed.
func (s *State) replan(id string) {
	if v := s.vehicles[id]; v != nil {
		v.schedule.valid = false
	}
}
