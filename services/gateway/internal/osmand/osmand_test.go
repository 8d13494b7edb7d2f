package osmand

import (
	"cmp"
	"math"
	"net/url"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

func fromQuery(t *testing.T, query string) events.Fix {
	t.Helper()
	values, _ := url.ParseQuery(query)
	fixes, err := FromValues(values, "")
	if err != nil || len(fixes) != 1 {
		t.Fatalf("%s: %d fixes, %v", query, len(fixes), err)
	}
	return fixes[0]
}

func TestEverySpellingOfATimeIsRead(t *testing.T) {
	want := time.Date(2025, time.March, 1, 12, 0, 0, 0, time.UTC)
	for _, text := range []string{
		"1740830400", "1740830400.0", "1740830400000", "2025-03-01T12:00:00Z", "2025-03-01T12:00:00.000Z", "2025-03-01T12:00:00",
		"2025-03-01+12:00:00", "2025-03-01T13:00:00%2B01:00", "2025-03-01T13:00:00+01:00", "2025-03-01T07:00:00-0500",
	} {
		if got := fromQuery(t, "lat=1&lon=2&timestamp="+text).Time; !got.Equal(want) {
			t.Errorf("%s is read as %v", text, got)
		}
	}
}

func TestSpeedIsInKnotsUnlessItsUnitIsNamed(t *testing.T) {
	for unit, want := range map[string]float64{"": 18.52, "kn": 18.52, "mps": 36, "kmh": 10, "mph": 16.093} {
		if got := *fromQuery(t, "location=1,2&speed=36&speed_unit="+unit).Speed; math.Abs(got-want) > 0.001 {
			t.Errorf("36 %s are %v m/s, want %v", unit, got, want)
		}
	}
}

func TestOsmAndOnAndroidIsToldFromTraccarClientOnAndroid(t *testing.T) {
	const dalvik = "Dalvik/2.1.0 (Linux; U; Android 14; Pixel 8 Build/AP2A.240805.005)"
	for _, c := range []struct {
		sender, agent, query string
		speed, accuracy      float64
	}{
		{"the documented address", dalvik, "timestamp=1740830400000&speed=10.0&speed_unit=mps&bearing=90.0&accuracy=4.5", 10, 4.5},
		{"OsmAnd's own address", dalvik, "timestamp=1740830400000&hdop=4.5&altitude=12.0&speed=10.0", 10, 4.5},
		{"OsmAnd with no time", dalvik, "speed=10.0", 10, 0},
		{"Traccar Client 7", dalvik, "timestamp=1740830400&speed=10.0&accuracy=4.5&batt=80.0", 5.144, 4.5},
		{"a tracker with a true hdop", "ESP32HTTPClient", "timestamp=1740830400000&speed=10&hdop=1.2", 5.144, 0},
	} {
		values, _ := url.ParseQuery("lat=1&lon=2&" + c.query)
		fixes, err := FromValues(values, c.agent)
		if err != nil {
			t.Fatal(err)
		}
		speed, accuracy := *fixes[0].Speed, *cmp.Or(fixes[0].Accuracy, new(0.0))
		if math.Abs(speed-c.speed) > 0.001 || accuracy != c.accuracy {
			t.Errorf("%s: %v m/s, to within %v m", c.sender, speed, accuracy)
		}
	}
}

func TestTheBearingOfAPhoneThatStandsIsIgnored(t *testing.T) {
	for query, known := range map[string]bool{"bearing=90&speed=0": false, "bearing=0": false, "bearing=0&speed=5": true, "heading=90": true} {
		if got := fromQuery(t, "lat=1&lon=2&"+query).Heading != nil; got != known {
			t.Errorf("%s: a heading is known: %v", query, got)
		}
	}
}

const backlog = `{"device_id": 7, "location": [
	{"timestamp": "2025-03-01T12:00:00Z", "coords": {"latitude": 1, "longitude": 2}, "battery": {"level": 0.5}},
	{"timestamp": 1740830405, "coords": {"latitude": 3, "longitude": 4, "accuracy": 8}}]}`

func TestJSONMayHoldSeveralLocations(t *testing.T) {
	fixes, err := FromJSON([]byte(backlog), nil)
	if err != nil || len(fixes) != 2 || fixes[1].Vehicle != "7" || *fixes[1].Lat != 3 || fixes[1].Time.Sub(fixes[0].Time) != 5*time.Second {
		t.Errorf("%+v, %v", fixes, err)
	}
}

func FuzzWhatIsReadHasAFinitePositionOrNone(f *testing.F) {
	f.Add(backlog)
	f.Add(`{"location": {"timestamp": null, "coords": {"latitude": 1, "longitude": 2, "speed": -1}}}`)
	f.Add("id=cab&lat=1,5&lon=2&timestamp=2025-03-01+12:00:00&speed=3&bearing=4&accuracy=5&valid=1")
	f.Fuzz(func(t *testing.T, text string) {
		check := func(fixes []events.Fix, err error) {
			for _, fix := range fixes {
				heartbeat := fix.Lat == nil && fix.Lon == nil
				if err == nil && !heartbeat && (fix.Lat == nil || fix.Lon == nil || math.IsNaN(*fix.Lat-*fix.Lat+*fix.Lon-*fix.Lon)) {
					t.Errorf("%q is read as %+v", text, fix)
				}
			}
		}
		values, _ := url.ParseQuery(text)
		check(FromValues(values, ""))
		check(FromJSON([]byte(text), nil))
	})
}
