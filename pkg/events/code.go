package events

import (
	"fmt"
	"net/http"
)

// Code is the stable word of an [Error], for a program to test: errors.Is(err, CodeOutOfTurn).
// Later releases may add codes, so treat an unknown one by its status.
type Code string

// The codes that say no more than their status does.
const (
	CodeInvalid     Code = "invalid"
	CodeForbidden   Code = "forbidden"
	CodeNotFound    Code = "not_found"
	CodeConflict    Code = "conflict"
	CodeUnavailable Code = "unavailable"
)

// The codes of requests that are wrong in themselves.
const (
	// CodeNoRoute is for two places with no way by road from the one to the other.
	CodeNoRoute Code = "no_route"
	// CodeOffMap is for a position with no road of the map near it.
	CodeOffMap Code = "off_map"
	// CodeUnknownNode is for a node's id that the map does not have.
	CodeUnknownNode Code = "unknown_node"
	// CodeTooManyItems is for a request that would work if it were split into smaller ones.
	CodeTooManyItems Code = "too_many_items"
	// CodeLimitReached is for one more of something of which the region has the most that it may.
	CodeLimitReached Code = "limit_reached"
	// CodeTooManyOpen is for a stream or a watch that has to wait until another is closed.
	CodeTooManyOpen Code = "too_many_open"
	// CodeKeyReused is for an idempotency key that was used for a different request.
	CodeKeyReused Code = "key_reused"
)

// The codes of steps that the state of a ride, a task, an offer or a vehicle rules out.
const (
	// CodeOutOfTurn is for a step that the state of its ride, task or offer does not allow.
	CodeOutOfTurn Code = "out_of_turn"
	// CodeTooEarly is for an arrival more than an hour before a ride's pickup_at.
	CodeTooEarly Code = "too_early"
	// CodeOfferLapsed is for an answer to an offer that has expired or was withdrawn.
	CodeOfferLapsed Code = "offer_lapsed"
	// CodeVehicleUnavailable is for a vehicle that is offline, or whose position is not known.
	CodeVehicleUnavailable Code = "vehicle_unavailable"
)

// The codes of the constraints by which a vehicle cannot take a ride.
const (
	// CodeTags is for a vehicle that lacks a tag that the ride needs.
	CodeTags Code = "tags"
	// CodeSeats is for riders who would need more seats than the vehicle has.
	CodeSeats Code = "seats"
	// CodePrivateRide is for a private ride that would share its vehicle.
	CodePrivateRide Code = "private_ride"
	// CodeUnreachable is for a stop to which the vehicle has no way.
	CodeUnreachable Code = "unreachable"
	// CodeMaxWait is for a rider who would be picked up after pickup_by.
	CodeMaxWait Code = "max_wait"
	// CodeMaxDelay is for a rider who would arrive after dropoff_by.
	CodeMaxDelay Code = "max_delay"
	// CodeOtherPromise is for a promise to another rider, or a task's deadline, that would break.
	CodeOtherPromise Code = "other_promise"
	// CodeDetourLimit is for a commuter whose journey would pass its limit.
	CodeDetourLimit Code = "detour_limit"
)

var statuses = map[Code]int{
	CodeInvalid:     http.StatusUnprocessableEntity,
	CodeForbidden:   http.StatusForbidden,
	CodeNotFound:    http.StatusNotFound,
	CodeConflict:    http.StatusConflict,
	CodeUnavailable: http.StatusServiceUnavailable,

	CodeNoRoute:      http.StatusUnprocessableEntity,
	CodeOffMap:       http.StatusUnprocessableEntity,
	CodeUnknownNode:  http.StatusUnprocessableEntity,
	CodeTooManyItems: http.StatusUnprocessableEntity,
	CodeLimitReached: http.StatusUnprocessableEntity,
	CodeTooManyOpen:  http.StatusTooManyRequests,
	CodeKeyReused:    http.StatusUnprocessableEntity,

	CodeOutOfTurn:          http.StatusConflict,
	CodeTooEarly:           http.StatusConflict,
	CodeOfferLapsed:        http.StatusConflict,
	CodeVehicleUnavailable: http.StatusConflict,

	CodeTags:         http.StatusConflict,
	CodeSeats:        http.StatusConflict,
	CodePrivateRide:  http.StatusConflict,
	CodeUnreachable:  http.StatusConflict,
	CodeMaxWait:      http.StatusConflict,
	CodeMaxDelay:     http.StatusConflict,
	CodeOtherPromise: http.StatusConflict,
	CodeDetourLimit:  http.StatusConflict,
}

// Error returns the word, so that a code can be the target of errors.Is.
func (c Code) Error() string { return string(c) }

// Errorf returns the [Error] with this code, and the status that goes with it.
func (c Code) Errorf(format string, args ...any) error {
	return &Error{Status: statuses[c], Code: c, Detail: fmt.Sprintf(format, args...)}
}
