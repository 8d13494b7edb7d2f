// Package auth makes and checks the tokens by which callers show their role. They are
// JWTs, signed with HMAC-SHA256 by a key that lies in the data folder.
package auth

import (
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/hailway/hailway/pkg/events"
)

// KeyFile is the name of the key in a data folder.
const KeyFile = "signing.key"

const (
	keyPrefix = "hailway-key-v1 "
	keyBytes  = 32
	issuer    = "hailway"
)

// Key signs tokens and checks them.
type Key struct{ secret []byte }

// NewKey returns a key that lasts as long as the process.
func NewKey() *Key {
	k := &Key{secret: make([]byte, keyBytes)}
	_, _ = rand.Read(k.secret) // it never fails
	return k
}

// OpenKey returns the key of a data folder, and makes both if they are not there.
func OpenKey(dir string) (*Key, error) {
	path := filepath.Join(dir, KeyFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if err = createKey(path); err == nil {
			text, err = os.ReadFile(path)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the signing key: %w", err)
	}
	encoded, ok := strings.CutPrefix(strings.TrimSpace(string(text)), keyPrefix)
	secret, err := base64.StdEncoding.DecodeString(encoded)
	if !ok || err != nil || len(secret) < keyBytes {
		return nil, fmt.Errorf("%s is not a signing key; restore it, or delete it to void all tokens", path)
	}
	return &Key{secret: secret}, nil
}

// createKey writes a whole key or none. Of two processes that try at once, one wins.
func createKey(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), KeyFile+".*") // readable by its owner alone
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = fmt.Fprintln(draft, keyPrefix+base64.StdEncoding.EncodeToString(NewKey().secret))
	if err = errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return os.Rename(draft.Name(), path) // a file system without links
	}
	return nil
}

type claims struct {
	jwt.RegisteredClaims
	Role events.Role `json:"role"`
}

func check(caller events.Caller) error {
	if err := caller.Role.Check(); err != nil {
		return err
	}
	return events.CheckID("subject", caller.ID)
}

// Sign returns a token for a caller that holds for ttl, rounded up to a whole second.
func (k *Key) Sign(caller events.Caller, ttl time.Duration) (string, error) {
	if err := check(caller); err != nil {
		return "", err
	}
	now := time.Now()
	return jwt.NewWithClaims(jwt.SigningMethodHS256, claims{
		Role: caller.Role,
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: issuer, Subject: caller.ID, ID: rand.Text(),
			IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(now.Add(ttl + time.Second - 1)),
		},
	}).SignedString(k.secret)
}

var parser = jwt.NewParser(jwt.WithValidMethods([]string{"HS256"}), jwt.WithIssuer(issuer), jwt.WithExpirationRequired())

// Verify returns whose a token is, and when it expires. Its errors never repeat the token.
func (k *Key) Verify(token string) (events.Caller, time.Time, error) {
	var c claims
	_, err := parser.ParseWithClaims(token, &c, func(*jwt.Token) (any, error) { return k.secret, nil })
	caller := events.Caller{Role: c.Role, ID: c.Subject}
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return events.Caller{}, time.Time{}, errors.New("the token has expired")
	case err != nil || check(caller) != nil:
		return events.Caller{}, time.Time{}, errors.New("the token is not one of this server's")
	}
	return caller, c.ExpiresAt.Time, nil
}
