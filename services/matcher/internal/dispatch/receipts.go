package dispatch

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// ReceiptLife is how long an idempotency key is remembered.
const ReceiptLife = 24 * time.Hour

// checkKey returns what an earlier request with this key made, or else the receipt to store
// with this one. With no key there is neither.
func (s *State) checkKey(c events.Caller, key string, request any) (fresh *events.Receipt, made *Record, err error) {
	if key == "" {
		return nil, nil, nil
	}
	if err := checkText("the idempotency key", key); err != nil {
		return nil, nil, err
	}
	body, err := json.Marshal(request)
	if err != nil {
		return nil, nil, events.Invalid("%v", err)
	}
	digest := sha256.Sum256(body)
	fresh = &events.Receipt{Key: c.String() + " " + key, Request: base64.RawStdEncoding.EncodeToString(digest[:12])}
	if j := s.receipts[fresh.Key]; j != nil {
		made = new(s.show(j))
	} else if made, err = s.config.Retired(fresh.Key); err != nil {
		return nil, nil, err
	}
	if made == nil {
		return fresh, nil, nil
	}
	if at, _ := made.Times(); s.now.Sub(at) > ReceiptLife {
		return fresh, nil, nil
	}
	if made.Receipt.Request != fresh.Request {
		return nil, nil, events.Invalid("the idempotency key %q was used for a different request", key)
	}
	return nil, made, nil
}
