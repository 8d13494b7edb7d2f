package events_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

func Example() {
	cab := events.Caller{Role: events.Driver, ID: "cab-7"}
	fmt.Println(events.SendFixes.Subject(events.DefaultRegion, cab))
	fmt.Println(events.DefaultRegion.Offers(cab.ID))
	message, _ := json.Marshal(events.Fixes{Fixes: []events.Fix{{Place: events.At(-73.99, 40.75)}}})
	fmt.Println(string(message))
	// Output:
	// hailway.v1.default.tracker.driver.cab-7.fixes
	// hailway.v1.default.vehicle.cab-7.offer
	// {"fixes":[{"lon":-73.99,"lat":40.75}]}
}

func TestTheSubjectOfACallNamesItsCallerAndItsVerb(t *testing.T) {
	ann := events.Caller{Role: events.Rider, ID: "ann"}
	subject := events.BookRide.Subject("nyc", ann)
	if caller, verb, ok := events.ParseCall(subject); !ok || caller != ann || verb != "book" {
		t.Errorf("%s is read as %v, %q, %v", subject, caller, verb, ok)
	}
	for _, other := range []string{"", subject + ".more", strings.TrimSuffix(subject, ".book")} {
		if _, _, ok := events.ParseCall(other); ok {
			t.Errorf("%q is taken for a call", other)
		}
	}
}

func TestANodesIDIsAStringOrANumberOfAnySize(t *testing.T) {
	for text, want := range map[string]events.NodeID{`"a"`: "a", `9007199254740993`: "9007199254740993", `-5`: "-5", `true`: "", `[1]`: ""} {
		var got events.NodeID
		if err := json.Unmarshal([]byte(text), &got); got != want || (err != nil) != (want == "") {
			t.Errorf("%s is read as %q, %v", text, got, err)
		}
	}
}

var noon = time.Date(2025, time.March, 1, 12, 0, 0, 0, time.UTC)

var batch = events.Fixes{Fixes: []events.Fix{
	{},
	{Vehicle: "cab", Place: events.Place{Node: "42"}},
	{
		Vehicle: strings.Repeat("v", 200), Place: events.Place{Lon: new(-73.99), Lat: new(0.0), Heading: new(90.0)},
		Time: noon.Add(time.Microsecond), Speed: new(8.5), Accuracy: new(5.0), Road: 7,
	},
}}

func TestFixesComeBackFromTheirBinaryFormWholeOrNotAtAll(t *testing.T) {
	data, _ := batch.MarshalBinary()
	var got events.Fixes
	if err := got.UnmarshalBinary(data); err != nil || !reflect.DeepEqual(got, batch) {
		t.Errorf("%+v, %v", got, err)
	}
	for size := range data {
		if got.UnmarshalBinary(data[:size]) == nil {
			t.Errorf("the first %d bytes are taken for a batch", size)
		}
	}
	if got.UnmarshalBinary(append(data, 0)) == nil {
		t.Error("a byte too many is ignored")
	}
	data, _ = events.Fixes{Fixes: make([]events.Fix, events.MaxFixes+1)}.MarshalBinary()
	if got.UnmarshalBinary(data) == nil {
		t.Error("a batch past the limit is read")
	}
}

func TestTheBinaryFormIsAsDocumented(t *testing.T) {
	data, _ := events.Fixes{Fixes: []events.Fix{{Vehicle: "cab", Place: events.At(10, 45), Time: noon}}}.MarshalBinary()
	const want = "01 01 03636162 00 23 0000000000002440 0000000000804640 00309ba9462f0600"
	if got := hex.EncodeToString(data); got != strings.ReplaceAll(want, " ", "") {
		t.Errorf("the fix is written as %s", got)
	}
}

func FuzzBinaryFixesThatAreReadCanBeWrittenAgain(f *testing.F) {
	seed, _ := batch.MarshalBinary()
	f.Add(seed)
	f.Add([]byte{1, 0xff, 0xff, 0xff, 0xff, 0x0f})
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, second events.Fixes
		if first.UnmarshalBinary(data) != nil {
			return
		}
		written, _ := first.MarshalBinary()
		err := second.UnmarshalBinary(written)
		if again, _ := second.MarshalBinary(); err != nil || !bytes.Equal(again, written) || len(written) > len(data) {
			t.Errorf("%x is written as %x, and then as %x: %v", data, written, again, err)
		}
	})
}
