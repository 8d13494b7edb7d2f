package events

import (
	"fmt"
	"maps"
	"slices"
)

// Code is the stable word of an [Error], for a program to test: errors.Is(err, CodeOutOfTurn).
// Later releases may add codes, so treat an unknown one by its status.
type Code string

// The codes that say no more than their status does.
const (
	CodeMalformed            Code = "malformed"
	CodeUnauthorized         Code = "unauthorized"
	CodeForbidden            Code = "forbidden"
	CodeNotFound             Code = "not_found"
	CodeMethodNotAllowed     Code = "method_not_allowed"
	CodeRequestTimeout       Code = "request_timeout"
	CodeConflict             Code = "conflict"
	CodeTooLarge             Code = "too_large"
	CodeUnsupportedMediaType Code = "unsupported_media_type"
	CodeInvalid              Code = "invalid"
	CodeTooManyRequests      Code = "too_many_requests"
	CodeInternal             Code = "internal"
	CodeBadGateway           Code = "bad_gateway"
	CodeUnavailable          Code = "unavailable"
)

// The codes of tokens that are refused. A request with no token gets [CodeUnauthorized].
const (
	// CodeTokenInvalid is for a token that is damaged, or that another server signed.
	CodeTokenInvalid Code = "token_invalid"
	// CodeTokenExpired is for a token whose time is up. A fresh one will work.
	CodeTokenExpired Code = "token_expired"
	// CodeTokenRevoked is for a token that an admin has revoked.
	CodeTokenRevoked Code = "token_revoked"
)

// The codes of requests that had no effect, and may work later.
const (
	// CodeRateLimited is for a token that has passed its rate limit.
	CodeRateLimited Code = "rate_limited"
	// CodeOverloaded is for a service whose queue is full, whoever has filled it.
	CodeOverloaded Code = "overloaded"
	// CodeTooManyOpen is for a stream or a watch that has to wait until another is closed.
	CodeTooManyOpen Code = "too_many_open"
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

// codesByStatus has every code. The first of each status is its general one. The statuses
// are numbers so that a device that only speaks NATS does not link net/http.
var codesByStatus = map[int][]Code{
	400: {CodeMalformed},
	401: {CodeUnauthorized, CodeTokenInvalid, CodeTokenExpired, CodeTokenRevoked},
	403: {CodeForbidden},
	404: {CodeNotFound},
	405: {CodeMethodNotAllowed},
	408: {CodeRequestTimeout},
	409: {
		CodeConflict, CodeOutOfTurn, CodeTooEarly, CodeOfferLapsed, CodeVehicleUnavailable,
		CodeTags, CodeSeats, CodePrivateRide, CodeUnreachable, CodeMaxWait, CodeMaxDelay, CodeOtherPromise, CodeDetourLimit,
	},
	413: {CodeTooLarge},
	415: {CodeUnsupportedMediaType},
	422: {
		CodeInvalid, CodeOffMap, CodeUnknownNode, CodeNoRoute, CodeTooManyItems, CodeLimitReached, CodeKeyReused,
	},
	429: {CodeTooManyRequests, CodeRateLimited, CodeOverloaded, CodeTooManyOpen},
	500: {CodeInternal},
	502: {CodeBadGateway},
	503: {CodeUnavailable},
}

// Codes returns the codes of this release, in the order of their statuses.
func Codes() []Code {
	var all []Code
	for _, status := range slices.Sorted(maps.Keys(codesByStatus)) {
		all = append(all, codesByStatus[status]...)
	}
	return all
}

// CodeFor returns the general code of a status. A status that has none counts as 400 or as 500.
func CodeFor(status int) Code {
	if codes := codesByStatus[status]; codes != nil {
		return codes[0]
	}
	if status/100 == 4 {
		return CodeMalformed
	}
	return CodeInternal
}

// Status returns the HTTP status that goes with the code, or 500 if this release does not know it.
func (c Code) Status() int {
	for status, codes := range codesByStatus {
		if slices.Contains(codes, c) {
			return status
		}
	}
	return 500
}

// Error returns the word, so that a code can be the target of errors.Is.
func (c Code) Error() string { return string(c) }

// Errorf returns the [Error] with this code, and the status that goes with it.
func (c Code) Errorf(format string, args ...any) error {
	return &Error{Status: c.Status(), Code: c, Detail: fmt.Sprintf(format, args...)}
}
