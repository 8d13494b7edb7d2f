package osrm

import (
	"strings"

	"github.com/hailway/hailway/pkg/roadindex"
)

// readCoordinates reads the last part of a path: a list or a polyline, and perhaps a format.
func (q *request) readCoordinates(text string) error {
	if strings.HasSuffix(text, ".flatbuffers") {
		return checkFormat("flatbuffers")
	}
	text = strings.TrimSuffix(text, ".json")
	if kind, encoded, ok := strings.Cut(text, "("); ok {
		perDegree := map[string]float64{"polyline": 1e5, "polyline6": 1e6}[kind]
		if encoded, ok = strings.CutSuffix(encoded, ")"); ok && perDegree > 0 {
			q.points, ok = decodePolyline(encoded, perDegree)
		}
		if !ok || perDegree == 0 {
			return refuse(invalidQuery, "the coordinates are not a whole polyline(…) or polyline6(…); in a path, ? must be written %%3F")
		}
		return nil
	}
	q.points = make([]roadindex.Point, 0, min(strings.Count(text, ";")+1, q.service.most))
	for pair := range strings.SplitSeq(text, ";") {
		var p roadindex.Point
		if lon, lat, _ := strings.Cut(pair, ","); !readNumber(&p.Lon, lon) || !readNumber(&p.Lat, lat) {
			return refuse(invalidQuery, "coordinate %d is %.60q, and must be LONGITUDE,LATITUDE", len(q.points), pair)
		}
		q.points = append(q.points, p)
	}
	return nil
}

func checkFormat(format string) error {
	if format != "json" {
		return refuse(notImplemented, "the format %.40s is not supported; use json", format)
	}
	return nil
}

// decodePolyline reads Google's encoding: steps in latitude and longitude by turns, each
// with its sign in the lowest bit, five bits to a character.
func decodePolyline(text string, perDegree float64) (line []roadindex.Point, ok bool) {
	var at [2]int64
	axis, bits, shift := 0, int64(0), 0
	for i := range len(text) {
		c := int64(text[i]) - 63
		if c < 0 || c >= 64 || shift > 30 {
			return nil, false
		}
		bits, shift = bits|c%32<<shift, shift+5
		if c >= 32 {
			continue
		}
		at[axis] += bits>>1 ^ -(bits & 1)
		if axis == 1 {
			line = append(line, roadindex.Point{Lon: float64(at[1]) / perDegree, Lat: float64(at[0]) / perDegree})
		}
		axis, bits, shift = 1-axis, 0, 0
	}
	return line, axis == 0 && shift == 0
}
