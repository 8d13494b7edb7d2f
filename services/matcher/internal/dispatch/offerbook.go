package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// coolOff is how long a vehicle is passed over for a job that it let lapse, or a ride that it handed back.
const coolOff = time.Minute

// Offers is the room of all offers for the jobs in memory, and of who has turned each job down.
type Offers struct {
	byID      map[string]*offer
	made      int // how many there have been
	open      openOffers
	byVehicle map[string]*openOffers
	byJob     map[string]*history
}

type offer struct {
	*events.Offer // never changed, only replaced

	number int // in the order of making
}

// openOffers is in the order of making.
type openOffers []*offer

// history is who has been asked about one job.
type history struct {
	open     openOffers
	asked    []*offer // all that there have been
	refusals []Refusal
}

// Refusal keeps a job from being offered to a vehicle again, for good or until a time.
type Refusal struct {
	Vehicle string    `json:"vehicle"`
	Until   time.Time `json:"until,omitzero"`
}

func (f Refusal) holds(now time.Time) bool { return f.Until.IsZero() || now.Before(f.Until) }

func (h *history) isOfferedTo(vehicle string) bool {
	return slices.ContainsFunc(h.open, func(o *offer) bool { return o.Vehicle == vehicle })
}

// passesOver reports whether a vehicle is being asked already, or has refused.
func (h *history) passesOver(vehicle string, now time.Time) bool {
	return h.isOfferedTo(vehicle) || slices.ContainsFunc(h.refusals, func(f Refusal) bool { return f.Vehicle == vehicle && f.holds(now) })
}

// NewOffers returns a room with no offers.
func NewOffers() *Offers {
	return &Offers{byID: map[string]*offer{}, byVehicle: map[string]*openOffers{}, byJob: map[string]*history{}}
}

// Apply stores the offer of an event, and learns whom not to ask again.
func (b *Offers) Apply(e *events.Event) (undo func()) {
	job, refusal := refusalIn(e)
	if e.Offer == nil && job == "" {
		return nil
	}
	var before *events.Offer
	if e.Offer != nil {
		before = b.set(e.Offer.ID, e.Offer)
	}
	if job != "" {
		h := b.historyOf(job)
		h.refusals = append(h.refusals, refusal)
	}
	return func() {
		if h := b.byJob[job]; h != nil {
			h.refusals = h.refusals[:len(h.refusals)-1]
		}
		if e.Offer != nil {
			b.set(e.Offer.ID, before)
		}
	}
}

// refusalIn returns the job that a vehicle turns down, lets lapse or hands back in an event, if there is one.
func refusalIn(e *events.Event) (job string, f Refusal) {
	switch o, v := e.Offer, e.Vehicle; {
	case o != nil && o.State == events.OfferDeclined:
		return o.Job(), Refusal{Vehicle: o.Vehicle}
	case o != nil && o.State == events.OfferExpired:
		return o.Job(), Refusal{o.Vehicle, e.Time.Add(coolOff)}
	case v != nil && e.Ride != nil && e.Ride.State == events.Searching:
		return e.Ride.ID, Refusal{v.ID, e.Time.Add(coolOff)}
	case v != nil && v.Online && e.Task != nil && !slices.Contains(e.Task.Vehicles, v.ID):
		return e.Task.ID, Refusal{Vehicle: v.ID}
	}
	return "", Refusal{}
}

// set stores an offer, or with nil removes the newest of its job. It returns what was stored before.
func (b *Offers) set(id string, next *events.Offer) (before *events.Offer) {
	o := b.byID[id]
	if o == nil {
		b.made++
		o = &offer{number: b.made}
		h := b.historyOf(next.Job())
		b.byID[id], h.asked = o, append(h.asked, o)
	} else {
		b.list(o, false)
	}
	if next == nil {
		h := b.historyOf(o.Job())
		h.asked = h.asked[:len(h.asked)-1]
		delete(b.byID, id)
		return o.Offer
	}
	before, o.Offer = o.Offer, next
	b.list(o, o.State == events.OfferOpen)
	return before
}

// list puts an offer into the lists of open ones, or takes it out.
func (b *Offers) list(o *offer, open bool) {
	for _, list := range [...]*openOffers{&b.open, b.of(o.Vehicle), &b.historyOf(o.Job()).open} {
		switch i, listed := slices.BinarySearchFunc(*list, o, func(a, b *offer) int { return cmp.Compare(a.number, b.number) }); {
		case open && !listed:
			*list = slices.Insert(*list, i, o)
		case !open && listed:
			*list = slices.Delete(*list, i, i+1)
		}
	}
}

func (b *Offers) of(vehicle string) *openOffers {
	if b.byVehicle[vehicle] == nil {
		b.byVehicle[vehicle] = new(openOffers)
	}
	return b.byVehicle[vehicle]
}

func (b *Offers) historyOf(job string) *history {
	if b.byJob[job] == nil {
		b.byJob[job] = new(history)
	}
	return b.byJob[job]
}

// peek is historyOf that stores nothing.
func (b *Offers) peek(job string) *history {
	if h := b.byJob[job]; h != nil {
		return h
	}
	return new(history)
}

// tidy drops the history of a job that nobody has been asked about.
func (b *Offers) tidy(job string) {
	if h := b.peek(job); len(h.asked)+len(h.refusals) == 0 {
		delete(b.byJob, job)
	}
}

// Get returns the offer with an id, or nil.
func (b *Offers) Get(id string) *events.Offer {
	if o := b.byID[id]; o != nil {
		return o.Offer
	}
	return nil
}

// OpenFor returns the offers that a vehicle can still answer, the oldest first.
func (b *Offers) OpenFor(vehicle string, now time.Time) []events.Offer {
	offers := []events.Offer{}
	for _, o := range *b.of(vehicle) {
		if now.Before(o.ExpiresAt) {
			offers = append(offers, *o.Offer)
		}
	}
	return offers
}

// IsOffered reports whether a vehicle has an open offer for a job.
func (b *Offers) IsOffered(job, vehicle string) bool { return b.peek(job).isOfferedTo(vehicle) }

// History returns all that is stored here of a job.
func (b *Offers) History(job string) (offers []*events.Offer, refusals []Refusal) {
	h := b.peek(job)
	for _, o := range h.asked {
		offers = append(offers, o.Offer)
	}
	return offers, slices.Clone(h.refusals)
}

// Load stores what History has returned for all jobs.
func (b *Offers) Load(offers []*events.Offer, refusals map[string][]Refusal) {
	slices.SortStableFunc(offers, func(a, b *events.Offer) int { return a.ExpiresAt.Compare(b.ExpiresAt) })
	for _, o := range offers {
		b.set(o.ID, o)
	}
	for job, refused := range refusals {
		b.historyOf(job).refusals = refused
	}
}

// Retire forgets the offers of some jobs that have ended.
func (b *Offers) Retire(jobs map[string]bool) {
	for job := range jobs {
		for _, o := range b.peek(job).asked {
			delete(b.byID, o.ID)
		}
		delete(b.byJob, job)
	}
}
