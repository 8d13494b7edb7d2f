package stacktest

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/pkg/events"
)

// JSON is an object in the body of a request.
type JSON = map[string]any

// Client makes HTTP requests with one token.
type Client struct {
	Token string

	tb     testing.TB
	url    string
	header http.Header
}

// NewClient returns a client of any server. With an empty token it sends none.
func NewClient(tb testing.TB, url, token string) *Client {
	c := &Client{Token: token, tb: tb, url: url, header: http.Header{"Content-Type": {"application/json"}}}
	if token != "" {
		c.header.Set("Authorization", "Bearer "+token)
	}
	return c
}

// With returns a client that also sends a header.
func (c *Client) With(name, value string) *Client {
	next := *c
	next.header = c.header.Clone()
	next.header.Set(name, value)
	return &next
}

// Get is short for Do.
func (c *Client) Get(path string) *Response { return c.Do(http.MethodGet, path, nil) }

// Post is short for Do.
func (c *Client) Post(path string, body any) *Response { return c.Do(http.MethodPost, path, body) }

// Put is short for Do.
func (c *Client) Put(path string, body any) *Response { return c.Do(http.MethodPut, path, body) }

// Delete is short for Do.
func (c *Client) Delete(path string) *Response { return c.Do(http.MethodDelete, path, nil) }

// Do makes a request. A body that is a string is sent as it is, and any other but nil as JSON.
// If no answer comes, the status is 0 and the body says why.
func (c *Client) Do(method, path string, body any) *Response {
	r := &Response{tb: c.tb, request: method + " " + path}
	ctx, cancel := context.WithTimeout(c.tb.Context(), patience)
	defer cancel()
	answer, err := c.send(ctx, method, path, body)
	if err == nil {
		defer answer.Body.Close()
		r.Status, r.Header = answer.StatusCode, answer.Header
		if r.Header.Get("Content-Type") != "text/event-stream" { // which never ends
			r.Body, err = io.ReadAll(answer.Body)
		}
	}
	if err != nil {
		r.Status, r.Body = 0, []byte(err.Error())
	}
	return r
}

func (c *Client) send(ctx context.Context, method, path string, body any) (*http.Response, error) {
	var data []byte
	var err error
	if text, ok := body.(string); ok {
		data = []byte(text)
	} else if body != nil {
		if data, err = json.Marshal(body); err != nil {
			return nil, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, c.url+path, bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	request.Header = c.header.Clone()
	return http.DefaultClient.Do(request)
}

// Response is the answer to a request.
type Response struct {
	Status int
	Header http.Header
	Body   []byte

	tb      testing.TB
	request string
}

// OK fails the test unless the request succeeded.
func (r *Response) OK() *Response {
	r.tb.Helper()
	if r.Status/100 != 2 {
		r.tb.Fatalf("%.200s: status %d: %.500s", r.request, r.Status, r.Body)
	}
	return r
}

// Want fails the test unless the answer has a status.
func (r *Response) Want(status int) *Response {
	r.tb.Helper()
	if r.Status != status {
		r.tb.Fatalf("%.200s: status %d, want %d: %.500s", r.request, r.Status, status, r.Body)
	}
	return r
}

// WantProblem checks that the answer is an RFC 9457 problem with a status and one of that
// status's codes, whose detail has some words in it.
func (r *Response) WantProblem(status int, words string) {
	r.tb.Helper()
	_ = r.problem(status, words) // any code of the status will do
}

// WantCode is WantProblem for one code.
func (r *Response) WantCode(code events.Code, words string) {
	r.tb.Helper()
	if got := r.problem(code.Status(), words); got != code {
		r.tb.Errorf("%.200s: the code is %q, want %q", r.request, got, code)
	}
}

func (r *Response) problem(status int, words string) events.Code {
	r.tb.Helper()
	var problem struct {
		Status        int
		Title, Detail string
		Code          events.Code
	}
	err := json.Unmarshal(r.Body, &problem)
	if kind := r.Header.Get("Content-Type"); err != nil || kind != "application/problem+json" || problem.Title == "" ||
		r.Status != status || problem.Status != status || !strings.Contains(problem.Detail, words) {
		r.tb.Errorf("%.200s: status %d, %s: %.500s\nwant a problem %d that says %q", r.request, r.Status, kind, r.Body, status, words)
	} else if !slices.Contains(events.Codes(), problem.Code) || problem.Code.Status() != status {
		r.tb.Errorf("%.200s: %q is not a code of status %d: %.500s", r.request, problem.Code, status, r.Body)
	}
	return problem.Code
}

// Read returns the body of a request that must have succeeded.
func Read[T any](r *Response) (value T) {
	r.tb.Helper()
	must(r.tb, json.Unmarshal(r.OK().Body, &value))
	return value
}
