package bus

import (
	"encoding/json"

	"github.com/hailway/hailway/pkg/events"
)

// marshal is json.Marshal, byte for byte. It writes rides, vehicles and offers by hand, as
// by reflection they would take a quarter of the matcher's time.
func marshal(v any) ([]byte, error) {
	const usual = 1024
	var w writer
	switch v := v.(type) {
	case []events.Event:
		w.data = make([]byte, 0, 2*usual*len(v))
		list(&w, v, w.event)
	case *events.Vehicle:
		w.data = make([]byte, 0, 2*usual)
		w.vehicle(v)
	case *events.Offer:
		w.data = make([]byte, 0, 2*usual)
		w.offer(v)
	case events.Ride:
		w.data = make([]byte, 0, usual)
		w.ride(&v)
	default:
		return json.Marshal(v)
	}
	return w.data, w.err
}

func (w *writer) event(e *events.Event) {
	w.text(`{"type":`, string(e.Type))
	w.time(`,"time":`, e.Time)
	if e.Ride != nil {
		w.raw(`,"ride":`).ride(e.Ride)
	}
	optional(w, `,"task":`, e.Task)
	if e.Vehicle != nil {
		w.raw(`,"vehicle":`).vehicle(e.Vehicle)
	}
	if e.Offer != nil {
		w.raw(`,"offer":`).offer(e.Offer)
	}
	optional(w, `,"crossing":`, e.Crossing)
	optional(w, `,"receipt":`, e.Receipt)
	optional(w, `,"step":`, e.Step)
	w.raw("}")
}

func (w *writer) ride(r *events.Ride) {
	w.text(`{"id":`, r.ID)
	w.text(`,"state":`, string(r.State))
	ifSet(w.text, `,"rider":`, r.Rider)
	w.text(`,"vehicle":`, r.Vehicle)
	w.raw(`,"pickup":`).place(&r.Pickup)
	w.raw(`,"dropoff":`).place(&r.Dropoff)
	w.count(`,"seats":`, r.Seats)
	w.boolean(`,"shared":`, r.Shared)
	w.ifAny(`,"tags":`, r.Tags)
	optional(w, `,"walk":`, r.Walk)
	ifSet(w.boolean, `,"pinned":`, r.Pinned)
	ifSet(w.boolean, `,"reserved":`, r.Reserved)
	w.time(`,"requested_at":`, r.RequestedAt)
	w.ifTime(`,"pickup_at":`, r.PickupAt)
	w.number(`,"direct_seconds":`, r.DirectSeconds)
	w.number(`,"max_wait_seconds":`, r.MaxWaitSeconds)
	w.number(`,"max_delay_seconds":`, r.MaxDelaySeconds)
	w.time(`,"pickup_by":`, r.PickupBy)
	w.time(`,"dropoff_by":`, r.DropoffBy)
	w.timeOrNull(`,"pickup_eta":`, r.PickupETA)
	w.timeOrNull(`,"dropoff_eta":`, r.DropoffETA)
	ifSet(w.boolean, `,"late":`, r.Late)
	ifSet(w.boolean, `,"renewed":`, r.Renewed)
	optional(w, `,"trouble":`, r.Trouble)
	optional(w, `,"notice":`, r.Notice)
	ifSet(w.count, `,"rescues":`, r.Rescues)
	w.ifTime(`,"arrived_at":`, r.ArrivedAt)
	w.ifTime(`,"no_show_from":`, r.NoShowFrom)
	w.ifTime(`,"picked_up_at":`, r.PickedUpAt)
	w.ifTime(`,"ended_at":`, r.EndedAt)
	ifSet(w.text, `,"reason":`, r.Reason)
	w.raw("}")
}

func (w *writer) vehicle(v *events.Vehicle) {
	w.text(`{"id":`, v.ID)
	w.count(`,"seats":`, v.Seats)
	w.count(`,"free_seats":`, v.FreeSeats)
	list(w.raw(`,"tags":`), v.Tags, func(tag *string) { w.text("", *tag) })
	w.boolean(`,"online":`, v.Online)
	w.boolean(`,"auto_accept":`, v.AutoAccept)
	ifSet(w.boolean, `,"auto_move":`, v.AutoMove)
	ifSet(w.text, `,"label":`, v.Label)
	ifSet(w.text, `,"plate":`, v.Plate)
	ifSet(w.text, `,"driver_name":`, v.DriverName)
	ifSet(w.boolean, `,"managed":`, v.Managed)
	ifSet(w.boolean, `,"removed":`, v.Removed)
	optional(w, `,"destination":`, v.Destination)
	optional(w, `,"rho":`, v.Rho)
	optional(w, `,"journey":`, v.Journey)
	optional(w, `,"position":`, v.Position)
	if v.Position == nil {
		w.raw(`,"position":null`)
	}
	list(w.raw(`,"plan":`), v.Plan, w.stop)
	optional(w, `,"move_to":`, v.MoveTo)
	w.ifAny(`,"fences":`, v.Fences)
	w.ifTime(`,"ready_at":`, v.ReadyAt)
	optional(w, `,"trouble":`, v.Trouble)
	if len(v.Notices) > 0 {
		list(w.raw(`,"notices":`), v.Notices, w.notice)
	}
	w.raw("}")
}

func (w *writer) notice(n *events.Notice) {
	w.text(`{"cause":`, string(n.Cause))
	w.time(`,"time":`, n.Time)
	w.text(`,"text":`, n.Text)
	ifSet(w.text, `,"ride":`, n.Ride)
	ifSet(w.text, `,"task":`, n.Task)
	ifSet(w.text, `,"vehicle":`, n.Vehicle)
	w.raw("}")
}

func (w *writer) offer(o *events.Offer) {
	w.text(`{"id":`, o.ID)
	w.text(`,"state":`, string(o.State))
	w.text(`,"vehicle":`, o.Vehicle)
	ifSet(w.text, `,"ride":`, o.Ride)
	ifSet(w.text, `,"task":`, o.Task)
	ifSet(w.boolean, `,"transfer":`, o.Transfer)
	w.time(`,"expires_at":`, o.ExpiresAt)
	w.number(`,"added_seconds":`, o.AddedSeconds)
	if len(o.Plan) > 0 {
		list(w.raw(`,"plan":`), o.Plan, w.stop)
	}
	ifSet(w.text, `,"reason":`, o.Reason)
	w.raw("}")
}

func (w *writer) stop(s *events.Stop) {
	w.text(`{"kind":`, string(s.Kind))
	ifSet(w.text, `,"ride":`, s.Ride)
	ifSet(w.text, `,"task":`, s.Task)
	w.raw(`,"place":`).place(&s.Place)
	ifSet(w.count, `,"seats":`, s.Seats)
	w.ifTime(`,"not_before":`, s.NotBefore)
	w.time(`,"by":`, s.By)
	w.ifTime(`,"eta":`, s.ETA)
	ifSet(w.number, `,"dwell_seconds":`, s.DwellSeconds)
	w.raw("}")
}

func (w *writer) place(p *events.Place) {
	if p.Lon == nil || p.Lat == nil {
		w.any("", p)
		return
	}
	w.number(`{"lon":`, *p.Lon)
	w.number(`,"lat":`, *p.Lat)
	optional(w, `,"heading":`, p.Heading)
	ifSet(w.text, `,"node":`, string(p.Node))
	w.raw("}")
}
