// Package auth makes and checks the tokens by which callers show their role. They are JWTs,
// signed with HMAC-SHA256. A [Key] knows which tokens are genuine, and a [Guard] which of
// those still hold.
package auth

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
)

// KeyFile is the name of the key in a data folder.
const KeyFile = "signing.key"

// A key file has a line for each secret, the newest first. The seed of the NATS issuer follows
// from the newest secret, until a rotation gives it a line of its own so that it stays the same.
const (
	keyPrefix    = "hailway-key-v1 "
	issuerPrefix = "hailway-issuer-v1 "
	keyBytes     = 32
)

// Key signs tokens and checks them. It is safe for concurrent use.
type Key struct {
	path    string // empty if it has no file
	reading sync.Mutex
	ring    atomic.Pointer[ring]
}

// ring is what a key file said at one time.
type ring struct {
	text     string
	secrets  [][]byte // the first signs
	seed     []byte
	verified cache
}

// NewKey returns a key that lasts as long as the process.
func NewKey() *Key {
	k := &Key{}
	k.ring.Store(&ring{secrets: [][]byte{newSecret()}, seed: newSecret()})
	return k
}

// OpenKey returns the key of a data folder, and makes both if they are not there.
func OpenKey(dir string) (*Key, error) { return OpenKeyFile(filepath.Join(dir, KeyFile)) }

// OpenKeyFile returns the key in a file, which it makes if there is none, and else only reads.
func OpenKeyFile(path string) (*Key, error) {
	k := &Key{path: path}
	err := k.reload()
	if errors.Is(err, fs.ErrNotExist) {
		if err = writeKeyFile(path, line(keyPrefix, newSecret()), create); err == nil {
			err = k.reload()
		}
	}
	if err != nil {
		return nil, err
	}
	return k, nil
}

// IssuerSeed returns the secret with which logins to a NATS cluster are signed.
func (k *Key) IssuerSeed() []byte { return k.ring.Load().seed }

// Rotate puts a new secret into the file. Tokens that the older ones signed still hold.
func (k *Key) Rotate() error {
	r := k.ring.Load()
	return k.store(append([][]byte{newSecret()}, r.secrets...), r.seed)
}

// Retire removes all secrets but the newest from the file, and so ends the tokens that they
// signed. It returns how many it removed.
func (k *Key) Retire() (int, error) {
	r := k.ring.Load()
	return len(r.secrets) - 1, k.store(r.secrets[:1], r.seed)
}

func (k *Key) store(secrets [][]byte, seed []byte) error {
	var text strings.Builder
	for _, secret := range secrets {
		text.WriteString(line(keyPrefix, secret))
	}
	if err := writeKeyFile(k.path, text.String()+line(issuerPrefix, seed), os.Rename); err != nil {
		return err
	}
	return k.reload()
}

// reload takes what the file says now. After an error the key is as it was.
func (k *Key) reload() error {
	if k.path == "" {
		return nil
	}
	k.reading.Lock()
	defer k.reading.Unlock()
	text, err := os.ReadFile(k.path)
	if err != nil {
		return fmt.Errorf("the signing key: %w", err)
	}
	if r := k.ring.Load(); r != nil && r.text == string(text) {
		return nil
	}
	r, ok := parseRing(string(text))
	if !ok {
		return fmt.Errorf("%s is not a signing key; restore it, or delete it to void all tokens", k.path)
	}
	k.ring.Store(r)
	return nil
}

func parseRing(text string) (*ring, bool) {
	r := &ring{text: text}
	for row := range strings.Lines(text) {
		if strings.TrimSpace(row) == "" {
			continue
		}
		kind, encoded, _ := strings.Cut(strings.TrimSpace(row), " ")
		secret, err := base64.StdEncoding.DecodeString(encoded)
		switch {
		case err == nil && kind+" " == keyPrefix && len(secret) >= keyBytes:
			r.secrets = append(r.secrets, secret)
		case err == nil && kind+" " == issuerPrefix && len(secret) == keyBytes:
			r.seed = secret
		default:
			return nil, false
		}
	}
	if len(r.secrets) == 0 {
		return nil, false
	}
	if r.seed == nil {
		r.seed = derive(r.secrets[0], "NATS issuer")
	}
	return r, true
}

func derive(secret []byte, purpose string) []byte {
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

func newSecret() []byte {
	secret := make([]byte, keyBytes)
	_, _ = rand.Read(secret) // it never fails
	return secret
}

func line(prefix string, secret []byte) string {
	return prefix + base64.StdEncoding.EncodeToString(secret) + "\n"
}

// writeKeyFile writes a whole file or none, readable by its owner alone.
func writeKeyFile(path, text string, put func(draft, path string) error) error {
	err := os.MkdirAll(filepath.Dir(path), 0o700)
	var draft *os.File
	if err == nil {
		draft, err = os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*")
	}
	if err == nil {
		defer os.Remove(draft.Name())
		_, err = draft.WriteString(text)
		if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
			err = put(draft.Name(), path)
		}
	}
	if err != nil {
		return fmt.Errorf("writing the signing key %s: %w", path, err)
	}
	return nil
}

// create puts a file where there is none. Of two processes that try at once, one wins.
func create(draft, path string) error {
	if err := os.Link(draft, path); err != nil && !errors.Is(err, fs.ErrExist) {
		return os.Rename(draft, path) // a file system without links
	}
	return nil
}
