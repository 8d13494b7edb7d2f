package simulator

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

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

// persist tries something again for as long as there is hope that the server comes back.
func persist(ctx context.Context, try func() error) error {
	for giveUp := time.Now().Add(patience); ; {
		err := try()
		_, refused := errors.AsType[*events.Error](err)
		if err == nil || refused && !hasStatus(err, http.StatusServiceUnavailable) || time.Now().After(giveUp) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(retryAfter):
		}
	}
}

func (r *remote) call(ctx context.Context, method, path string, request, answer any) error {
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	header := http.Header{"Content-Type": {"application/json"}, "Idempotency-Key": {uuid.NewString()}}
	return persist(ctx, func() error {
		reply, err := r.open(ctx, method, path, header, body)
		if err != nil {
			return err
		}
		defer reply.Close()
		data, err := io.ReadAll(reply)
		if err != nil || answer == nil {
			return err
		}
		return json.Unmarshal(data, answer)
	})
}

// each calls f for the items, for several keys at once, and in order within a key.
func each[T any](items []T, key func(T) string, f func(int, T) error) error {
	byKey := map[string][]int{}
	for i, item := range items {
		byKey[key(item)] = append(byKey[key(item)], i)
	}
	var group errgroup.Group
	group.SetLimit(connections)
	for _, indexes := range byKey {
		group.Go(func() error {
			for _, i := range indexes {
				if err := f(i, items[i]); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func (r *remote) putVehicles(ctx context.Context, vehicles []events.VehicleRequest) error {
	return each(vehicles, func(v events.VehicleRequest) string { return v.ID }, func(_ int, v events.VehicleRequest) error {
		return r.call(ctx, http.MethodPut, "/v1/vehicles/"+v.ID, v.VehicleSettings, nil)
	})
}

func (r *remote) report(ctx context.Context, _ time.Time, steps []step, fixes []events.Fix) error {
	for part := range slices.Chunk(fixes, fixesPerMessage) {
		if err := r.call(ctx, http.MethodPost, "/v1/fixes", events.Fixes{Fixes: part}, nil); err != nil {
			return err
		}
	}
	return each(steps, func(s step) string { return s.vehicle }, func(_ int, s step) error {
		return unlessOvertaken(r.call(ctx, http.MethodPost, "/v1/rides/"+s.ID+"/"+s.call.Verb, s.StepDetails, nil))
	})
}

func (r *remote) book(ctx context.Context, requests []events.RideRequest) ([]booking, error) {
	bookings := make([]booking, len(requests))
	return bookings, each(requests, func(events.RideRequest) string { return uuid.NewString() }, func(i int, q events.RideRequest) error {
		bookings[i].err = r.call(ctx, http.MethodPost, "/v1/rides", q, &bookings[i].ride)
		return nil
	})
}

func (r *remote) answer(ctx context.Context, answers []answer) error {
	return each(answers, func(a answer) string { return a.vehicle }, func(_ int, a answer) error {
		return unlessOvertaken(r.call(ctx, http.MethodPost, "/v1/offers/"+a.offer+"/"+a.call.Verb, events.Empty{}, nil))
	})
}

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
