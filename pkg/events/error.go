package events

import (
	"cmp"
	"errors"
)

// ErrorHeader is set, to the status, on an answer that is an Error. It is the
// header that the NATS services convention uses.
const ErrorHeader = "Nats-Service-Error-Code"

// UnknownFieldsHeader is set on the answer to a request with fields that the service did not know, and so
// ignored. It is a JSON list of their paths, such as ["seat","pickup.lng"], as is the answer's unknown_fields.
const UnknownFieldsHeader = "Hailway-Unknown-Fields"

// Error is the answer to a call that did not have its effect. The exception is a 503,
// after which it may or may not have.
type Error struct {
	// Status is as in HTTP, from 400 up.
	Status int `json:"status"`
	// Detail names the cause, for a person to read. Its wording may change.
	Detail string `json:"detail"`
	// Code names the cause, for a program to test. An older service sends none, and [AsError] fills it in.
	Code Code `json:"code"`
}

func (e *Error) Error() string { return e.Detail }

// Is reports whether target is the error's Code or, if it has none, the general code of its status.
func (e *Error) Is(target error) bool { return target == e.code() }

func (e *Error) code() Code { return cmp.Or(e.Code, CodeFor(e.Status)) }

// AsError returns a copy of the Error that err is or wraps, always with a code. Any other
// error becomes one of [CodeInternal]. err must not be nil.
func AsError(err error) *Error {
	known, ok := errors.AsType[*Error](err)
	if !ok {
		return &Error{Status: CodeInternal.Status(), Detail: err.Error(), Code: CodeInternal}
	}
	return &Error{Status: known.Status, Detail: known.Detail, Code: known.code()}
}

// Invalid returns the Error for a request that is wrong in itself, or past a limit.
func Invalid(format string, args ...any) error { return CodeInvalid.Errorf(format, args...) }

// Forbidden returns the Error for what a caller may not do.
func Forbidden(format string, args ...any) error { return CodeForbidden.Errorf(format, args...) }

// NotFound returns the Error for what does not exist, or is not the caller's to know of.
func NotFound(format string, args ...any) error { return CodeNotFound.Errorf(format, args...) }

// Conflict returns the Error for what the present state rules out, where no other code of 409 says why.
func Conflict(format string, args ...any) error { return CodeConflict.Errorf(format, args...) }

// Unavailable returns the Error for what may work if it is tried again.
func Unavailable(format string, args ...any) error { return CodeUnavailable.Errorf(format, args...) }
