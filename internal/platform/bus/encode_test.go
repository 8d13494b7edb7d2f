package bus_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

// fill sets about two in three of a value's fields, by reflection, so that none can be forgotten.
func fill(rng *rand.Rand, v reflect.Value) {
	if rng.IntN(3) == 0 {
		return
	}
	switch v.Interface().(type) {
	case time.Time:
		v.Set(reflect.ValueOf(time.UnixMilli(rng.Int64N(1 << 42)).In(time.FixedZone("", 1800*rng.IntN(3)))))
		return
	case json.RawMessage:
		v.SetBytes([]byte(`{"a": [1]}`))
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(rng, v.Field(i))
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(rng, v.Elem())
	case reflect.Slice:
		n := rng.IntN(3)
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		for i := range n {
			fill(rng, v.Index(i))
		}
	case reflect.String:
		v.SetString([]string{"cab-7", `"<b>" & \`, "Straße\n", "\xff"}[rng.IntN(4)])
	case reflect.Float64:
		v.SetFloat([]float64{-73.9912345, 300, 1e-9, 1e30}[rng.IntN(4)])
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Int:
		v.SetInt(rng.Int64N(100) - 50)
	default:
		v.SetUint(rng.Uint64N(100))
	}
}

func TestMessagesAreEncodedAsTheStandardLibraryWould(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		var m struct {
			Log     []events.Event
			Ride    events.Ride
			Vehicle events.Vehicle
			Offer   events.Offer
		}
		fill(rng, reflect.ValueOf(&m).Elem())
		for _, message := range []any{m.Log, m.Ride, &m.Vehicle, &m.Offer} {
			want, _ := json.Marshal(message)
			if got, err := bus.Encode(message); err != nil || !bytes.Equal(got, want) {
				t.Fatalf("got  %s, %v\nwant %s", got, err, want)
			}
		}
	}
}
