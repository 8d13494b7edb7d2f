package broadcast_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/airnats"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/services/broadcast"
)

const patience = time.Minute

// corner returns a junction of the town, whose blocks take 10 s each.
func corner(x, y int) roadindex.Point { return roadtest.At(100*float64(x), 100*float64(y)) }

func route(t *testing.T, conn *nats.Conn, from, to roadindex.Point) (air.Route, error) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	return air.Client{Channel: airnats.NewChannel(conn, st.Region)}.Route(ctx, from, to)
}

// tap sees all that anyone publishes in the region.
type tap struct {
	t   *testing.T
	sub *nats.Subscription
}

func newTap(t *testing.T, s *st.Server) tap {
	sub, err := s.Conn.SubscribeSync(st.Region.Subject(">"))
	if err = errors.Join(err, s.Conn.Flush()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = sub.Unsubscribe() })
	return tap{t, sub}
}

// round waits for the next beginning of a cycle, and returns how many messages that took.
func (tap tap) round() (messages int) {
	for {
		msg, err := tap.sub.NextMsg(patience)
		if err != nil {
			tap.t.Fatal(err)
		}
		messages++
		if msg.Subject == st.Region.Air("directory", "0", "0") {
			return messages
		}
	}
}

// roundsSoFar returns the length of each round up to the one now on the air.
func (tap tap) roundsSoFar() (rounds []int) {
	for waiting, _, _ := tap.sub.Pending(); waiting >= 0; waiting -= rounds[len(rounds)-1] {
		rounds = append(rounds, tap.round())
	}
	return rounds
}

func TestTheSameIsPublishedForOneListenerAndForFifty(t *testing.T) {
	for _, method := range []air.Method{air.NextRegion, air.EllipticBoundary} {
		t.Run(string(method), func(t *testing.T) {
			s := st.Start(t, st.Options{Graph: roadtest.Grid(t, 25, 25), Air: method, Devices: true})
			var published []int
			for _, listeners := range []int{1, 50} {
				var devices []*nats.Conn
				for i := range listeners {
					devices = append(devices, s.Device(events.Rider, fmt.Sprint("rider-", i)))
				}
				tap := newTap(t, s)
				tap.round()
				var routing sync.WaitGroup
				for i, device := range devices {
					routing.Go(func() {
						x, y := i%25, 7+i/3
						got, err := route(t, device, corner(0, 0), corner(x, y))
						if want := roadindex.Seconds(float64(10 * (x + y))); err != nil || got.Time != want || len(got.Path) != x+y+1 {
							t.Errorf("to %d_%d: %d ms by %d points and %v, want %d ms", x, y, got.Time, len(got.Path), err, want)
						}
						if sent := device.Stats().OutMsgs; sent > 0 || device.NumSubscriptions() > 0 {
							t.Errorf("a device published %d messages, and kept %d subscriptions", sent, device.NumSubscriptions())
						}
					})
				}
				routing.Wait()
				rounds := tap.roundsSoFar()
				t.Logf("messages in each round with %d listening: %v", listeners, rounds)
				published = append(published, rounds...)
			}
			if slices.Min(published) != slices.Max(published) {
				t.Errorf("the rounds had %v messages", published)
			}
		})
	}
}

func TestTheBrokerSendsNothingOfTheRegionsThatADeviceSleepsThrough(t *testing.T) {
	s := st.Start(t, st.Options{Graph: roadtest.Grid(t, 50, 50), Air: air.NextRegion, Devices: true})
	tap := newTap(t, s)
	tap.round()
	cycle := tap.round()
	device := s.Device(events.Driver, "cab")
	if got, err := route(t, device, corner(1, 1), corner(4, 3)); err != nil || got.Time != 50_000 {
		t.Fatalf("got %d ms and %v", got.Time, err)
	}
	if received := int(device.Stats().InBytes); received > cycle*air.PacketBytes/2 {
		t.Errorf("the connection received %d bytes, and a cycle has %d", received, cycle*air.PacketBytes)
	}
}

func TestTrafficStartsANewCycle(t *testing.T) {
	s := st.Start(t, st.Options{Air: air.NextRegion})
	takes := func(want roadindex.Millis) (number uint32) {
		st.Eventually(t, fmt.Sprint("the route takes ", want.Duration()), func() bool {
			got, err := route(t, s.Conn, corner(0, 0), corner(1, 0))
			if err != nil {
				t.Fatal(err)
			}
			number = got.Cycle
			return got.Time == want
		})
		return number
	}
	usual := takes(10_000)
	s.Dispatcher.Put("/v1/traffic/works", st.JSON{"edges": []st.JSON{{"from": "0_0", "to": "1_0", "closed": true}}}).OK()
	if takes(30_000) == usual {
		t.Error("the new cycle has the old number")
	}
	s.Dispatcher.Delete("/v1/traffic/works").OK()
	takes(10_000)
}

func TestADeviceFinishesThoughTrafficNeverRests(t *testing.T) {
	s := st.Start(t, st.Options{})
	g := roadtest.Grid(t, 20, 20)
	index := roadtest.Prepare(t, g)
	start(t, broadcast.Config{Conn: s.Conn, Region: st.Region, Index: index})
	ctx, stop := context.WithCancel(t.Context())
	var changing sync.WaitGroup
	defer changing.Wait()
	defer stop()
	changing.Go(func() {
		for took, ticks := roadindex.Millis(1), time.Tick(5*time.Millisecond); ctx.Err() == nil; took++ {
			report := g.NewReport()
			if err := report.SetTime("9_9", "9_10", 10_000+took); err != nil {
				t.Error(err)
			}
			index.SetTraffic(report)
			<-ticks
		}
	})
	for cycles := map[uint32]bool{}; len(cycles) < 3; {
		got, err := route(t, s.Conn, corner(0, 0), corner(19, 19))
		if err != nil || got.Time != 380_000 {
			t.Fatalf("got %d ms and %v", got.Time, err)
		}
		cycles[got.Cycle] = true
	}
}

func start(t *testing.T, config broadcast.Config) {
	service, err := broadcast.Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(service.Stop)
}

func TestTheRateIsNeverExceeded(t *testing.T) {
	const rate = 100
	s := st.Start(t, st.Options{})
	tap, began := newTap(t, s), time.Now()
	start(t, broadcast.Config{Conn: s.Conn, Region: st.Region, Index: s.Map.Car(), Rate: rate})
	messages := tap.round() + tap.round() + tap.round()
	if took := time.Since(began); float64(messages) > rate*took.Seconds() {
		t.Errorf("%d packets in %v", messages, took)
	}
}

func TestAProcessThatDoesNotLeadIsSilent(t *testing.T) {
	s := st.Start(t, st.Options{})
	conn, err := s.Stack.Connect("standby")
	if err != nil {
		t.Fatal(err)
	}
	asked := make(chan bool, 10)
	start(t, broadcast.Config{Conn: conn, Region: st.Region, Index: s.Map.Car(), Leads: func() bool {
		select {
		case asked <- true:
		default:
		}
		return false
	}})
	st.Eventually(t, "some beats have passed", func() bool { return len(asked) == cap(asked) })
	if sent := conn.Stats().OutMsgs; sent > 0 {
		t.Errorf("it published %d packets", sent)
	}
}

func TestADeviceStopsListeningWhenItsConnectionEnds(t *testing.T) {
	s := st.Start(t, st.Options{Devices: true})
	device, failed := s.Device(events.Rider, "ann"), make(chan error)
	go func() {
		_, err := route(t, device, corner(0, 0), corner(1, 1))
		failed <- err
	}()
	st.Eventually(t, "it has tuned in", func() bool { return device.NumSubscriptions() > 0 })
	s.Stack.Stop()
	if err := <-failed; !errors.Is(err, nats.ErrConnectionClosed) {
		t.Errorf("got %v", err)
	}
}

func TestABadConfigIsRefused(t *testing.T) {
	index := roadtest.Prepare(t, roadtest.Grid(t, 2, 2))
	for words, config := range map[string]broadcast.Config{
		"rate": {Index: index, Rate: -1}, "regions": {Index: index, Cycle: air.Options{Regions: 3}},
	} {
		if _, err := broadcast.Start(t.Context(), config); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want a word on the %s", err, words)
		}
	}
}
