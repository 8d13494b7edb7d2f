package simulator

import (
	"sync"
	"time"
)

// takeoverLease is how long, in real time, a takeover lasts unless it is renewed.
const takeoverLease = 2 * time.Minute

// Takeovers are the vehicles of a demo for which users answer offers and make stops. The
// simulator only moves them along their plans. It is safe for concurrent use, and its zero value is ready.
type Takeovers struct {
	mu    sync.Mutex
	until map[string]time.Time
}

// Take leaves a vehicle to a user for the next two minutes.
func (t *Takeovers) Take(vehicle string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.until == nil {
		t.until = map[string]time.Time{}
	}
	t.until[vehicle] = time.Now().Add(takeoverLease)
}

// HandBack ends a takeover.
func (t *Takeovers) HandBack(vehicle string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if _, taken := t.until[vehicle]; taken {
		t.until[vehicle] = time.Time{}
	}
}

// apply tells the drivers who is in charge of them.
func (t *Takeovers) apply(drivers map[string]*driver) {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for id, until := range t.until {
		taken := time.Now().Before(until)
		if d := drivers[id]; d != nil {
			d.takenOver = taken
		}
		if !taken {
			delete(t.until, id)
		}
	}
}
