package events

// ErrorHeader is set, to the status, on an answer that is an Error. It is the
// header that the NATS services convention uses.
const ErrorHeader = "Nats-Service-Error-Code"

// Error is the answer to a call that did not have its effect. The exception is a 503,
// after which it may or may not have.
type Error struct {
	Status int    `json:"status"` // as in HTTP
	Detail string `json:"detail"`
	Code   Code   `json:"code"`
}

func (e *Error) Error() string { return e.Detail }

// Is reports whether target is the error's Code.
func (e *Error) Is(target error) bool { return target == e.Code }

// Invalid returns the Error for a request that is wrong in itself, or past a limit.
func Invalid(format string, args ...any) error { return CodeInvalid.Errorf(format, args...) }

// Forbidden returns the Error for what a caller may not do.
func Forbidden(format string, args ...any) error { return CodeForbidden.Errorf(format, args...) }

// NotFound returns the Error for what does not exist, or is not the caller's to know of.
func NotFound(format string, args ...any) error { return CodeNotFound.Errorf(format, args...) }

// Conflict returns the Error for a step out of turn.
func Conflict(format string, args ...any) error { return CodeConflict.Errorf(format, args...) }

// Unavailable returns the Error for what may work if it is tried again.
func Unavailable(format string, args ...any) error { return CodeUnavailable.Errorf(format, args...) }
