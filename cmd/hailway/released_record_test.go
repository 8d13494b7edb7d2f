package main

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

const jamSeconds = 55

// recorder has the released binary store something of every kind.
type recorder struct {
	t           *testing.T
	folder, url string
	admin       *st.Client
	known       manifest
}

// recordReleasedData leaves something in the archive, in a checkpoint, and in the log after it. Then it
// takes a backup, and kills the server. It needs -timeout 20m, since a checkpoint comes after ten minutes.
func recordReleasedData(t *testing.T) {
	dir, address := t.TempDir(), rig.FreeAddress()
	roads := filepath.Join(dir, releasedMap)
	noError(t, os.CopyFS(roads, os.DirFS(twoStops(t, bothWays))))
	r := &recorder{t: t, folder: filepath.Join(dir, releasedFolder), url: "http://" + address}
	r.known.Admin = r.token("admin", "root")
	runReleased(t, "key", "rotate", "--data", r.folder)
	r.known.Ann = r.token("rider", "ann")
	r.admin = st.NewClient(t, r.url, r.known.Admin)

	server, err := rig.Start(filepath.Join(t.TempDir(), "log"), *releasedBinary, "serve", "--map", roads, "--data", r.folder, "--listen", address)
	noError(t, err)
	defer server.Kill()
	noError(t, server.Await(t.Context(), func() bool { return r.admin.Get("/readyz").Status == http.StatusOK }))
	r.beforeCheckpoint()
	r.awaitCheckpoint()
	r.afterCheckpoint()

	r.known.Now, r.known.Answers = time.Now().UTC(), map[string]any{}
	for _, path := range []string{
		"/v1/rides", "/v1/tasks", "/v1/vehicles", "/v1/fences/park", "/v1/traffic/jam", "/v1/directories/ranks/places", "/v1/revocations",
	} {
		r.known.Answers[path] = st.Read[any](r.admin.Get(path))
	}
	runReleased(t, "backup", "--data", r.folder, "--out", filepath.Join(dir, releasedBackup))
	server.Kill()
	text, err := json.MarshalIndent(r.known, "", " ")
	noError(t, err)
	noError(t, os.WriteFile(filepath.Join(dir, releasedManifest), text, 0o600))
	st.Zip(t, dir, releasedZip)
}

func (r *recorder) beforeCheckpoint() {
	r.admin.Put("/v1/fences/park", st.Box(-50, -50, 50, 50)).OK()
	r.admin.Put("/v1/traffic/jam", st.JSON{"edges": []st.JSON{{"from": "b", "to": "a", "seconds": jamSeconds}}}).OK()
	r.admin.Put("/v1/directories/ranks", "id,node,bays\nwest,a,4\n").OK()
	r.park("cab", st.JSON{"seats": 3, "tags": []string{"pets"}, "auto_accept": true})
	r.step(bookFirstRide(r.t, r.url, r.known.Ann).ID, "arrive", "pickup", "dropoff")
	task := st.Read[events.Task](r.admin.Post("/v1/tasks", st.JSON{"title": "count the queue", "area": st.JSON{"center": st.Node("a"), "radius_meters": 10}}))
	r.admin.Post("/v1/tasks/"+task.ID+"/complete", st.JSON{"result": st.JSON{"people": 7}}).OK()
	r.assignAhead("cab", 7*24*time.Hour)
	lost := r.token("driver", "cab")
	r.admin.Post("/v1/revocations", st.JSON{"token": lost}).OK()
	r.known.Revoked = append(r.known.Revoked, lost)
}

// awaitCheckpoint keeps the cab from falling silent, and so from losing its ride, meanwhile.
func (r *recorder) awaitCheckpoint() {
	block := filepath.Join(r.folder, "nats/jetstream/$G/streams/hailway_default_checkpoint/msgs/1.blk")
	for range time.Tick(2 * time.Second) {
		r.sendFix("cab")
		info, err := os.Stat(block)
		noError(r.t, err)
		if info.Size() > 0 {
			return
		}
	}
}

func (r *recorder) afterCheckpoint() {
	r.admin.Put("/v1/directories/ranks/places/east", st.JSON{"node": "b", "attributes": st.JSON{"bays": 1}}).OK()
	r.known.Aboard = r.book(st.JSON{"tags": []string{"pets"}})
	r.step(r.known.Aboard, "arrive", "pickup")
	r.park("van", st.JSON{"seats": 8})
	r.assignAhead("van", 8*24*time.Hour)
	r.book(st.JSON{"pickup_at": time.Now().Add(20 * 24 * time.Hour), "rider": "bob"})
	r.step(r.book(nil), "cancel")
	r.known.Revoked = append(r.known.Revoked, r.token("rider", "eve"))
	r.admin.Post("/v1/revocations", st.JSON{"role": "rider", "subject": "eve"}).OK()
}

func (r *recorder) token(role, subject string) string {
	const century = "876000h"
	return runReleased(r.t, "token", "--data", r.folder, "--role", role, "--subject", subject, "--ttl", century)
}

func (r *recorder) sendFix(vehicle string) {
	r.admin.Post("/v1/fixes", events.Fixes{Fixes: []events.Fix{{Vehicle: vehicle, Place: st.Node("a")}}}).OK()
}

// park puts a vehicle into the fence, and waits until the matcher knows.
func (r *recorder) park(id string, settings st.JSON) {
	r.admin.Put("/v1/vehicles/"+id, settings).OK()
	r.sendFix(id)
	st.Eventually(r.t, id+" is in the park", func() bool {
		v := st.Read[events.Vehicle](r.admin.Get("/v1/vehicles/" + id))
		return v.Position != nil && len(v.Fences) == 1
	})
}

func (r *recorder) book(terms st.JSON) string {
	return st.Read[events.Ride](r.admin.Post("/v1/rides", st.Trip("a", "b", terms))).ID
}

func (r *recorder) step(ride string, steps ...string) {
	for _, step := range steps {
		r.admin.Post("/v1/rides/"+ride+"/"+step, nil).OK()
	}
}

func (r *recorder) assignAhead(vehicle string, ahead time.Duration) {
	id := r.book(st.JSON{"pickup_at": time.Now().Add(ahead)})
	r.known.NextWeek = append(r.known.NextWeek, st.Read[events.Ride](r.admin.Post("/v1/rides/"+id+"/assign", st.JSON{"vehicle": vehicle})))
}
