package simulator

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"net/http"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/hailway/hailway/pkg/events"
)

const (
	connections = 16
	// patience is how long a server may be away, or too busy, before the simulation gives up.
	patience   = 30 * time.Second
	retryAfter = 250 * time.Millisecond
)

// remote is the link, over HTTP, to a server that keeps real time.
type remote struct {
	url, token string
	client     *http.Client

	mu     sync.Mutex
	offers []events.Offer
	plans  []events.Vehicle
	err    error
}

func newRemote(url, token string) *remote {
	return &remote{url: url, token: token, client: &http.Client{Transport: &http.Transport{
		Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: connections, ResponseHeaderTimeout: patience,
	}}}
}

// open sends a request, and returns the body of its answer, or the server's refusal.
func (r *remote) open(ctx context.Context, method, path string, header http.Header, body []byte) (io.ReadCloser, error) {
	req, err := http.NewRequestWithContext(ctx, method, r.url+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.Header = header
	req.Header.Set("Authorization", "Bearer "+r.token)
	resp, err := r.client.Do(req)
	if err != nil {
		return nil, err
	}
	if resp.StatusCode < http.StatusMultipleChoices {
		return resp.Body, nil
	}
	defer resp.Body.Close()
	refusal := &events.Error{Detail: resp.Status}
	_ = json.NewDecoder(io.LimitReader(resp.Body, 1<<16)).Decode(refusal) // the status will do
	refusal.Status = resp.StatusCode
	return nil, fmt.Errorf("%s %s: %w", method, path, refusal)
}

// isFinal reports whether the server has answered, and would answer the same again.
func isFinal(err error) bool {
	_, answered := errors.AsType[*events.Error](err)
	return err == nil || answered && !hasStatus(err, http.StatusServiceUnavailable)
}

// persist tries something again for as long as there is hope that the server comes back.
func persist(ctx context.Context, try func() error) error {
	for giveUp := time.Now().Add(patience); ; {
		err := try()
		if isFinal(err) || time.Now().After(giveUp) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(retryAfter):
		}
	}
}

func (r *remote) call(ctx context.Context, m message) (answer reply) {
	var body []byte
	if m.body != nil {
		body, answer.err = json.Marshal(m.body)
	}
	if answer.err != nil {
		return answer
	}
	header := http.Header{"Content-Type": {"application/json"}, "Idempotency-Key": {uuid.NewString()}}
	answer.err = persist(ctx, func() error {
		stream, err := r.open(ctx, m.method, m.path, header, body)
		if err != nil {
			return err
		}
		defer stream.Close()
		answer.data, err = io.ReadAll(stream)
		return err
	})
	return answer
}

func (r *remote) send(ctx context.Context, messages []message) []reply {
	var lanes [connections][]int
	for i, m := range messages {
		lane := uint32(i)
		if m.vehicle != "" {
			lane = crc32.ChecksumIEEE([]byte(m.vehicle))
		}
		lanes[lane%connections] = append(lanes[lane%connections], i)
	}
	replies := make([]reply, len(messages))
	var sending sync.WaitGroup
	for _, lane := range lanes {
		sending.Go(func() {
			var gone error // once the server is, the rest need not wait for it
			for _, i := range lane {
				replies[i].err = gone
				if gone == nil {
					replies[i] = r.call(ctx, messages[i])
				}
				if !isFinal(replies[i].err) {
					gone = replies[i].err
				}
			}
		})
	}
	sending.Wait()
	return replies
}

func (*remote) advance(time.Time) {}

func (*remote) tick(context.Context) error { return nil }

func (r *remote) news() ([]events.Offer, []events.Vehicle, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	offers, plans := r.offers, r.plans
	r.offers, r.plans = nil, nil
	return offers, plans, r.err
}

// listen gathers news from the server's events, and resumes them when they break off, until stop is called.
func (r *remote) listen(ctx context.Context) (stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	header := http.Header{}
	var stream io.ReadCloser
	connect := func() (err error) {
		stream, err = r.open(ctx, http.MethodGet, "/v1/events", header, nil)
		return err
	}
	if err := connect(); err != nil {
		cancel()
		return nil, err
	}
	var listening sync.WaitGroup
	listening.Go(func() {
		var err error
		for err == nil {
			r.read(stream, header)
			err = persist(ctx, connect)
		}
		r.mu.Lock()
		defer r.mu.Unlock()
		r.err = err
	})
	return func() {
		cancel()
		listening.Wait()
		r.client.CloseIdleConnections()
	}, nil
}

// read takes in a stream until it ends, and notes in the header where to resume it.
func (r *remote) read(stream io.ReadCloser, header http.Header) {
	defer stream.Close()
	lines := bufio.NewScanner(stream)
	lines.Buffer(nil, 16<<20)
	for id := ""; lines.Scan(); {
		if rest, ok := bytes.CutPrefix(lines.Bytes(), []byte("id: ")); ok {
			id = string(rest)
		}
		var e events.Event
		if data, ok := bytes.CutPrefix(lines.Bytes(), []byte("data: ")); !ok || json.Unmarshal(data, &e) != nil {
			continue
		}
		header.Set("Last-Event-ID", id)
		r.mu.Lock()
		if e.Offer != nil && e.Offer.State == events.OfferOpen {
			r.offers = append(r.offers, *e.Offer)
		}
		if e.Vehicle != nil {
			r.plans = append(r.plans, *e.Vehicle)
		}
		r.mu.Unlock()
	}
}
