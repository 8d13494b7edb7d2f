// Package osmand reads the fixes that Traccar Client, OsmAnd and their like send: the
// "OsmAnd protocol" of Traccar, as a query, a form or JSON.
package osmand

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// speedUnits are metres a second for one of each.
var speedUnits = map[string]float64{"kn": 1852.0 / 3600, "mps": 1, "kmh": 1 / 3.6, "mph": 0.44704}

// FromValues reads a query or a form. If the device has no position, or says that it is not valid, the fix is a heartbeat.
//
// Speed is in knots, as Traccar has it, unless speed_unit says otherwise or the sender is the
// OsmAnd app. That can send nothing but metres a second, and its own address calls its accuracy hdop.
func FromValues(values url.Values, userAgent string) ([]events.Fix, error) {
	unit, accuracy := "kn", values.Get("accuracy")
	if isOsmAndApp(userAgent, values.Get("timestamp")) {
		unit, accuracy = "mps", cmp.Or(accuracy, values.Get("hdop"))
	}
	scale, ok := speedUnits[cmp.Or(values.Get("speed_unit"), unit)]
	if !ok {
		return nil, errors.New("speed_unit must be kn, mps, kmh or mph")
	}
	lat, lon, _ := strings.Cut(values.Get("location"), ",")
	var r reader
	f := events.Fix{
		Vehicle: cmp.Or(values.Get("id"), values.Get("deviceid")),
		Place: events.Place{
			Lat:     r.number("lat", cmp.Or(values.Get("lat"), lat)),
			Lon:     r.number("lon", cmp.Or(values.Get("lon"), lon)),
			Heading: r.number("bearing", cmp.Or(values.Get("bearing"), values.Get("heading"))),
		},
		Time:     r.time(values.Get("timestamp")),
		Speed:    r.number("speed", values.Get("speed")),
		Accuracy: r.number("accuracy", accuracy),
	}
	if f.Speed != nil {
		*f.Speed *= scale
	}
	if valid := values.Get("valid"); valid == "0" || strings.EqualFold(valid, "false") {
		f.Place = events.Place{}
	}
	fixes := r.add(nil, f)
	return fixes, r.err
}

// isOsmAndApp tells OsmAnd from other senders. On Android it has the system's user agent, and so has
// Traccar Client before version 9; but that always sends a time in seconds, which OsmAnd cannot.
func isOsmAndApp(userAgent, timestamp string) bool {
	agent := strings.ToLower(userAgent)
	unix, _ := strconv.ParseFloat(timestamp, 64)
	return strings.Contains(agent, "osmand") || strings.HasPrefix(agent, "dalvik/") && (timestamp == "" || unix >= firstMillis)
}

type location struct {
	Timestamp json.RawMessage `json:"timestamp"`
	Coords    struct {
		Latitude, Longitude, Accuracy, Speed, Heading *float64
	} `json:"coords"`
}

// FromJSON reads what Traccar Client sends from its version 9 on: one location, or a list of them.
// A location with no coords is a heartbeat, and so is a device_id alone.
func FromJSON(data []byte, values url.Values) ([]events.Fix, error) {
	var message struct {
		DeviceID json.RawMessage `json:"device_id"`
		Location json.RawMessage `json:"location"`
	}
	if err := json.Unmarshal(data, &message); err != nil {
		return nil, fmt.Errorf("the body is not JSON: %w", err)
	}
	list := string(message.Location)
	if list == "" && message.DeviceID != nil {
		list = "{}"
	}
	if !strings.HasPrefix(list, "[") {
		list = "[" + list + "]"
	}
	var locations []location
	if json.Unmarshal([]byte(list), &locations) != nil || len(locations) == 0 {
		return nil, errors.New("the body needs a location with coords")
	}
	var r reader
	var fixes []events.Fix
	for _, l := range locations {
		fixes = r.add(fixes, events.Fix{
			Vehicle: cmp.Or(text(message.DeviceID), values.Get("id"), values.Get("deviceid")),
			Place:   events.Place{Lon: l.Coords.Longitude, Lat: l.Coords.Latitude, Heading: l.Coords.Heading},
			Time:    r.time(text(l.Timestamp)), Speed: l.Coords.Speed, Accuracy: l.Coords.Accuracy,
		})
	}
	return fixes, r.err
}

// text returns a JSON string or number as text.
func text(raw json.RawMessage) (s string) {
	if json.Unmarshal(raw, &s) != nil {
		return string(raw)
	}
	return s
}

// reader keeps the first fault in a message.
type reader struct{ err error }

func (r *reader) fail(format string, args ...any) { r.err = cmp.Or(r.err, fmt.Errorf(format, args...)) }

func (r *reader) add(fixes []events.Fix, f events.Fix) []events.Fix {
	if (f.Lat == nil) != (f.Lon == nil) {
		r.fail("a fix needs both a latitude and a longitude, or as a heartbeat neither")
	}
	// A phone that stands, or does not know, sends a bearing of 0 or an old one.
	if f.Speed != nil && *f.Speed == 0 || f.Heading != nil && *f.Heading == 0 && (f.Speed == nil || *f.Speed < 0) {
		f.Heading = nil
	}
	return append(fixes, f)
}

func (r *reader) number(name, text string) *float64 {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		r.fail("%s is %.40q, which is not a number", name, text)
	}
	return &x
}

// Unix times from firstMillis on are in milliseconds. As seconds they would be past the year 5000.
const firstMillis, lastMillis = 1e11, 1e14

var timeLayouts = []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05"}

// time reads seconds, milliseconds or ISO 8601, which without a zone is UTC.
func (r *reader) time(text string) time.Time {
	if text == "" {
		return time.Time{}
	}
	if unix, err := strconv.ParseFloat(text, 64); err == nil && unix >= 0 && unix < lastMillis {
		if unix < firstMillis {
			unix *= 1000
		}
		return time.UnixMilli(int64(math.Round(unix))).UTC()
	}
	// A space stands for the T, or for the + of an offset that nobody escaped.
	iso := text
	if !strings.Contains(iso, "T") {
		iso = strings.Replace(iso, " ", "T", 1)
	}
	for _, layout := range timeLayouts {
		if t, err := time.Parse(layout, strings.Replace(iso, " ", "+", 1)); err == nil {
			return t.UTC()
		}
	}
	r.fail("timestamp is %.40q, and must be Unix seconds or milliseconds, or ISO 8601", text)
	return time.Time{}
}
