package auth

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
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
		if c[name] = value; value == nil {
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
	} {
		if _, err := key.Verify(token); err == nil || strings.Contains(err.Error(), token) {
			t.Errorf("a token with %s: %v", what, err)
		}
	}
}
