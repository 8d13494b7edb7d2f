package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestABackupOfARunningOrAStoppedServerRestoresAllThatItStored(t *testing.T) {
	roads, dir, files := twoStops(t, bothWays), t.TempDir(), t.TempDir()
	token := newToken(t, dir, "admin")
	serve := func(dir string) (*daemon, *st.Client) {
		d := startDaemon(t, "serve", "--map", roads, "--data", dir, "--listen", "127.0.0.1:0")
		return d, st.NewClient(t, d.await(printedURL), token)
	}
	book := func(c *st.Client) string {
		return st.Read[events.Ride](c.With("Idempotency-Key", "k").Post("/v1/rides", st.Trip("a", "b"))).ID
	}
	server, admin := serve(dir)
	ride := book(admin)
	stored := map[string]any{
		"/v1/vehicles/cab": st.JSON{"seats": 7}, "/v1/traffic/jam": "a,b,5", "/v1/fences/park": st.Box(-50, -50, 50, 50),
		"/v1/directories/ranks": "id,node,note\nrank,a," + strings.Repeat("x", 200) + "\n",
	}
	for path, body := range stored {
		admin.Put(path, body).OK()
	}
	wantExit(t, done, "", "backup", "--data", dir, "--out", filepath.Join(files, "running"))
	server.stop()
	wantExit(t, done, "", "backup", "--data", dir, "--out", filepath.Join(files, "stopped"))

	for _, name := range []string{"running", "stopped"} {
		file, restored := filepath.Join(files, name), filepath.Join(t.TempDir(), "data")
		if info, err := os.Stat(file); err != nil || info.Mode().Perm()&0o077 != 0 {
			t.Errorf("others can read the key in the backup: %v, %v", info, err)
		}
		wantExit(t, done, "", "restore", "--data", restored, "--from", file)
		wantExit(t, failed, "holds logs already", "restore", "--data", restored, "--from", file)
		_, admin := serve(restored)
		for path := range stored {
			admin.Get(path).OK()
		}
		admin.Get("/v1/directories/ranks/places/rank").OK()
		if book(admin) != ride {
			t.Errorf("the backup of the %s server lacks the ride, or its idempotency key", name)
		}
		wantExit(t, failed, "in use", "restore", "--data", restored, "--from", file)
	}
}

func TestABackupThatIsCutOffOrIsNoneRestoresNothing(t *testing.T) {
	dir, file, target := t.TempDir(), filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "data")
	wantExit(t, failed, "not the data folder", "backup", "--data", dir, "--out", file)
	newToken(t, dir, "admin")
	wantExit(t, done, "", "backup", "--data", dir, "--out", file)
	whole, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	for length := range whole {
		if err := os.WriteFile(file, whole[:length], 0o600); err != nil {
			t.Fatal(err)
		}
		wantExit(t, failed, "backup", "restore", "--data", target, "--from", file)
	}
	if _, err := os.Stat(target); err == nil {
		t.Error("a data folder was made")
	}
}
