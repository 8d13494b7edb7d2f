package stack_test

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/stack"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// A fixture is never changed once its version is released. A version that stores something new adds its own.
var newFixture = flag.String("write-fixture", "", "write testdata/NAME.zip, a data folder that later versions must open")

// manifest lies in a fixture beside the data, and says what its writer knew.
type manifest struct {
	Now     time.Time      `json:"now"`
	Token   string         `json:"token"` // a dispatcher's
	Answers map[string]any `json:"answers"`
}

const manifestFile = "testimony.json"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// firstRide is booked again with its idempotency key by whoever opens a fixture.
func firstRide(s *st.Server) events.Ride {
	return st.Read[events.Ride](s.Rider("ann").With("Idempotency-Key", "first").Post("/v1/rides", st.Trip("1_0", "5_0")))
}

// fill leaves something of every kind in the archive, in a checkpoint, and in the log after it.
func fill(s *st.Server) {
	task := func(node string) events.Task {
		return st.Read[events.Task](s.Dispatcher.Post("/v1/tasks", st.JSON{
			"title": "count the queue", "area": st.JSON{"center": st.Node(node), "radius_meters": 10}, "deadline": s.Now().Add(time.Hour),
		}))
	}
	s.Dispatcher.Put("/v1/fences/park", st.Box(750, 750, 950, 950)).OK()
	s.Dispatcher.Put("/v1/traffic/jam", "0_9,1_9,7.2").OK()
	s.Admin.Put("/v1/directories/ranks", "id,node,bays\nnorth,3_9,4\nsouth,3_0,2\n").OK()
	s.Admin.Put("/v1/directories/ranks/places/east", st.JSON{"node": "9_4", "attributes": st.JSON{"bays": 1}}).OK()

	driver := s.AddVehicle("cab", "0_0", st.JSON{"seats": 3, "tags": []string{"pets"}})
	first := firstRide(s)
	s.Answer("cab", "accept")
	s.Step(first.ID, "arrive", "pickup", "dropoff")
	done := task("4_0")
	s.Answer("cab", "accept")
	driver.Post("/v1/tasks/"+done.ID+"/complete", st.JSON{"result": st.JSON{"people": 7}}).OK()
	aboard := s.Book("0_0", "9_0", st.JSON{"max_delay_seconds": 3600})
	s.Answer("cab", "accept")
	s.Step(aboard.ID, "arrive", "pickup")
	s.Book("2_2", "7_7", st.JSON{"pickup_at": s.Now().Add(5 * time.Hour), "rider": "bob"})
	s.Checkpoint()

	s.Move("cab", "1_0")
	task("6_0")
	s.Answer("cab", "accept")
	s.Step(s.Book("2_0", "3_0").ID, "cancel")
	s.Book("2_0", "8_0")
	s.AddVehicle("van", "8_8", st.JSON{"online": false})
}

func writeFixture(t *testing.T, file string) {
	s, dir := st.Start(t, st.Options{Keep: 7 * 24 * time.Hour}), t.TempDir()
	s.Restart(func(c *stack.Config) { c.Dir = dir })
	fill(s)
	st.Eventually(t, "the van is in the park", func() bool { return len(s.Vehicle("van").Fences) == 1 })
	s.Restart() // which forgets the positions
	key, err := auth.OpenKey(dir)
	must(t, err)
	known := manifest{Now: s.Now(), Answers: map[string]any{}}
	known.Token, err = key.Sign(events.Caller{Role: events.Dispatcher, ID: "desk"}, 100*365*24*time.Hour)
	must(t, err)
	for _, path := range []string{
		"/v1/rides", "/v1/tasks", "/v1/vehicles", "/v1/vehicles/cab/offers", "/v1/fences/park", "/v1/traffic/jam", "/v1/directories/ranks/places",
	} {
		known.Answers[path] = st.Read[any](s.Admin.Get(path))
	}
	s.Stack.Stop()
	text, err := json.MarshalIndent(known, "", " ")
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, manifestFile), text, 0o600))
	st.Zip(t, dir, file)
}

func unzip(t *testing.T, file string) (dir string, known manifest) {
	dir = st.Unzip(t, file)
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	must(t, err)
	must(t, json.Unmarshal(text, &known))
	return dir, known
}

func TestTheDataFoldersOfEarlierVersionsAreOpenedAndTheirWorkGoesOn(t *testing.T) {
	if *newFixture != "" {
		writeFixture(t, filepath.Join("testdata", *newFixture+".zip"))
	}
	files, _ := filepath.Glob(filepath.Join("testdata", "*.zip"))
	if len(files) == 0 {
		t.Fatal("there is no fixture")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			dir, known := unzip(t, file)
			key, err := auth.OpenKey(dir)
			must(t, err)
			_, err = key.Verify(known.Token)
			must(t, err)
			s := st.Start(t, st.Options{Keep: 7 * 24 * time.Hour})
			s.Advance(known.Now.Sub(s.Now()))
			s.Restart(func(c *stack.Config) { c.Dir = dir })
			for path, old := range known.Answers {
				if got := st.Read[any](s.Admin.Get(path)); !st.Holds(got, old) {
					t.Errorf("%s answers\n%v\nand did\n%v", path, got, old)
				}
			}
			if again := firstRide(s); again.State != events.Complete {
				t.Errorf("a repeated booking gives %+v", again)
			}
			s.Move("cab", "1_0")
			s.Step(s.Answer("cab", "accept").Ride, "arrive", "pickup", "dropoff")
			s.Checkpoint()
		})
	}
}
