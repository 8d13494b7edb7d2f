package jsonbuf_test

import (
	"math"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/jsonbuf"
)

func TestPointsAreWrittenAsTheirNumbersWouldBe(t *testing.T) {
	rng, points, numbers := roadtest.Rand(1), jsonbuf.New(), jsonbuf.New()
	for i := range 100_000 {
		p, decimals := roadindex.Point{Lon: 360*rng.Float64() - 180, Lat: math.Round(rng.NormFloat64()*1000) / 1000}, i%8
		points.Point(p, decimals)
		numbers.Raw("[").Number(p.Lon, decimals).Number(p.Lat, decimals).Close("]")
	}
	got, want := httptest.NewRecorder(), httptest.NewRecorder()
	points.Send(got, http.StatusOK)
	numbers.Send(want, http.StatusOK)
	if got.Body.String() != want.Body.String() {
		t.Errorf("wrote %.200s, want %.200s", got.Body, want.Body)
	}
}

func TestValuesAreWrittenAsJSON(t *testing.T) {
	for want, b := range map[string]*jsonbuf.Buffer{
		`[0,0,-0.05,100,12.3,-73.9855001,1e+20,null]`: jsonbuf.New().Raw("[").Number(0, 3).Number(-0.004, 2).Number(-0.05, 6).Number(99.96, 1).
			Number(12.34, 1).Number(-73.9855001, 7).Number(1e20, 1).Number(math.Inf(1), 1).Close("]"),
		`[[0,0.007,100.500],[1234,12345.678,null]]`: jsonbuf.New().Matrix([][]roadindex.Millis{{0, 7, 100_500}, {1_234_000, 12_345_678, roadindex.Unreachable}}),
		`{"a":"plain:","b":"\"Straße\"\n"}`:         jsonbuf.New().Raw(`{"a":`).String("plain:").Raw(`"b":`).String("\"Straße\"\n").Close("}"),
		`"_p~iF~ps|U_ulLnnqC\\?"`: jsonbuf.New().Polyline([]roadindex.Point{
			{Lon: -120.2, Lat: 38.5}, {Lon: -120.95, Lat: 40.7}, {Lon: -120.95, Lat: 40.69985}}, 5),
	} {
		w := httptest.NewRecorder()
		b.Send(w, http.StatusOK)
		if w.Body.String() != want+"\n" {
			t.Errorf("wrote %s, want %s", w.Body, want)
		}
	}
}
