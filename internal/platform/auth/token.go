package auth

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/hailway/hailway/pkg/events"
)

const issuer = "hailway"

// Why a token is refused. None of them repeats it.
var (
	errForeign = events.CodeTokenInvalid.Errorf("the token is not one of this server's")
	errExpired = events.CodeTokenExpired.Errorf("the token has expired")
	errRevoked = events.CodeTokenRevoked.Errorf("the token has been revoked")
)

// Grant is what a genuine token says. It holds no secret.
type Grant struct {
	Caller          events.Caller
	Region          events.Region // empty for all
	Issued, Expires time.Time
	// TokenID and KeyID are digests of the token, and of the secret that signed it.
	TokenID, KeyID string
}

type claims struct {
	jwt.RegisteredClaims
	// Issued has a fraction, so that a token made just after a revocation is told from those before.
	Issued float64       `json:"iat"`
	Role   events.Role   `json:"role"`
	Region events.Region `json:"region,omitempty"`
}

// check keeps out what could not be part of a subject.
func (c *claims) check() error {
	return cmp.Or(c.Role.Check(), events.CheckID("subject", c.Subject), events.CheckID("region", string(cmp.Or(c.Region, events.DefaultRegion))))
}

// Sign returns a token for a caller in all regions that holds for ttl, rounded up to a whole second.
func (k *Key) Sign(caller events.Caller, ttl time.Duration) (string, error) {
	return k.SignFor("", caller, ttl)
}

// SignFor is Sign for a token that holds in one region alone, unless that is empty.
func (k *Key) SignFor(region events.Region, caller events.Caller, ttl time.Duration) (string, error) {
	now := time.Now()
	c := claims{
		Role: caller.Role, Region: region, Issued: float64(now.UnixMicro()) / 1e6,
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: issuer, Subject: caller.ID, ID: rand.Text(), ExpiresAt: jwt.NewNumericDate(now.Add(ttl + time.Second - 1)),
		},
	}
	if err := c.check(); err != nil {
		return "", err
	}
	return jwt.NewWithClaims(jwt.SigningMethodHS256, c).SignedString(k.ring.Load().secrets[0])
}

// Verify returns what a token says, if it is genuine and has not expired.
func (k *Key) Verify(token string) (Grant, error) {
	r := k.ring.Load()
	grant, err := r.verify(token)
	if errors.Is(err, errForeign) && k.reload() == nil && k.ring.Load() != r { // it may be of a secret that has only just come
		return k.ring.Load().verify(token)
	}
	return grant, err
}

// RegionOf returns the region that a token names, if any, without a look at whether it is genuine.
func RegionOf(token string) events.Region {
	var c claims
	if _, _, err := parser.ParseUnverified(token, &c); err != nil {
		return ""
	}
	return c.Region
}

var parser = jwt.NewParser(jwt.WithValidMethods([]string{"HS256"}), jwt.WithIssuer(issuer), jwt.WithExpirationRequired(), jwt.WithStrictDecoding())

func (r *ring) verify(token string) (Grant, error) {
	if grant, ok := r.verified.get(token); ok && time.Now().Before(grant.Expires) {
		return grant, nil
	}
	for _, secret := range r.secrets {
		var c claims
		_, err := parser.ParseWithClaims(token, &c, func(*jwt.Token) (any, error) { return secret, nil })
		switch {
		case errors.Is(err, jwt.ErrTokenSignatureInvalid):
			continue
		case errors.Is(err, jwt.ErrTokenExpired):
			return Grant{}, errExpired
		case err != nil || c.check() != nil:
			return Grant{}, errForeign
		}
		signed := token[:strings.LastIndexByte(token, '.')] // a signature could be spelt in another way
		grant := Grant{
			Caller: events.Caller{Role: c.Role, ID: c.Subject}, Region: c.Region,
			Issued: time.UnixMicro(int64(math.Round(c.Issued * 1e6))), Expires: c.ExpiresAt.Time,
			TokenID: digest([]byte(signed)), KeyID: keyID(secret),
		}
		r.verified.put(token, grant)
		return grant, nil
	}
	return Grant{}, errForeign
}

func keyID(secret []byte) string { return digest(derive(secret, "id")) }

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

// maxCached tokens take about 40 MB.
const maxCached = 1 << 16

// cache holds the tokens that have been verified. When it is full, a new one takes the place of any other.
type cache struct {
	mu     sync.RWMutex
	grants map[string]Grant
}

func (c *cache) get(token string) (Grant, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	grant, ok := c.grants[token]
	return grant, ok
}

func (c *cache) put(token string, grant Grant) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.grants == nil {
		c.grants = map[string]Grant{}
	}
	if len(c.grants) >= maxCached {
		for other := range c.grants {
			delete(c.grants, other)
			break
		}
	}
	c.grants[strings.Clone(token)] = grant // and not the request that it is a part of
}
