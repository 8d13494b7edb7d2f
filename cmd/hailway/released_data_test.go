package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/stack"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// The release's fixture, and what it holds.
const (
	releasedZip = releasedDir + "/data.zip"

	releasedMap      = "map"
	releasedFolder   = "data"
	releasedBackup   = "running.backup"
	releasedManifest = "manifest.json"
)

// manifest says what the release knew when it was killed.
type manifest struct {
	Now time.Time `json:"now"`
	// Admin was signed before the key was rotated, and Ann after.
	Admin   string   `json:"admin"`
	Ann     string   `json:"ann"`
	Revoked []string `json:"revoked"`
	// Aboard is the ride in the cab. NextWeek are those that a dispatcher has assigned.
	Aboard   string         `json:"aboard"`
	NextWeek []events.Ride  `json:"next_week"`
	Answers  map[string]any `json:"answers"`
}

// lasting removes from an answer what follows from positions, which are not stored, and the stops
// of next week's rides, which may wait outside the plan.
func (m *manifest) lasting(answer any) any {
	switch answer := answer.(type) {
	case map[string]any:
		for _, name := range []string{"position", "eta", "pickup_eta", "dropoff_eta"} {
			delete(answer, name)
		}
		for name, value := range answer {
			answer[name] = m.lasting(value)
		}
	case []any:
		return slices.DeleteFunc(answer, func(item any) bool {
			fields, _ := m.lasting(item).(map[string]any)
			return fields["kind"] != nil && slices.ContainsFunc(m.NextWeek, func(r events.Ride) bool { return r.ID == fields["ride"] })
		})
	}
	return answer
}

func bookFirstRide(t *testing.T, url, token string) events.Ride {
	return st.Read[events.Ride](st.NewClient(t, url, token).With("Idempotency-Key", "first").Post("/v1/rides", st.Trip("a", "b")))
}

func openReleased(t *testing.T) (dir string, known *manifest) {
	dir = st.Unzip(t, releasedZip)
	text, err := os.ReadFile(filepath.Join(dir, releasedManifest))
	noError(t, err)
	noError(t, json.Unmarshal(text, &known))
	return dir, known
}

func TestTheReleasesDataOpensWholeAndItsWorkGoesOn(t *testing.T) {
	if *releasedBinary != "" {
		recordReleasedData(t)
	}
	t.Run("its folder", func(t *testing.T) {
		dir, known := openReleased(t)
		resume(t, dir, filepath.Join(dir, releasedFolder), known)
	})
	t.Run("its backup", func(t *testing.T) {
		dir, known := openReleased(t)
		restored := filepath.Join(dir, "restored")
		wantExit(t, done, "", "restore", "--data", restored, "--from", filepath.Join(dir, releasedBackup))
		resume(t, dir, restored, known)
	})
	t.Run("by serve, with its prepared map", func(t *testing.T) {
		dir, known := openReleased(t)
		d := startDaemon(t, "serve", "--map", filepath.Join(dir, releasedMap), "--data", filepath.Join(dir, releasedFolder), "--listen", "127.0.0.1:0")
		admin := st.NewClient(t, d.await(printedURL), known.Admin)
		way := st.Read[struct{ Seconds float64 }](admin.Post("/v1/route", st.JSON{"from": st.Node("b"), "to": st.Node("a")}))
		if way.Seconds != jamSeconds {
			t.Errorf("the way through the jam takes %v s, want %v", way.Seconds, jamSeconds)
		}
		admin.Get("/v1/vehicles/cab").OK()
	})
}

// resume runs the services on a data folder, with the clock where the release left it.
func resume(t *testing.T, dir, folder string, known *manifest) {
	roads, err := mapfile.Open(filepath.Join(dir, releasedMap), mapfile.Options{})
	noError(t, err)
	key, err := auth.OpenKey(folder)
	noError(t, err)
	s := st.Start(t, st.Options{Map: roads, Keep: 30 * 24 * time.Hour})
	startAt := func(now time.Time) {
		s.Restart(func(c *stack.Config) { c.Dir, c.Key, c.Clock = folder, key, func() time.Time { return now } })
	}
	startAt(known.Now)
	s.Key, s.Admin = key, st.NewClient(t, s.URL, known.Admin)
	s.Dispatcher = s.Admin
	s.Advance(0) // the first tick

	for path, old := range known.Answers {
		got := known.lasting(st.Read[any](s.Admin.Get(path)))
		if !st.Holds(got, known.lasting(old)) {
			t.Errorf("%s answers\n%v\nand did\n%v", path, got, old)
		}
	}
	for _, token := range known.Revoked {
		st.NewClient(t, s.URL, token).Get("/v1/session").WantCode(events.CodeTokenRevoked, "revoked")
	}
	if again := bookFirstRide(t, s.URL, known.Ann); again.State != events.Complete {
		t.Errorf("a repeated booking gives %+v", again)
	}
	s.Step(known.Aboard, "dropoff")

	for _, booked := range known.NextWeek {
		startAt(booked.PickupAt.Add(-2 * time.Minute))
		s.Move("cab", "a")
		s.Move("van", "a")
		s.Advance(0)
		ride := s.Ride(booked.ID)
		isPlanned := slices.ContainsFunc(s.Vehicle(booked.Vehicle).Plan, func(stop events.Stop) bool { return stop.Ride == booked.ID })
		if ride.Vehicle != booked.Vehicle || !ride.Pinned || !ride.PickupBy.Equal(booked.PickupBy) || !isPlanned {
			t.Fatalf("on its day the ride is\n%+v\nand was\n%+v\nIn the plan: %v", ride, booked, isPlanned)
		}
		s.Step(ride.ID, "arrive", "pickup", "dropoff")
	}
}
