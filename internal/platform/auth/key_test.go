package auth

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/hailway/hailway/pkg/events"
)

var cab = events.Caller{Role: events.Driver, ID: "cab-7"}

func TestAllWhoOpenANewFolderAtOnceGetOneKey(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	tokens := make([]string, 8)
	var running sync.WaitGroup
	for i := range tokens {
		running.Go(func() {
			if key, err := OpenKey(dir); err == nil {
				tokens[i], _ = key.Sign(cab, time.Hour)
			}
		})
	}
	running.Wait()
	key, err := OpenKey(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, token := range tokens {
		if grant, err := key.Verify(token); err != nil || grant.Caller != cab || time.Until(grant.Expires).Round(time.Minute) != time.Hour {
			t.Errorf("%+v: %v", grant, err)
		}
	}
	files, _ := os.ReadDir(dir)
	if info, _ := files[0].Info(); len(files) != 1 || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the folder has %v, with mode %v", files, info.Mode())
	}
}

func TestADamagedKeyIsNamedAndNotReplaced(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, KeyFile), []byte(keyPrefix+"c2hvcnQ="), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := OpenKey(dir); err == nil || !strings.Contains(err.Error(), KeyFile) {
		t.Errorf("the error is %v", err)
	}
}

func TestATokenMustBeSignedByTheKeyAndNameARoleASubjectAndAnEnd(t *testing.T) {
	key := NewKey()
	secret := key.ring.Load().secrets[0]
	sign := func(method jwt.SigningMethod, secret any, name string, value any) string {
		c := jwt.MapClaims{"iss": issuer, "role": "driver", "sub": "cab", "exp": time.Now().Add(time.Hour).Unix()}
		c[name] = value
		if value == nil {
			delete(c, name)
		}
		token, _ := jwt.NewWithClaims(method, c).SignedString(secret)
		return token
	}
	if _, err := key.Verify(sign(jwt.SigningMethodHS256, secret, "", nil)); err != nil {
		t.Fatal(err)
	}
	for what, token := range map[string]string{
		"another key":  sign(jwt.SigningMethodHS256, newSecret(), "", nil),
		"no signature": sign(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, "", nil),
		"no end":       sign(jwt.SigningMethodHS256, secret, "exp", nil),
		"a past end":   sign(jwt.SigningMethodHS256, secret, "exp", 1),
		"a new role":   sign(jwt.SigningMethodHS256, secret, "role", "king"),
		"a wildcard":   sign(jwt.SigningMethodHS256, secret, "sub", "*"),
		"any region":   sign(jwt.SigningMethodHS256, secret, "region", "*"),
	} {
		if _, err := key.Verify(token); err == nil || strings.Contains(err.Error(), token) {
			t.Errorf("a token with %s: %v", what, err)
		}
	}
}

func TestATokenThatHasBeenVerifiedStillExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		key := NewKey()
		token, _ := key.Sign(cab, time.Minute)
		_, before := key.Verify(token)
		time.Sleep(time.Minute)
		if _, after := key.Verify(token); before != nil || !errors.Is(after, errExpired) {
			t.Errorf("before its end: %v; at it: %v", before, after)
		}
	})
}

func TestTheCacheIsBounded(t *testing.T) {
	var c cache
	for i := range maxCached + 100 {
		c.put(strconv.Itoa(i), Grant{})
	}
	if _, newest := c.get(strconv.Itoa(maxCached + 99)); !newest || len(c.grants) != maxCached {
		t.Errorf("it holds %d tokens, and the newest: %v", len(c.grants), newest)
	}
}

func TestARotationKeepsOldTokensUntilTheirSecretIsRetired(t *testing.T) {
	dir := t.TempDir()
	operator, _ := OpenKey(dir)
	server, err := OpenKey(dir)
	if err != nil {
		t.Fatal(err)
	}
	seed := operator.IssuerSeed()
	old, _ := operator.Sign(cab, time.Hour)
	err = operator.Rotate()
	fresh, _ := operator.Sign(cab, time.Hour)
	_, freshErr := server.Verify(fresh)
	_, oldErr := server.Verify(old)
	if err := errors.Join(err, freshErr, oldErr); err != nil {
		t.Fatal(err)
	}
	if count, err := operator.Retire(); count != 1 || errors.Join(err, server.reload()) != nil {
		t.Fatalf("%d are retired: %v", count, err)
	}
	_, freshErr = server.Verify(fresh)
	_, oldErr = server.Verify(old)
	if freshErr != nil || !errors.Is(oldErr, errForeign) {
		t.Errorf("the new token: %v; the old one: %v", freshErr, oldErr)
	}
	if !bytes.Equal(seed, server.IssuerSeed()) {
		t.Error("NATS would have to be told of another issuer")
	}
}

func TestAKeyOutlastsDamageToItsFile(t *testing.T) {
	dir := t.TempDir()
	key, err := OpenKey(dir)
	if err := errors.Join(err, os.WriteFile(filepath.Join(dir, KeyFile), nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	token, _ := key.Sign(cab, time.Hour)
	damage := key.reload()
	if _, err := key.Verify(token); damage == nil || err != nil {
		t.Errorf("reading the file: %v; the token: %v", damage, err)
	}
}

func BenchmarkAdmit(b *testing.B) {
	g := &Guard{config: GuardConfig{Key: NewKey()}, blacklist: &blacklist{}}
	token, _ := g.config.Key.Sign(cab, time.Hour)
	for name, before := range map[string]func(){"known": func() {}, "new": func() { clear(g.config.Key.ring.Load().verified.grants) }} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				before()
				if _, _, err := g.Admit(b.Context(), token, events.DefaultRegion); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
