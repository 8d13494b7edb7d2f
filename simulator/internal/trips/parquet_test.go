package trips_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"

	"github.com/hailway/hailway/simulator/internal/trips"
)

var parquetStart = time.Date(2023, time.January, 12, 23, 30, 0, 0, time.UTC)

// parquetTrips has a trip a second, in several row groups of several pages. Every
// third has no passenger count, and the tenth has no time.
func parquetTrips(tb testing.TB, count int, timeType parquet.Node, timeValue func(time.Time) any) string {
	tb.Helper()
	schema := parquet.NewSchema("trips", parquet.Group{
		"a_pickup_note":   parquet.Repeated(parquet.String()),
		"end_lat":         parquet.Decimal(3, 9, parquet.Int32Type),
		"end_lon":         parquet.String(),
		"passenger_count": parquet.Optional(parquet.Leaf(parquet.DoubleType)),
		"pickup_datetime": parquet.Optional(timeType),
		"pickup_point":    parquet.Encoded(parquet.String(), &parquet.RLEDictionary),
	})
	var file bytes.Buffer
	w := parquet.NewWriter(&file, schema, parquet.MaxRowsPerRowGroup(1500), parquet.PageBufferSize(5000), parquet.Compression(&parquet.Snappy))
	optional := func(value any, null bool, column int) parquet.Value {
		if null {
			return parquet.NullValue().Level(0, 0, column)
		}
		return parquet.ValueOf(value).Level(0, 1, column)
	}
	for i := range count {
		row := parquet.Row{
			parquet.NullValue().Level(0, 0, 0),
			parquet.ValueOf(int32(40758)).Level(0, 0, 1),
			parquet.ValueOf("-73.995").Level(0, 0, 2),
			optional(float64(i%5), i%3 == 0, 3),
			optional(timeValue(parquetStart.Add(time.Duration(i)*time.Second)), i == 9, 4),
			parquet.ValueOf("POINT (-73.999 40.751)").Level(0, 0, 5),
		}
		if _, err := w.WriteRows([]parquet.Row{row}); err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return file.String()
}

func microseconds(at time.Time) any { return at.UnixMicro() }

func TestParquetTimesAreTheSameInEveryUnit(t *testing.T) {
	for name, c := range map[string]struct {
		node  parquet.Node
		value func(time.Time) any
	}{
		"ns":           {parquet.TimestampAdjusted(parquet.Nanosecond, false), func(at time.Time) any { return at.UnixNano() }},
		"µs":           {parquet.TimestampAdjusted(parquet.Microsecond, false), microseconds},
		"ms in UTC":    {parquet.Timestamp(parquet.Millisecond), func(at time.Time) any { return at.UnixMilli() }},
		"Unix seconds": {parquet.Int(64), func(at time.Time) any { return at.Unix() }},
		"text":         {parquet.String(), func(at time.Time) any { return at.Format("01/02/2006 15:04:05") }},
		"INT96": {parquet.Leaf(parquet.Int96Type), func(at time.Time) any {
			nanos := at.Sub(at.Truncate(24 * time.Hour))
			return deprecated.Int96{uint32(nanos), uint32(nanos >> 32), uint32(at.Unix()/86400 + 2440588)}
		}},
	} {
		path := write(t, parquetTrips(t, 4000, c.node, c.value))
		all := read(t, path, town(t), trips.Options{})
		for i, trip := range all {
			seats := max(1, i%5)
			if i%3 == 0 {
				seats = 1
			}
			at := parquetStart.Add(time.Duration(i) * time.Second).Format(time.DateTime)
			want := fmt.Sprintf("%d %s 0s x%d -73.999000,40.751000 -73.995000,40.758000", i+1, at, seats)
			if i == 9 {
				want = "10 unreadable time: pickup_datetime is empty"
			}
			if got := describe(trip); got != want {
				t.Fatalf("%s: got %s, want %s", name, got, want)
			}
		}
		part := read(t, path, town(t), trips.Options{From: "2023-01-13 00:15", To: "00:25"})
		if len(all) != 4000 || !slices.Equal(part, all[2700:3300]) {
			t.Errorf("%s: got %d trips, and %d in the window", name, len(all), len(part))
		}
	}
}

func TestDamagedParquetIsRefused(t *testing.T) {
	whole := parquetTrips(t, 2000, parquet.Timestamp(parquet.Microsecond), microseconds)
	holed := []byte(whole)
	clear(holed[200 : len(holed)/2])
	for _, text := range []string{"PAR1", whole[:len(whole)/2], string(holed)} {
		_, err := trips.Read(write(t, text), town(t), trips.Options{})
		wantError(t, err, "trips.csv: the Parquet file is cut off or damaged")
	}
}

func FuzzParquet(f *testing.F) {
	g := town(f)
	f.Add(parquetTrips(f, 12, parquet.Timestamp(parquet.Microsecond), microseconds))
	f.Fuzz(func(t *testing.T, text string) {
		if all, err := trips.Read(write(t, text), g, trips.Options{}); (err == nil) != (len(all) > 0) {
			t.Errorf("got %d trips and %v", len(all), err)
		}
	})
}
