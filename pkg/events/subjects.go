package events

import (
	"fmt"
	"strings"
)

// Region names one map with its fleet. It is an id.
type Region string

// DefaultRegion is the region of a server that was given none.
const DefaultRegion Region = "default"

// MaxIDLength is the length of the longest id.
const MaxIDLength = 64

// CheckID returns an error unless id is 1 to 64 letters, digits, "-" and "_". Only
// such text may become part of a subject. The error calls the id by what.
func CheckID(what, id string) error {
	valid := len(id) > 0 && len(id) <= MaxIDLength
	for i := 0; valid && i < len(id); i++ {
		c := id[i]
		valid = 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '-' || c == '_'
	}
	if !valid {
		return Invalid(`%s %.80q must be 1 to %d letters, digits, "-" and "_"`, what, id, MaxIDLength)
	}
	return nil
}

// Subject joins tokens into a subject of the region: hailway.v1.REGION.TOKEN….
func (r Region) Subject(tokens ...string) string {
	return "hailway.v1." + string(r) + "." + strings.Join(tokens, ".")
}

// Positions is where the tracker publishes batches of Fixes that it has put on the road.
func (r Region) Positions() string { return r.Subject("positions") }

// Offers is where a vehicle gets each Offer, when it opens and again when it ends.
func (r Region) Offers(vehicle string) string { return r.Subject("vehicle", vehicle, "offer") }

// Plans is where a vehicle gets its own Vehicle whenever that changes.
func (r Region) Plans(vehicle string) string { return r.Subject("vehicle", vehicle, "plan") }

// Inbox is the prefix of the subjects on which a device may ask for its answers.
func (r Region) Inbox(c Caller) string { return r.Subject("inbox", string(c.Role), c.ID) }

// Role is what a caller may do.
type Role string

// The roles.
const (
	// Rider books, sees and cancels their own rides.
	Rider Role = "rider"
	// Driver reports and acts for one vehicle, whose id is the caller's.
	Driver Role = "driver"
	// Dispatcher sees and runs the whole fleet.
	Dispatcher Role = "dispatcher"
	// Admin may do everything.
	Admin Role = "admin"
)

// Check returns an error unless r is one of the roles.
func (r Role) Check() error {
	switch r {
	case Rider, Driver, Dispatcher, Admin:
		return nil
	}
	return Invalid("role %q is none of admin, dispatcher, driver and rider", r)
}

// Caller is who makes a call.
type Caller struct {
	// Role decides which calls are allowed. The empty role may make none.
	Role Role
	// ID is the subject of the token, as [CheckID] allows. A driver's is the id of their vehicle.
	ID string
}

// RunsFleet reports whether the caller may act for any vehicle and any rider.
func (c Caller) RunsFleet() bool { return c.Role == Dispatcher || c.Role == Admin }

// Drives reports whether the caller may act for a vehicle.
func (c Caller) Drives(vehicle string) bool {
	return c.RunsFleet() || c.Role == Driver && c.ID == vehicle
}

// String returns the role and the id.
func (c Caller) String() string { return fmt.Sprintf("%s %s", c.Role, c.ID) }

// Endpoint is a verb of a service, with the roles that may use it besides Admin.
type Endpoint struct {
	// Service is the one that answers: [Tracker], [Matcher] or [POI].
	Service string
	// Verb is the last token of the subject. Two services may have the same one.
	Verb string
	// Roles are those that may make the call besides [Admin]. With none, only an admin may.
	Roles []Role
}

// Subject returns where a caller sends the call: hailway.v1.REGION.SERVICE.ROLE.ID.VERB.
// A server that lets devices in keeps each to its own role and id.
func (e Endpoint) Subject(r Region, c Caller) string {
	return r.Subject(e.Service, string(c.Role), c.ID, e.Verb)
}

// ParseCall returns the caller and the verb that the subject of a call names.
func ParseCall(subject string) (c Caller, verb string, ok bool) {
	var tokens [7]string
	rest := subject
	for i := range tokens {
		tokens[i], rest, ok = strings.Cut(rest, ".")
	}
	return Caller{Role: Role(tokens[4]), ID: tokens[5]}, tokens[6], !ok && tokens[6] != ""
}

// Call is an endpoint that takes a Q and answers with an A, or with an Error.
type Call[Q, A any] struct{ Endpoint }

func call[Q, A any](service, verb string, roles ...Role) Call[Q, A] {
	return Call[Q, A]{Endpoint{Service: service, Verb: verb, Roles: roles}}
}
