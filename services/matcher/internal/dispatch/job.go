package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// job is a ride or a task. Both are searched for, offered and planned alike.
type job interface {
	progress() *work
	// vacancies returns how many more vehicles it wants, besides those that are being asked.
	vacancies() int
	// wants reports whether a vehicle that is of the right kind does not have it already.
	wants(v *vehicle) bool
	// begun reports whether its driver has arrived for it, so that only they or a dispatcher can take it from them.
	begun() bool
	// deadline returns until when it looks for a vehicle.
	deadline() time.Time

	// request returns it as the planner sees it, under the weights in force.
	request(in *Rooms) *plan.Request
	// forgetTimes drops what it has worked out under other weights.
	forgetTimes()

	// These return the event, with the job in it, by which an offer is made, an offer
	// comes to nothing, and a vehicle takes it. The first also names the job in the offer.
	offered(d *Dispatch, o *events.Offer, at plan.Insertion) events.Event
	unoffered() events.Event
	taken(d *Dispatch, v *vehicle, at plan.Insertion) events.Event
	// release takes it from a vehicle that cannot do it, and looks for another.
	release(d *Dispatch, v *vehicle, w why)
	// expire ends it at its deadline.
	expire(d *Dispatch)
}

// work is what dispatch knows of any job.
type work struct {
	*history
	number  int       // in order of arrival
	needs   plan.Job  // of a vehicle: seats and tags
	retryAt time.Time // when it is next tried on the whole fleet
}

func (w *work) progress() *work { return w }

func (w *work) suits(v *vehicle) bool { return w.needs.Suits(v.Seats, v.Tags) }

// timed is a job with its travel times, which are found when needed.
type timed struct {
	job     *plan.Job
	request *plan.Request
}

func (t *timed) under(in *Rooms) *plan.Request {
	if t.request == nil || t.request.Job != t.job {
		t.request = t.job.Under(in.Fleet.Weights())
	}
	return t.request
}

// mayAsk reports whether a job may be offered to a vehicle, wherever that is.
func (d *Dispatch) mayAsk(j job, v *vehicle) bool {
	w := j.progress()
	return d.Fleet.Available(v.Vehicle) && w.suits(v) && j.wants(v) && !w.passesOver(v.ID, d.now())
}

// drop lets go of a job that has ended, has been rolled back, or waits in the schedule.
func (d *Dispatch) drop(id string) {
	if j := d.jobs[id]; j != nil {
		d.setWaiting(j, false)
		delete(d.jobs, id)
		d.Offers.tidy(id)
	}
}

func (d *Dispatch) setWaiting(j job, waits bool) {
	switch i, listed := d.amongWaiting(j.progress().number); {
	case waits && !listed:
		d.waiting = slices.Insert(d.waiting, i, j)
	case !waits && listed:
		d.waiting = slices.Delete(d.waiting, i, i+1)
	}
}

// amongWaiting returns where the job with a number is, or would be, among those that wait.
func (d *Dispatch) amongWaiting(number int) (int, bool) {
	return slices.BinarySearchFunc(d.waiting, number, func(j job, number int) int { return cmp.Compare(j.progress().number, number) })
}
