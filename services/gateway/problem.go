package gateway

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/osrm"
)

// asProblem returns an error in the form of RFC 9457.
func asProblem(err error) *huma.ErrorModel {
	status := http.StatusInternalServerError
	if known, ok := errors.AsType[*events.Error](err); ok {
		status = known.Status
	}
	return &huma.ErrorModel{Type: "about:blank", Status: status, Title: http.StatusText(status), Detail: err.Error()}
}

func writeProblem(w http.ResponseWriter, err error) {
	problem := asProblem(err)
	switch problem.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusTooManyRequests:
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, "application/problem+json", problem.Status, problem)
}

// maxFaults is how many faults of one request are listed.
const maxFaults = 10

// explain has a failed validation name its first cause in the detail, and keeps it from
// sending the request back.
func explain(_ huma.Context, _ string, value any) (any, error) {
	problem, ok := value.(*huma.ErrorModel)
	if !ok {
		return value, nil
	}
	problem.Type = "about:blank"
	if strings.HasPrefix(problem.Detail, "request body is too large") {
		problem.Detail = bodyLimit(maxBody)
	}
	problem.Errors = problem.Errors[:min(len(problem.Errors), maxFaults)]
	for i, fault := range problem.Errors {
		fault.Value = nil
		if i == 0 {
			problem.Detail = strings.TrimPrefix(fault.Location, "body.") + ": " + fault.Message
		}
	}
	return problem, nil
}

// unrouted turns the router's own plain answers into problems.
type unrouted struct {
	http.ResponseWriter
	request *http.Request
}

func (u *unrouted) WriteHeader(status int) {
	if osrm.Refuse(u.ResponseWriter, u.request) {
		return
	}
	detail := fmt.Sprintf("there is no route %.200s; /openapi.json lists them", u.request.URL.Path)
	if status == http.StatusMethodNotAllowed {
		detail = fmt.Sprintf("%.200s takes %s", u.request.URL.Path, u.Header().Get("Allow"))
	}
	writeProblem(u.ResponseWriter, &events.Error{Status: status, Detail: detail})
}

func (*unrouted) Write(plain []byte) (int, error) { return len(plain), nil }
