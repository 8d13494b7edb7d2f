package dispatch

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// receiptLife is how long an idempotency key is remembered.
const receiptLife = 24 * time.Hour

// receipts remembers what each idempotency key has made.
type receipts struct {
	byKey map[string]receipt
	keys  []string // oldest first
}

type receipt struct {
	request string
	made    string
	at      time.Time
}

// check returns the id of what an earlier request with this key made, or else the
// receipt to store with this one. With no key there is neither.
func (rs *receipts) check(c events.Caller, key string, request any) (fresh *events.Receipt, made string, err error) {
	if key == "" {
		return nil, "", nil
	}
	if err := checkText("the idempotency key", key); err != nil {
		return nil, "", err
	}
	body, err := json.Marshal(request)
	if err != nil {
		return nil, "", events.Invalid("%v", err)
	}
	digest := sha256.Sum256(body)
	fresh = &events.Receipt{Key: c.String() + " " + key, Request: base64.RawStdEncoding.EncodeToString(digest[:12])}
	earlier, ok := rs.byKey[fresh.Key]
	switch {
	case !ok:
		return fresh, "", nil
	case earlier.request != fresh.Request:
		return nil, "", events.Invalid("the idempotency key %q was used for a different request", key)
	}
	return nil, earlier.made, nil
}

func (rs *receipts) add(r events.Receipt, made string, at time.Time) {
	rs.byKey[r.Key] = receipt{request: r.Request, made: made, at: at}
	rs.keys = append(rs.keys, r.Key)
}

func (rs *receipts) expire(now time.Time) {
	for len(rs.keys) > 0 && now.Sub(rs.byKey[rs.keys[0]].at) > receiptLife {
		delete(rs.byKey, rs.keys[0])
		rs.keys = rs.keys[1:]
	}
}
