package tracker_test

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// phone sends the fixes of the vehicle "cab", in a town of 2 by 2 km.
type phone struct {
	*st.Server
	t    *testing.T
	send func(events.Fix) events.FixesTaken
}

func newPhone(t *testing.T) *phone {
	p := &phone{Server: st.Start(t, st.Options{Graph: roadtest.Grid(t, 20, 20), Devices: true}), t: t}
	p.Dispatcher.Put("/v1/vehicles/cab", nil).OK()
	p.send = func(f events.Fix) events.FixesTaken {
		f.Vehicle = "cab"
		return p.Send(f)
	}
	return p
}

// inEveryForm runs a test over HTTP, over OsmAnd's protocol, and over NATS.
func inEveryForm(t *testing.T, test func(*testing.T, *phone)) {
	t.Run("json", func(t *testing.T) { test(t, newPhone(t)) })
	t.Run("osmand", func(t *testing.T) {
		p := newPhone(t)
		p.send = p.sendAsTraccar
		test(t, p)
	})
	t.Run("nats", func(t *testing.T) {
		p := newPhone(t)
		conn := p.Device(events.Driver, "cab")
		p.send = func(f events.Fix) events.FixesTaken { return p.sendOver(conn, f) }
		test(t, p)
	})
}

func (p *phone) sendAsTraccar(f events.Fix) events.FixesTaken {
	form := fmt.Sprintf("id=cab&timestamp=%d&batt=80", f.Time.Unix())
	for name, number := range map[string]*float64{"lon": f.Lon, "lat": f.Lat, "accuracy": f.Accuracy, "speed": f.Speed} {
		if number != nil {
			form += fmt.Sprintf("&%s=%v", name, *number)
		}
	}
	return st.Read[events.FixesTaken](p.Driver("cab").Post("/osmand", form).Want(http.StatusOK))
}

func (p *phone) sendOver(conn *nats.Conn, f events.Fix) (taken events.FixesTaken) {
	request, _ := json.Marshal(events.Fixes{Fixes: []events.Fix{f}})
	answer, err := conn.Request(events.SendFixes.Subject(st.Region, events.Caller{Role: events.Driver, ID: "cab"}), request, time.Minute)
	if err != nil || json.Unmarshal(answer.Data, &taken) != nil {
		p.t.Fatalf("the fix was answered with %v, %v", answer, err)
	}
	return taken
}

// parked returns a fix of a vehicle that stands on the southernmost street.
func parked(east, accuracy float64, when time.Time) events.Fix {
	return events.Fix{Vehicle: "cab", Place: st.At(east, 0), Accuracy: &accuracy, Speed: new(0.0), Time: when}
}

// wantPosition checks where the matcher has the vehicle, how long ago it was last alive, and its clock's offset.
func (p *phone) wantPosition(east float64, age, offset time.Duration) *events.Fix {
	p.t.Helper()
	at := p.Vehicle("cab").Position
	if at == nil {
		p.t.Fatal("the vehicle is nowhere")
	}
	var shown float64
	if at.ClockOffsetSeconds != nil {
		shown = *at.ClockOffsetSeconds
	}
	if math.Abs(*at.Lon-*st.At(east, 0).Lon) > 1e-4 || p.Now().Sub(at.Time) != age || shown != offset.Seconds() {
		text, _ := json.Marshal(at)
		p.t.Fatalf("at %v the position is %s; want %v m east, %v old, with an offset of %v", p.Now(), text, east, age, offset)
	}
	return at
}

func (p *phone) wantAvailable() {
	p.t.Helper()
	wantNearest(p.t, p.Server, nil, "cab")
	p.Book("1_0", "5_0")
	p.Offer("cab")
}

func (p *phone) wantSignOfLife(f events.Fix) {
	p.t.Helper()
	if taken := p.send(f); len(taken.Rejected) != 1 || !taken.Rejected[0].SignOfLife {
		p.t.Fatalf("it was no sign of life: %+v", taken)
	}
}

func TestHeartbeatsAndRepeatsKeepAVehicleAvailableWhereItWas(t *testing.T) {
	inEveryForm(t, func(t *testing.T, p *phone) {
		fix := parked(150, 5, p.Now())
		if taken := p.send(events.Fix{Time: p.Now()}); taken.Rejected[0].SignOfLife || p.Vehicle("cab").Position != nil {
			t.Errorf("a heartbeat has put the vehicle somewhere: %+v", taken)
		}
		p.send(fix)
		for _, sign := range []func() events.Fix{
			func() events.Fix { return events.Fix{Time: p.Now()} },
			func() events.Fix { return fix },
			func() events.Fix { return events.Fix{Time: fix.Time} },
			func() events.Fix { return events.Fix{Place: events.At(0, 0), Time: p.Now()} },
		} {
			p.Advance(4 * time.Minute)
			p.wantSignOfLife(sign())
			if at := p.wantPosition(150, 0, 0); at.Speed != nil {
				t.Errorf("the speed is %v", *at.Speed)
			}
		}
		p.send(parked(250, 5, p.Now().Add(-10*time.Minute))) // taken before the last signs of life
		p.wantPosition(250, 0, 0)
		p.wantAvailable()
	})
}

func TestOldHeartbeatsAndDoublesInABacklogAreNoLifeNow(t *testing.T) {
	p := newPhone(t)
	old := parked(150, 5, p.Now().Add(-time.Hour))
	p.Send(old, old, events.Fix{Vehicle: "cab", Time: p.Now().Add(-50 * time.Minute)})
	p.wantPosition(150, 50*time.Minute, 0)
	wantNearest(t, p.Server, nil)
}

func TestSilenceIsAsLongAsItWasSet(t *testing.T) {
	for _, silence := range []time.Duration{30 * time.Second, 20 * time.Minute} {
		p := newPhone(t)
		p.Restart(func(c *stack.Config) { c.Silence = silence })
		p.Move("cab", "1_0")
		watch := startWatch(p.Server, st.JSON{"to": st.Node("0_0")})
		for range silence / (30 * time.Second) {
			p.Advance(30 * time.Second)
			wantIDs(t, getWatch(p.Server, watch.ID).Vehicles, "cab")
		}
		p.Advance(time.Second)
		wantIDs(t, getWatch(p.Server, watch.ID).Vehicles)
		wantNearest(t, p.Server, nil)
		p.wantSignOfLife(events.Fix{})
		wantIDs(t, getWatch(p.Server, watch.ID).Vehicles, "cab")
	}
}

func (p *phone) wantInFence(id string, want bool) {
	p.t.Helper()
	if inside := st.Read[events.Fence](p.Dispatcher.Get("/v1/fences/" + id)).Vehicles; (len(inside) > 0) != want {
		p.t.Errorf("in the fence %s are %v", id, inside)
	}
}

func TestACoarseFixLeavesAParkedCabWhereItIs(t *testing.T) {
	inEveryForm(t, func(_ *testing.T, p *phone) {
		p.Dispatcher.Put("/v1/fences/home", st.Box(50, -50, 250, 50)).OK()
		p.Dispatcher.Put("/v1/fences/away", st.Box(1250, -50, 1450, 50)).OK()
		p.send(parked(150, 5, p.Now()))
		p.Advance(30 * time.Second)
		coarse := parked(1350, 2000, p.Now())
		p.wantSignOfLife(coarse)
		p.wantPosition(150, 0, 0)
		p.Advance(10 * time.Minute)
		p.wantSignOfLife(coarse)
		p.wantSignOfLife(parked(-1000, 2000, p.Now())) // far from any road
		p.wantPosition(150, 0, 0)
		p.wantAvailable()

		p.Advance(time.Second)
		p.send(parked(1350, 2000, p.Now())) // by now there is nothing better
		p.wantPosition(1350, 0, 0)
		p.wantInFence("home", true)
		p.wantInFence("away", false)
	})
}

func TestAFixCountsByItsAccuracyAgainstWhatIsKnown(t *testing.T) {
	p := newPhone(t)
	for name, c := range map[string]struct {
		known, speed   float64 // of a fix at 150 m
		after          time.Duration
		east, accuracy float64
		moves          bool
	}{
		"a fair fix":             {5, 0, 5 * time.Second, 190, 40, true},
		"a poor one":             {5, 0, 30 * time.Second, 350, 200, false},
		"the cab was driving":    {5, 12, 30 * time.Second, 350, 200, true},
		"the good one is old":    {5, 0, 6 * time.Minute, 1350, 2000, true},
		"it is ruled out":        {5, 0, 40 * time.Second, 1350, 300, true},
		"it was no better":       {1500, 0, 40 * time.Second, 1350, 2000, true},
		"a good one after worse": {2000, 0, time.Second, 1350, 5, true},
	} {
		p.Advance(time.Hour)
		first := parked(150, c.known, p.Now())
		first.Speed = &c.speed
		p.send(first)
		p.wantPosition(150, 0, 0)
		p.Advance(c.after)
		if taken := p.send(parked(c.east, c.accuracy, p.Now())); (taken.Accepted == 1) != c.moves {
			t.Errorf("%s: %+v", name, taken)
		}
	}
}

// drive sends a fix every five seconds, 50 m on each time, by a clock that is some time ahead. It returns where it ends.
func (p *phone) drive(east float64, fixes int, ahead time.Duration) float64 {
	for range fixes {
		p.Advance(5 * time.Second)
		east += 50
		p.send(events.Fix{Place: st.At(east, 0), Time: p.Now().Add(ahead)})
	}
	return east
}

const year = 365 * 24 * time.Hour

func TestASteadyClockOffsetIsAllowedForAndFollowedWhenItIsPutRight(t *testing.T) {
	inEveryForm(t, func(t *testing.T, p *phone) {
		var east float64
		for _, ahead := range []time.Duration{85 * time.Second, -6 * time.Minute, 40 * time.Second, -30 * time.Second, 3 * year, -20 * year} {
			east = p.drive(east, 3, ahead)
			p.wantPosition(east, 0, ahead)
			wantNearest(t, p.Server, nil, "cab")
			east = p.drive(east, 1, 0)
			p.wantPosition(east, 0, 0)
		}
		east = p.drive(p.drive(east, 3, time.Hour), 3, -time.Hour)
		p.wantPosition(east, 0, -time.Hour)
		p.wantAvailable()
	})
}

func TestAnOffsetIsFoundThroughDelaysAndOutlastsAStrayDate(t *testing.T) {
	p := newPhone(t)
	const ahead = -6 * time.Minute
	var east float64
	for _, delay := range []time.Duration{1900, 300, 2500, 0} {
		east = p.drive(east, 1, ahead-delay*time.Millisecond)
	}
	p.wantPosition(east, 0, ahead)
	for _, stray := range []time.Duration{year, -year} {
		if taken := p.send(parked(900, 5, p.Now().Add(stray))); taken.Accepted != 0 || taken.Rejected[0].SignOfLife {
			t.Errorf("%+v", taken)
		}
		east = p.drive(east, 1, ahead)
		p.wantPosition(east, 0, ahead)
	}
	p.Advance(time.Hour)
	p.send(parked(900, 5, p.Now().Add(ahead-20*time.Minute))) // a backlog by that clock
	p.wantPosition(900, 20*time.Minute, ahead)
}

func TestNeitherABacklogNorARepeatedStrayDateIsAnOffset(t *testing.T) {
	p := newPhone(t)
	for i, pace := range []struct{ taken, sent time.Duration }{{time.Second, 0}, {time.Second, 400 * time.Millisecond}, {10 * time.Second, 5 * time.Second}} {
		p.Advance(2 * time.Hour)
		when := p.Now().Add(-time.Hour - time.Duration(i)*10*time.Minute)
		for range 12 {
			p.Advance(pace.sent)
			when = when.Add(pace.taken)
			p.send(parked(150, 5, when))
			p.wantPosition(150, p.Now().Sub(when), 0)
		}
	}
	stray := parked(900, 5, p.Now().Add(year))
	for range 5 {
		p.Advance(100 * time.Millisecond)
		if taken := p.send(stray); taken.Accepted != 0 {
			t.Fatal("a stray date was believed")
		}
	}
	wantNearest(t, p.Server, nil)
}

func TestPositionsWithNoOffsetKeepTheReleasedForm(t *testing.T) {
	p := newPhone(t)
	p.AddVehicle("van", "5_5")
	east := p.drive(0, 3, time.Hour)
	sub, err := p.Conn.SubscribeSync(st.Region.Positions())
	if err != nil || p.Conn.Flush() != nil {
		t.Fatal(err)
	}
	p.Advance(time.Second)
	p.Send(parked(east, 5, p.Now().Add(time.Hour)), events.Fix{Vehicle: "van", Place: st.Node("6_5"), ClockOffsetSeconds: new(9.0)})
	for i, vehicle := range []string{"van", "cab"} {
		var positions events.Fixes
		msg, err := sub.NextMsg(time.Minute)
		if err != nil || positions.UnmarshalBinary(msg.Data) != nil {
			t.Fatal(err)
		}
		if int(msg.Data[0]) != i+1 || len(positions.Fixes) != 1 || positions.Fixes[0].Vehicle != vehicle {
			t.Errorf("a message of form %d has %+v", msg.Data[0], positions)
		}
	}
}

func TestADeletedVehicleLeavesTheTrackerAndComesBackAfresh(t *testing.T) {
	p := newPhone(t)
	p.Dispatcher.Put("/v1/fences/home", st.Box(50, -50, 250, 50)).OK()
	p.drive(0, 3, time.Hour)
	p.wantInFence("home", true)
	watch, follower := startWatch(p.Server, st.JSON{"to": st.Node("0_0")}), startWatch(p.Server, st.JSON{"follow": "cab"})
	p.Dispatcher.Delete("/v1/vehicles/cab").OK()

	if taken := p.send(parked(150, 5, time.Time{})); taken.Accepted != 0 || !strings.Contains(taken.Rejected[0].Reason, "unknown vehicle") {
		t.Errorf("%+v", taken)
	}
	wantNearest(t, p.Server, nil)
	wantIDs(t, getWatch(p.Server, watch.ID).Vehicles)
	p.Dispatcher.Get("/v1/watches/" + follower.ID).Want(http.StatusNotFound)
	p.wantInFence("home", false)

	p.Dispatcher.Put("/v1/vehicles/cab", nil).OK()
	wantNearest(t, p.Server, nil)
	p.send(parked(1350, 2000, p.Now().Add(-time.Minute)))
	p.wantPosition(1350, time.Minute, 0)
	wantIDs(t, getWatch(p.Server, watch.ID).Vehicles, "cab")
}
