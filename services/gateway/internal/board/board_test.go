package board_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/board"
)

var noon = time.Date(2030, time.January, 7, 12, 0, 0, 0, time.UTC)

func minute(n int) time.Time { return noon.Add(time.Duration(n) * time.Minute) }

func newBoard() *board.Board {
	return board.New(func(p events.Place) string { return fmt.Sprint("Street ", *p.Lon) })
}

func addVehicle(b *board.Board, v events.Vehicle) { b.Apply(0, &events.Event{Vehicle: &v}) }

func addRide(b *board.Board, id uint64, r events.Ride) {
	r.Pickup, r.Dropoff, r.Seats = events.At(1, 0), events.At(2, 0), max(r.Seats, 1)
	b.Apply(id, &events.Event{Ride: &r})
}

func fix(vehicle string, lon, lat, heading float64, at time.Time) events.Fix {
	f := events.Fix{Vehicle: vehicle, Place: events.At(lon, lat), Time: at}
	f.Heading = &heading
	return f
}

func TestAFrameHoldsOnlyWhatHasChangedForItsViewer(t *testing.T) {
	b := newBoard()
	b.Move([]events.Fix{fix("a", 10, 45, 90, noon), fix("b", 11, 46, 0, noon)}) // before the vehicles themselves
	for _, id := range []string{"a", "b"} {
		addVehicle(b, events.Vehicle{ID: id, Online: true, Seats: 4, FreeSeats: 4})
	}
	ride := events.Ride{ID: "r", State: events.Searching, RequestedAt: noon}
	addRide(b, 7, ride)
	viewer := b.NewViewer()
	if first := viewer.Next(noon); len(first.Vehicles) != 2 || len(first.Rides) != 1 || first.Rides[0].From != "Street 1" || first.Rides[0].After != 6 {
		t.Errorf("the first frame is %+v", first)
	}

	addRide(b, 8, ride)
	b.Move([]events.Fix{fix("a", 10, 45, 90, minute(1)), fix("b", 11.00001, 45.99998, 359.7, minute(1)), fix("b", 0, 0, 0, noon)})
	if next := viewer.Next(minute(1)); len(next.Vehicles)+len(next.Rides) > 0 || !slices.Equal(next.Moves, []int32{1, 10, -20, 0}) {
		t.Errorf("the next frame is %+v", next)
	}
	if fresh := b.NewViewer().Next(minute(1)); !slices.Equal(fresh.Moves, []int32{0, 10e6, 45e6, 90, 1, 11_000_010, 45_999_980, 0}) {
		t.Errorf("a new viewer gets the moves %v", fresh.Moves)
	}
}

func TestAVehiclesStateFollowsItsRidersItsPlanAndItsSilence(t *testing.T) {
	for want, v := range map[string]events.Vehicle{
		"idle":     {Online: true, FreeSeats: 4},
		"offline":  {FreeSeats: 4},
		"carrying": {FreeSeats: 1},
		"fetching": {Online: true, FreeSeats: 4, Plan: []events.Stop{{Kind: events.StopPickup}}},
		"working":  {Online: true, FreeSeats: 4, Plan: []events.Stop{{Kind: events.StopTask}}},
	} {
		b := newBoard()
		v.ID, v.Seats, v.Position = "cab", 4, new(fix("cab", 10, 45, 0, noon))
		addVehicle(b, v)
		viewer := b.NewViewer()
		if row := viewer.Next(noon).Vehicles[0]; row.State != want || row.Taken != 4-v.FreeSeats {
			t.Errorf("got %+v, want %s", row, want)
		}
		rows := viewer.Next(noon.Add(events.Silence + time.Second)).Vehicles
		if silent := len(rows) == 1 && rows[0].State == "silent"; silent == (want == "offline") {
			t.Errorf("after a long silence, %s becomes %+v", want, rows)
		}
	}
}

func TestTheFiguresCountTheLastHour(t *testing.T) {
	b := newBoard()
	for i, r := range []events.Ride{
		{State: events.Complete, Vehicle: "a", RequestedAt: minute(-90), PickedUpAt: minute(-80), EndedAt: minute(-70)},
		{State: events.Complete, Vehicle: "a", RequestedAt: minute(-30), PickedUpAt: minute(-29), EndedAt: minute(-20)},
		{State: events.Onboard, Vehicle: "a", RequestedAt: minute(-10), PickedUpAt: minute(-8), Seats: 2},
		{State: events.Onboard, Vehicle: "a", RequestedAt: minute(-10), PickedUpAt: minute(-7)},
		{State: events.Onboard, Vehicle: "b", RequestedAt: minute(-50), PickupAt: minute(-7), PickedUpAt: minute(-5)},
		{State: events.Unserved, RequestedAt: minute(-45), EndedAt: minute(-40)},
		{State: events.Cancelled, RequestedAt: minute(-3), EndedAt: minute(-2)},
		{State: events.Assigned, Vehicle: "b", RequestedAt: minute(-1)},
		{State: events.Searching, RequestedAt: noon},
		{State: events.Searching, RequestedAt: noon, PickupAt: minute(30)},
	} {
		r.ID = fmt.Sprint(i)
		addRide(b, 0, r)
	}
	f := b.Figures(noon)
	got := fmt.Sprint(f.Waiting, f.Unassigned, f.Aboard, *f.Occupancy, f.Served, f.Unserved, *f.MeanWaitSeconds)
	if want := "2 1 4 2 1 1 120"; got != want {
		t.Errorf("waiting, unassigned, aboard, occupancy, served, unserved and mean wait are %s, want %s", got, want)
	}
	const tenMinutesAgo = 25
	if h := f.History; h.StepSeconds != 120 || h.Waiting[tenMinutesAgo] != 2 || h.Served[tenMinutesAgo-1] != 1 || h.Occupancy[tenMinutesAgo] != nil {
		t.Errorf("the history is %+v", h)
	}
	if empty := newBoard().Figures(noon); empty.Occupancy != nil || empty.MeanWaitSeconds != nil {
		t.Errorf("without rides the figures are %+v", empty)
	}
}

func TestARideIsOnTimeIfItWasServedByItsFirstPromise(t *testing.T) {
	b := newBoard()
	for i, r := range []events.Ride{
		{State: events.Complete, EndedAt: minute(-70), Late: true},
		{State: events.Complete, EndedAt: minute(-30), Late: true},
		{State: events.Complete, EndedAt: minute(-30), Renewed: true},
		{State: events.Complete, EndedAt: minute(-1)},
		{State: events.Onboard, Late: true},
	} {
		r.ID, r.RequestedAt, r.PickedUpAt = fmt.Sprint(i), minute(-90), minute(-80)
		addRide(b, 0, r)
	}
	f := b.Figures(noon)
	if h := f.History.OnTimeShare; f.Late != 2 || *f.OnTimeShare != 0.333 || h[0] != nil || *h[15] != 0 || *h[30] != 1 {
		t.Errorf("%d are late and %v on time, with the history %v", f.Late, *f.OnTimeShare, h)
	}
}

func TestWhatEndedLongAgoIsForgottenAndWhatIsOpenNever(t *testing.T) {
	b := newBoard()
	addRide(b, 0, events.Ride{ID: "old", State: events.Complete, RequestedAt: minute(-99), EndedAt: minute(-61)})
	addRide(b, 0, events.Ride{ID: "open", State: events.Onboard, RequestedAt: minute(-99)})
	b.Apply(0, &events.Event{Task: &events.Task{ID: "old", EndedAt: minute(-61)}})
	b.Apply(0, &events.Event{Task: &events.Task{ID: "recent", EndedAt: minute(-59)}})
	b.Forget(noon)
	if f := b.NewViewer().Next(noon); len(f.Rides) != 1 || f.Rides[0].ID != "open" || len(f.Tasks) != 1 || f.Tasks[0].ID != "recent" {
		t.Errorf("the board keeps %+v", f)
	}
}

func TestASecondOf5000MovingVehiclesTakesUnder100kB(t *testing.T) {
	b, rng := newBoard(), rand.New(rand.NewPCG(1, 0))
	viewer := b.NewViewer()
	var frame board.FleetFrame
	for range 2 {
		for i := range 5000 {
			const step = 3e-4 // about 30 m
			b.Move([]events.Fix{fix(fmt.Sprint("cab-", i), -74+step*rng.Float64(), 40.7+step*rng.Float64(), 360*rng.Float64(), noon)})
		}
		frame = viewer.Next(noon)
	}
	if data, err := json.Marshal(frame); err != nil || len(frame.Moves) != 4*5000 || len(data) > 100_000 {
		t.Errorf("%d moves take %d bytes: %v", len(frame.Moves)/4, len(data), err)
	}
}

func TestTroubleIsSentWhenItBeginsAndWhenItEnds(t *testing.T) {
	b := newBoard()
	viewer := b.NewViewer()
	show := func(trouble *events.Trouble) board.FleetFrame {
		addVehicle(b, events.Vehicle{ID: "cab", Trouble: trouble})
		addRide(b, 0, events.Ride{ID: "r", State: events.Assigned, Trouble: trouble})
		return viewer.Next(noon)
	}
	stuck := events.Trouble{Cause: events.CauseStuck, Since: noon, Text: "it has not moved"}
	if frame := show(&stuck); frame.Rides[0].Trouble != stuck || frame.Vehicles[0].Trouble != stuck {
		t.Errorf("it begins with %+v", frame)
	}
	if frame := show(new(stuck)); len(frame.Rides)+len(frame.Vehicles) > 0 {
		t.Errorf("it is sent again in %+v", frame)
	}
	if frame := show(nil); frame.Rides[0].Trouble.Cause != "" || frame.Vehicles[0].Trouble.Cause != "" {
		t.Errorf("it ends with %+v", frame)
	}
}

func TestARemovedVehicleStaysAwayUntilItIsAddedAgain(t *testing.T) {
	b := newBoard()
	addVehicle(b, events.Vehicle{ID: "cab", Position: new(fix("cab", 10, 45, 0, noon))})
	viewer := b.NewViewer()
	viewer.Next(noon)

	addVehicle(b, events.Vehicle{ID: "cab", Removed: true})
	b.Move([]events.Fix{fix("cab", 11, 45, 0, minute(1))})
	if frame := viewer.Next(noon); len(frame.Vehicles) != 1 || !frame.Vehicles[0].Removed || frame.Moves != nil {
		t.Errorf("its viewer gets %+v", frame)
	}
	if frame := b.NewViewer().Next(noon); frame.Vehicles != nil || frame.Moves != nil {
		t.Errorf("a new viewer gets %+v", frame)
	}

	addVehicle(b, events.Vehicle{ID: "cab", Position: new(fix("cab", 12, 45, 0, minute(2)))})
	if frame := viewer.Next(noon); len(frame.Vehicles) != 1 || frame.Vehicles[0].Removed || !slices.Equal(frame.Moves, []int32{1, 12e6, 45e6, 0}) {
		t.Errorf("it comes back with %+v", frame)
	}
}
