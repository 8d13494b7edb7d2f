package matcher_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// walker gives random commands, sensible or not.
type walker struct {
	*st.Server
	t     *testing.T
	rng   *rand.Rand
	world world
}

func TestRandomCommandsOutlastRestartsAndFailedAppends(t *testing.T) {
	w := &walker{t: t, rng: roadtest.Rand(1)}
	w.Server = st.Start(t, st.Options{Graph: roadtest.Grid(t, 8, 8), Effort: 2, Keep: week, Dwell: 5 * time.Second})
	for range 300 {
		w.world = look(w.Server)
		w.step()
	}
}

func pick[T any](rng *rand.Rand, among []T) (chosen T) {
	if len(among) > 0 {
		chosen = among[rng.IntN(len(among))]
	}
	return chosen
}

func (w *walker) oneIn(n int) bool { return w.rng.IntN(n) == 0 }
func (w *walker) node() string     { return fmt.Sprintf("%d_%d", w.rng.IntN(8), w.rng.IntN(8)) }
func (w *walker) vehicle() string  { return fmt.Sprint("cab", w.rng.IntN(6)) }

func (w *walker) place() events.Place {
	if w.oneIn(2) {
		return st.Node(w.node())
	}
	return st.At(700*w.rng.Float64(), 700*w.rng.Float64())
}

// some returns each of the fields with a chance of one in n.
func (w *walker) some(n int, fields ...st.JSON) st.JSON {
	chosen := st.JSON{}
	for _, field := range fields {
		if w.oneIn(n) {
			for name, value := range field {
				chosen[name] = value
			}
		}
	}
	return chosen
}

// step does one thing, and says what.
func (w *walker) step() string {
	switch n := w.rng.IntN(100); {
	case n < 12:
		w.Advance(time.Duration(pick(w.rng, []int{1, 5, 10, 10, 10, 16, 120})) * time.Second)
		return "time passes"
	case n < 20:
		w.scatter()
		return "vehicles move"
	case n < 21:
		w.Restart()
		w.wantUnchanged("a restart")
		if !w.oneIn(3) {
			w.scatter()
		}
		return "a restart"
	case n < 23:
		x, y := w.rng.IntN(7), w.rng.IntN(8)
		rows := fmt.Sprintf("%d_%d,%d_%d,%d\n%[2]d_%[3]d,%[2]d_%[1]d,0", x, y, x+1, y, 5*w.rng.IntN(3))
		w.Dispatcher.Put(fmt.Sprint("/v1/traffic/jam", x, "?expires_in_seconds=200"), rows).OK()
		return "traffic changes"
	}
	return w.command()
}

func (w *walker) scatter() {
	fixes := []events.Fix{}
	for _, v := range w.world.Vehicles {
		fix := events.Fix{Vehicle: v.ID, Place: w.place()}
		if !w.oneIn(4) {
			if v.Destination != nil && w.oneIn(5) {
				fix.Place = *v.Destination
			}
			fixes = append(fixes, fix)
		}
	}
	w.Send(fixes...)
}

// tooLate tells the refusals that have an effect: of an answer or a step that finds its offer or its task past its time.
var tooLate = regexp.MustCompile(`offer_lapsed|the task is expired`)

// command makes a request, which now and then cannot be stored.
func (w *walker) command() string {
	client, method, path, body := w.choose()
	failing := w.oneIn(12)
	if failing {
		w.FailNextAppend()
	}
	logged := w.Logged()
	answer := client.Do(method, path, body)
	text, _ := json.Marshal(body)
	what := fmt.Sprintf("%s %s %s: %d", method, path, text, answer.Status)
	switch {
	case failing && answer.Status == http.StatusServiceUnavailable:
		w.wantUnchanged(what)
	case answer.Status == 0 || answer.Status >= 500:
		w.t.Fatalf("%s %s", what, answer.Body)
	case failing: // it had nothing to store, so another takes the failure
		w.Dispatcher.Put("/v1/vehicles/never", nil).Want(http.StatusServiceUnavailable)
	case answer.Status >= 400 && w.Logged() != logged && !tooLate.Match(answer.Body):
		w.t.Fatalf("%s has changed something: %s", what, answer.Body)
	}
	return what
}

func (w *walker) wantUnchanged(what string) {
	if got, want := look(w.Server).stored(), w.world.stored(); got != want {
		at := 0
		for got[at] == want[at] {
			at++
		}
		w.t.Fatalf("after %s the state has\n%.500s\nand had\n%.500s", what, got[max(at-250, 0):], want[max(at-250, 0):])
	}
}

func (w *walker) choose() (client *st.Client, method, path string, body any) {
	tags := st.JSON{"tags": []string{"ramp"}}
	switch n := w.rng.IntN(100); {
	case n < 10 || len(w.world.Vehicles) < 4:
		return w.Dispatcher, "PUT", "/v1/vehicles/" + w.vehicle(), w.some(4, tags, tags, auto, auto, st.JSON{"auto_move": true},
			st.JSON{"seats": w.rng.IntN(7)}, st.JSON{"online": w.oneIn(2)}, st.JSON{"destination": w.place(), "rho": 3 * w.rng.Float64()})
	case n < 32:
		return w.Dispatcher, "POST", "/v1/rides", st.Trip("", "", st.JSON{"pickup": w.place(), "dropoff": w.place()}, w.some(5,
			tags, st.JSON{"seats": 1 + w.rng.IntN(4)}, st.JSON{"shared": false}, st.JSON{"max_walk_meters": 150},
			st.JSON{"max_wait_seconds": w.rng.IntN(120)}, st.JSON{"pickup_at": w.Now().Add(time.Duration(w.rng.IntN(700)) * time.Second)}))
	case n < 37:
		return w.Dispatcher, "POST", "/v1/tasks", errand("", st.JSON{"area": circle(w.node(), 150), "deadline": w.Now().Add(4 * time.Minute)},
			w.some(3, tags, st.JSON{"workers": 3}, st.JSON{"dwell_seconds": 20}))
	case n < 60 && len(w.world.Offers) > 0:
		return w.Dispatcher, "POST", "/v1/offers/" + pick(w.rng, w.world.Offers).ID + pick(w.rng, []string{"/accept", "/accept", "/accept", "/decline"}), nil
	case n < 66:
		return w.Dispatcher, "POST", "/v1/rides/" + w.liveRide().ID + "/assign", st.JSON{"vehicle": w.vehicle(), "force": w.oneIn(2)}
	case n < 76:
		ride, client := w.liveRide(), w.Dispatcher
		step := pick(w.rng, []string{"arrive", "pickup", "dropoff", "cancel"})
		if ride.Vehicle != "" && w.oneIn(2) {
			client = w.Driver(ride.Vehicle)
		}
		return client, "POST", "/v1/rides/" + ride.ID + "/" + step, nil
	case n < 79 && len(w.world.Tasks) > 0:
		return pick(w.rng, []*st.Client{w.Dispatcher, w.Driver(w.vehicle())}), "POST", "/v1/tasks/" + pick(w.rng, w.world.Tasks).ID + "/cancel", nil
	}
	v := pick(w.rng, w.world.Vehicles)
	return w.Driver(v.ID), "POST", w.nextStep(v), nil
}

func (w *walker) liveRide() events.Ride {
	live := slices.DeleteFunc(slices.Clone(w.world.Rides), func(r events.Ride) bool { return r.State.Ended() })
	if len(live) == 0 {
		return events.Ride{ID: "none"}
	}
	return pick(w.rng, live)
}

// nextStep returns what a driver who follows the plan does next.
func (w *walker) nextStep(v events.Vehicle) string {
	if len(v.Plan) == 0 {
		return "/v1/rides/none/arrive"
	}
	stop := v.Plan[0]
	if stop.Task != "" {
		return "/v1/tasks/" + stop.Task + "/complete"
	}
	if w.world.ride(stop.Ride).State == events.Assigned {
		return "/v1/rides/" + stop.Ride + "/arrive"
	}
	return "/v1/rides/" + stop.Ride + "/" + string(stop.Kind)
}
