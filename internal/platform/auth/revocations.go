package auth

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// A token may hold in every region, so all regions share one log of revocations.
const (
	allRegions    = events.Region("_all")
	revocationLog = "revocations"
)

// revoked names one token of a caller or, with no id, all of them.
type revoked struct {
	caller  events.Caller
	tokenID string
}

// blacklist is the book of the revocations.
type blacklist struct {
	changed func(events.Caller)

	mu      sync.RWMutex
	entries map[revoked]events.Revocation
}

// Apply adds revocations. As none is ever undone, a checkpoint is applied in the same way.
func (b *blacklist) Apply(change []events.Revocation) {
	for _, r := range change {
		if lapsed(r) {
			continue
		}
		key := revoked{events.Caller{Role: r.Role, ID: r.Subject}, r.TokenID}
		b.mu.Lock()
		if r.Time.After(b.entries[key].Time) {
			b.entries[key] = r
		}
		b.mu.Unlock()
		b.changed(key.caller)
	}
}

// Checkpoint forgets the tokens that have expired anyway, and returns the rest.
func (b *blacklist) Checkpoint() []events.Revocation {
	b.mu.Lock()
	maps.DeleteFunc(b.entries, func(_ revoked, r events.Revocation) bool { return lapsed(r) })
	all := slices.AppendSeq([]events.Revocation{}, maps.Values(b.entries))
	b.mu.Unlock()
	slices.SortFunc(all, func(x, y events.Revocation) int { return x.Time.Compare(y.Time) })
	return all
}

func lapsed(r events.Revocation) bool { return r.TokenID != "" && time.Now().After(r.ExpiresAt) }

func (b *blacklist) has(grant Grant) bool {
	b.mu.RLock()
	defer b.mu.RUnlock()
	_, one := b.entries[revoked{grant.Caller, grant.TokenID}]
	all, ok := b.entries[revoked{caller: grant.Caller}]
	return one || ok && !grant.Issued.After(all.Time)
}

// Revoke ends tokens for good. It returns once that is stored, and in force in this process.
func (g *Guard) Revoke(ctx context.Context, q events.RevocationRequest) (events.Revocation, error) {
	r := events.Revocation{Role: q.Role, Subject: q.Subject, Time: time.Now().UTC().Truncate(time.Microsecond)}
	switch {
	case (q.Token == "") == (q.Role == "" && q.Subject == ""):
		return r, events.Invalid("give either a token, or a role and a subject")
	case q.Token == "":
		if err := cmp.Or(q.Role.Check(), events.CheckID("subject", q.Subject)); err != nil {
			return r, err
		}
	default:
		grant, err := g.config.Key.Verify(q.Token)
		if err != nil {
			return r, events.Invalid("there is nothing to revoke: %v", err)
		}
		r.Role, r.Subject, r.TokenID, r.ExpiresAt = grant.Caller.Role, grant.Caller.ID, grant.TokenID, grant.Expires.UTC()
	}
	return r, g.ledger.Change(ctx, func() ([]events.Revocation, error) { return []events.Revocation{r}, nil })
}

// Revocations returns those that are in force, the oldest first.
func (g *Guard) Revocations(ctx context.Context) ([]events.Revocation, error) {
	if _, err := g.ledger.Sync(ctx); err != nil {
		return nil, err
	}
	return g.blacklist.Checkpoint(), nil
}
