package table_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
)

var oneValue = table.Schema{Fields: []table.Field{{Name: "value"}}}

// readValues reads cells under a header, both as a file and as a stream. Each
// comes back as text, as "bad", or as the error that ended the reading.
func readValues(t *testing.T, opts table.Options, read func(*table.Reader) (string, error), cells ...string) []string {
	t.Helper()
	text := "value;note\n" + strings.Join(cells, ";x\n") + ";x\n"
	all := func(r *table.Reader, err error) (values []string) {
		if err != nil {
			t.Fatal(err)
		}
		defer r.Close()
		for r.Next() {
			value, err := read(r)
			if errors.Is(err, table.ErrAmbiguous) {
				value = table.Cause(r.Err())
			} else if err != nil {
				value = "bad"
			}
			values = append(values, value)
		}
		return values
	}
	fromFile := all(table.Open(writeFile(t, text), oneValue, opts))
	wantRows(t, all(table.NewReader(strings.NewReader(text), "stream", oneValue, opts)), fromFile...)
	return fromFile
}

func asTime(r *table.Reader) (string, error) {
	at, err := r.Time(0)
	if table.HasZone(at) {
		return at.Format("2006-01-02 15:04:05.999 -0700"), err
	}
	return at.Format("2006-01-02 15:04:05.999"), err
}

func asFloat(r *table.Reader) (string, error) {
	x, err := r.Float(0)
	return fmt.Sprint(x), err
}

func TestSpellingsOfTimes(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2013-11-18 16:05:00": {
			"2013-11-18 16:05:00", "2013-11-18T16:05", "2013/11/18 16:05", "11/18/2013 4:05:00 PM", "11/18/13 4:05pm",
			"18/11/2013 16:05", "18.11.2013, 16.05.00", "18-11-2013 16h05", "18 Nov 2013 16:05", "18-NOV-13 04.05.00.000000 PM",
			"Monday, November 18th, 2013 at 4:05\u202fp.m.", "2013 Nov 18 04:05:00 PM", "Mon Nov 18 16:05:00 2013",
			"18NOV2013:16:05:00", "20131118T160500", "20131118160500", "201311181605", "41596.6701388889", "16:05 18/11/2013",
			"2013年11月18日 16:05",
		},
		"2013-11-18 00:00:00":    {"2013-11-18", "11/18/2013 12:00 AM", "2013-11-17 24:00:00", "Nov 18, 2013 12 AM"},
		"2013-11-18 16:05:00.25": {"2013-11-18 16:05:00.250000", "2013-11-18 16:05:00,25"},
		"0000-01-01 16:00:00":    {"4 PM"},
		"0000-01-01 16:05:00":    {"16:05", "4:05 PM"},
		"2013-11-18 16:05:00 -0500": {
			"2013-11-18T16:05:00-05:00", "2013-11-18 16:05:00-05", "2013-11-18 16:05 EST", "Mon Nov 18 16:05:00 -0500 2013",
			"Mon Nov 18 2013 16:05:00 GMT-0500 (Eastern Standard Time)",
		},
		"2013-11-18 16:05:00 +0530":   {"2013-11-18T16:05:00+05:30"},
		"2013-11-18 16:05:00 +0000":   {"2013-11-18T16:05:00Z", "2013-11-18 16:05:00 UTC", "1384790700", "1384790700000", "1384790700000000000", "1384790700.0"},
		"2013-11-18 16:05:00.5 +0000": {"1384790700.5", "1384790700500"},
		"bad":                         {"", "soon", "2013-02-29 10:00:00", "2013-11-18 25:00", "13/13/2013", "42", "41596", "2013-11", "2013-11-18 13:00 PM", "2013-11-18 16", "1.38479E+12"},
	} {
		for _, spelling := range spellings {
			if got := readValues(t, table.Options{}, asTime, spelling); got[0] != want {
				t.Errorf("%q reads as %s, want %s", spelling, got[0], want)
			}
		}
	}
}

func TestOrderOfDayAndMonth(t *testing.T) {
	const advice = "; pass --date-order dmy or --date-order mdy"
	none := table.Options{}
	wantRows(t, readValues(t, none, asTime, "03/04/2013", "25/04/2013"), "2013-04-03 00:00:00", "2013-04-25 00:00:00")
	wantRows(t, readValues(t, none, asTime, "04/25/2013", "03/04/2013"), "2013-04-25 00:00:00", "2013-03-04 00:00:00")
	wantRows(t, readValues(t, none, asTime, "03.04.2013", "04/04/2013"), "2013-04-03 00:00:00", "2013-04-04 00:00:00")
	wantRows(t, readValues(t, table.Options{DateOrder: "mdy"}, asTime, "03/04/2013", "25/04/2013"), "2013-03-04 00:00:00", "bad")
	wantRows(t, readValues(t, none, asTime, "03/04/2013", "31/02/2013"),
		`value is "03/04/2013", which can be read in two ways, and no other row settles it`+advice)
	wantRows(t, readValues(t, none, asTime, "25/04/2013", "04/25/2013"), "2013-04-25 00:00:00",
		`value is "04/25/2013", which can be read in two ways: row 1 has day and month the other way round`+advice)
}

func TestTheLastRowOfALongFileSettlesTheOrder(t *testing.T) {
	const rows = 6000 // of 1 kB, which is more than the reader buffers
	cells := make([]string, rows)
	for i := range cells {
		cells[i] = "03/04/2013" + strings.Repeat(" ", 1000)
	}
	got := readValues(t, table.Options{}, asTime, append(cells, "03/13/2013")...)
	if len(got) != rows+1 || got[0] != "2013-03-04 00:00:00" || got[rows] != "2013-03-13 00:00:00" {
		t.Errorf("got %d rows, the first %s", len(got), got[0])
	}
}

func TestSpellingsOfNumbers(t *testing.T) {
	none := table.Options{}
	wantRows(t, readValues(t, none, asFloat, "1,234.5", "1.234,5", "1 234,5", "1'234.5", ".5", "−2,5", "1.5e-10", "0,125", "1,234,000"),
		"1234.5", "1234.5", "1234.5", "1234.5", "0.5", "-2.5", "1.5e-10", "0.125", "1.234e+06")
	wantRows(t, readValues(t, none, asFloat, "(2.5)", "2.5-", "－２．５", "(-2.5)"), "-2.5", "-2.5", "-2.5", "bad")
	wantRows(t, readValues(t, none, asFloat, "", "Inf", "1e999", "0x10", "1_0", "1 2", "1.2.3"), "bad", "bad", "bad", "bad", "bad", "bad", "bad")
	wantRows(t, readValues(t, none, asFloat, "1,234", "1.234", "2,5"), "1.234", "1234", "2.5")
	wantRows(t, readValues(t, none, asFloat, "1,234", "1.234", "2.5"), "1234", "1.234", "2.5")
	wantRows(t, readValues(t, table.Options{Decimal: "comma"}, asFloat, "1,234"), "1.234")
	wantRows(t, readValues(t, none, asFloat, "1,234", "7"),
		`value is "1,234", which can be read in two ways, and no other row settles it; pass --decimal point or --decimal comma`)
}

func TestWholeNumbers(t *testing.T) {
	asInt := func(r *table.Reader) (string, error) {
		n, err := r.Int(0)
		return fmt.Sprint(n), err
	}
	wantRows(t, readValues(t, table.Options{}, asInt, "9007199254740993", "3.0", "3.5", "1e30"), "9007199254740993", "3", "bad", "bad")
}

func TestPoints(t *testing.T) {
	for text, want := range map[string]bool{
		"POINT (-73.5 40.25)": true, "point(-73.5 40.25)": true, "SRID=4326;POINT Z (-73.5 40.25 9)": true,
		"POINT EMPTY": false, "POINT (1)": false, "MULTIPOINT (1 2, 3 4)": false, "(40.25, -73.5)": false,
	} {
		if lon, lat, ok := table.ParsePoint(text); ok != want || ok && (lon != -73.5 || lat != 40.25) {
			t.Errorf("%q: got %v %v %v", text, lon, lat, ok)
		}
	}
}

func FuzzParseTime(f *testing.F) {
	for _, seed := range []string{"2013-11-18T16:05:00.5-05:00", "Mon, 18 Nov 13 4:05 p.m. EST", "18.11.2013 16.05", "1384790700.5", "20131118T1605Z"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		at, err := table.ParseTime(text, table.Options{})
		if err != nil || !table.HasDate(at) || at.Year() > 9999 {
			return
		}
		if again, err := table.ParseTime(at.Format(time.RFC3339Nano), table.Options{}); err != nil || !again.Equal(at) {
			t.Errorf("%q reads as %v, and that as %v, %v", text, at, again, err)
		}
	})
}
