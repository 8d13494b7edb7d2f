package simulator

import (
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// unwatched is an observer of a driver who has no stops.
type unwatched struct{ observer }

func (unwatched) setOut(*driver) {}

func (unwatched) drove(*driver, time.Time, time.Time, float64) {}

func TestAHaltSparesADriverNoTurn(t *testing.T) {
	m := roadtest.Draw(t, `
		     N----E
		     |    |
		W-s--X-h--F`, roadtest.Restrict("WX X XN", "restriction=no_left_turn"))
	w := m.Map.Car().Weights()
	g := w.Graph()
	at := func(letter string) roadindex.Place { return roadtest.Node(t, g, m.ID(letter)) }
	for _, drive := range [][3]string{{"s", "X", "N"}, {"s", "h", "s"}, {"F", "h", "F"}} {
		start, halt, goal := at(drive[0]), at(drive[1]), at(drive[2])
		d := &driver{place: start}
		for range 2 { // the second time, it is there already
			d.moveTo = halt
			d.advance(w, d.now.Add(time.Hour), unwatched{})
			if d.place.Point().MetersTo(halt.Point()) > 0.1 {
				t.Fatalf("%v: the driver halts at %v, and not at %v", drive, d.place.Point(), halt.Point())
			}
			if onward, free := roadtest.Time(w, d.place, goal), roadtest.Time(w, halt, goal); onward <= free {
				t.Errorf("%v: driving on takes %d ms, and %d with no turn to make", drive, onward, free)
			}
		}
	}
}
