package gateway

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/osrm"
)

const problemType = "application/problem+json"

// problem is an error in the form of RFC 9457.
type problem struct {
	huma.ErrorModel
	Code events.Code `json:"code"`
}

func newProblem(status int, code events.Code, detail string) *problem {
	return &problem{huma.ErrorModel{Type: "about:blank", Status: status, Title: http.StatusText(status), Detail: detail}, code}
}

func asProblem(err error) *problem {
	refusal := events.AsError(err)
	return newProblem(refusal.Status, refusal.Code, err.Error())
}

// advise sets the header that tells a client what to do about the problem.
func (p *problem) advise(setHeader func(name, value string)) {
	switch p.Status {
	case http.StatusUnauthorized:
		setHeader("WWW-Authenticate", "Bearer")
	case http.StatusTooManyRequests:
		setHeader("Retry-After", "1")
	}
}

func writeProblem(w http.ResponseWriter, err error) {
	p := asProblem(err)
	p.advise(w.Header().Set)
	writeJSON(w, problemType, p.Status, p)
}

// describeCodes adds the code to ErrorModel, the schema by which generated clients know a problem.
// The list is not an enum, since such a client would then fail on a code of a later release.
func describeCodes(schemas huma.Registry) {
	model := schemas.Schema(reflect.TypeFor[huma.ErrorModel](), false, "")
	model.Required = append(model.Required, "code")
	model.Properties["code"] = &huma.Schema{
		Type:        huma.TypeString,
		Description: "A stable word for the cause, for a program to test. Later releases may add codes: treat an unknown one by its status.",
		Examples:    []any{events.CodeOffMap},
		Extensions:  map[string]any{"x-extensible-enum": events.Codes()},
	}
}

// explain completes the problems that huma writes, whether a handler's or its own.
func explain(ctx huma.Context, _ string, value any) (any, error) {
	switch value := value.(type) {
	case *problem:
		value.advise(ctx.SetHeader)
	case *huma.ErrorModel:
		return fromHuma(value), nil
	}
	return value, nil
}

// maxFaults is how many faults of one request are listed.
const maxFaults = 10

// fromHuma gives an error of huma's own its code. It has a failed validation name its first cause
// in the detail, and keeps it from sending the request back.
func fromHuma(model *huma.ErrorModel) *problem {
	if model.Status == http.StatusRequestEntityTooLarge {
		return asProblem(tooLarge(maxBody))
	}
	p := newProblem(model.Status, events.CodeFor(model.Status), model.Detail)
	p.Errors = model.Errors[:min(len(model.Errors), maxFaults)]
	for i, fault := range p.Errors {
		fault.Value = nil
		if i == 0 {
			p.Detail = strings.TrimPrefix(fault.Location, "body.") + ": " + fault.Message
		}
	}
	return p
}

// ensureCode gives a code to a refusal from another region that has none: that of an older
// gateway, or the page of a proxy on the way.
func ensureCode(answer *http.Response) error {
	mediaType := answer.Header.Get("Content-Type")
	if strings.HasPrefix(mediaType, "application/json") { // OSRM's, with a code of its own
		return nil
	}
	if mediaType == problemType && answer.Header.Get("Content-Encoding") != "" { // packed on the way, and not ours to open
		return nil
	}
	defer answer.Body.Close()
	data, err := io.ReadAll(io.LimitReader(answer.Body, maxBody))
	if err != nil {
		return err
	}
	p := newProblem(answer.StatusCode, "", "the region's address answered "+answer.Status)
	if mediaType == problemType {
		_ = json.Unmarshal(data, p) // if it cannot be read, the status will do
	}
	if p.Code == "" {
		p.Code = events.CodeFor(answer.StatusCode)
		data, _ = json.Marshal(p) // it holds only what came from JSON
		answer.Header.Del("Content-Encoding")
		answer.Header.Set("Content-Type", problemType)
		answer.Header.Set("Content-Length", strconv.Itoa(len(data)))
	}
	answer.Body, answer.ContentLength = io.NopCloser(bytes.NewReader(data)), int64(len(data))
	return nil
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
	writeProblem(u.ResponseWriter, events.CodeFor(status).Errorf("%s", detail))
}

func (*unrouted) Write(plain []byte) (int, error) { return len(plain), nil }
