package air_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

func TestPacketsHaveTheDocumentedHeader(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 40, 40)).Weights()
	number24 := func(b []byte) int { return int(b[0])<<16 | int(b[1])<<8 | int(b[2]) }
	for _, method := range bothMethods {
		cycle := build(t, w, air.Options{Method: method, Regions: 16})
		for i := range cycle.Len() {
			topic, p := cycle.Packet(i)
			if len(p) != 128 || p[0] != 1 || topic != (air.Topic{Kind: air.Kind(p[1]), Region: int(p[2]), Part: number24(p[3:])}) ||
				binary.BigEndian.Uint32(p[6:]) != cycle.Number() || !bytes.Equal(p, resealed(slices.Clone(p))) {
				t.Fatalf("%s: packet %d, of %v, is %x", method, i, topic, p)
			}
			if next, _ := cycle.Packet((i + number24(p[10:])) % cycle.Len()); next.Kind != air.Directory || next.Part != 0 {
				t.Fatalf("%s: packet %d points to %v", method, i, next)
			}
		}
	}
}

func TestTheNumberOfACycleFollowsItsWeights(t *testing.T) {
	g := roadtest.Grid(t, 10, 10)
	index, jam := roadtest.Prepare(t, g), g.NewReport()
	if err := jam.SetTime("4_4", "4_5", 10_001); err != nil {
		t.Fatal(err)
	}
	usual := build(t, index.Weights(), air.Options{}).Number()
	if build(t, index.SetTraffic(jam), air.Options{}).Number() == usual {
		t.Error("a millisecond more on one street left the number as it was")
	}
	if build(t, index.SetTraffic(), air.Options{}).Number() != usual {
		t.Error("the same weights gave another number")
	}
}

func TestAShortJourneySleepsThroughMostOfTheCycle(t *testing.T) {
	g := roadtest.Grid(t, 60, 60)
	w := roadtest.Prepare(t, g).Weights()
	q := nodeTrip(t, g, "2_2", "9_5")
	for _, method := range bothMethods {
		cycle := build(t, w, air.Options{Method: method, Regions: 32})
		for seed := range uint64(20) {
			radio := air.NewSimulator(cycle, 0, seed)
			route, err := q.ask(t.Context(), air.Client{Channel: radio})
			q.check(t, w, route, err)
			if radio.Received() > cycle.Len()/3 || radio.Waited() > 3*cycle.Len() {
				t.Fatalf("%s: %d packets received and %d waited, of %d", method, radio.Received(), radio.Waited(), cycle.Len())
			}
		}
	}
}

func TestEllipticBoundaryTakesLocalStreetsAtTheEndsAlone(t *testing.T) {
	rng := roadtest.Rand(3)
	g := roadtest.Random(t, rng, 1500)
	w := roadtest.Prepare(t, g).Weights()
	channel := &tape{cycle: build(t, w, air.Options{Method: air.EllipticBoundary, Regions: 8})}
	q := nodeTrip(t, g, "41", "1450")
	route, err := q.ask(t.Context(), air.Client{Channel: channel})
	q.check(t, w, route, err)
	regions := map[air.Kind]map[int]bool{air.Roads: {}, air.Local: {}}
	for _, topic := range channel.heard {
		if topic.Kind >= air.Roads {
			regions[topic.Kind][topic.Region] = true
		}
	}
	if len(regions[air.Local]) != 2 || len(regions[air.Roads]) <= 2 {
		t.Errorf("it heard the local streets of %v, and the others of %v", regions[air.Local], regions[air.Roads])
	}
}

func TestBadOptionsAndPointsAreRefusedByName(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 3, 3)).Weights()
	for opts, words := range map[air.Options]string{{Method: "fm"}: `"fm"`, {Regions: 12}: "power of two", {Regions: 256}: "128"} {
		if _, err := air.Build(t.Context(), w, opts); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%v: got %v, want %q", opts, err, words)
		}
	}
	cycle, corner := build(t, w, air.Options{}), roadtest.At(0, 0)
	for to, words := range map[roadindex.Point]string{
		{Lon: 200}: "not a longitude", {Lon: corner.Lat, Lat: corner.Lon}: "swapped", roadtest.At(0, 600): "no road within 250 m",
	} {
		_, err := air.Client{Channel: air.NewSimulator(cycle, 0, 1)}.Route(t.Context(), corner, to)
		if !errors.Is(err, roadindex.ErrOffMap) || !strings.HasPrefix(err.Error(), "to: ") || !strings.Contains(err.Error(), words) {
			t.Errorf("%v: got %v, want %q", to, err, words)
		}
	}
}

func TestBuildingAndListeningEndWithTheirContext(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 5, 5)).Weights()
	client := air.Client{Channel: air.NewSimulator(build(t, w, air.Options{}), 0, 1)}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := air.Build(ctx, w, air.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("building: %v", err)
	}
	if _, err := client.Route(ctx, roadtest.At(0, 0), roadtest.At(100, 0)); !errors.Is(err, context.Canceled) {
		t.Errorf("listening: %v", err)
	}
}
