package table_test

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/internal/testkit/testenv"
)

var stops = table.Schema{Fields: []table.Field{
	{Name: "name"},
	{Name: "lon", Aliases: []string{"stop_longitude"}},
	{Name: "lat", Aliases: []string{"stop_latitude"}},
}}

// readStops gives each row as "name lon lat", or as its error; and last the table's error.
func readStops(text string, opts table.Options) []string {
	t, err := table.NewReader(strings.NewReader(text), "stops.csv", stops, opts)
	if err != nil {
		return []string{err.Error()}
	}
	var rows []string
	for t.Next() {
		lon, err := t.Degrees(t.Column("lon"))
		lat, latErr := t.Degrees(t.Column("lat"))
		if err == nil {
			err = latErr
		}
		if err != nil {
			rows = append(rows, err.Error())
		} else {
			rows = append(rows, fmt.Sprint(t.Text(t.Column("name")), " ", lon, lat))
		}
	}
	if t.Err() != nil {
		rows = append(rows, t.Err().Error())
	}
	return rows
}

func wantRows(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func gzipped(text string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, text)
	w.Close()
	return packed.String()
}

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryWayOfSavingATableReadsTheSame(t *testing.T) {
	const plain = "name,lon,lat\nCafé €,-73.985,40.75\nPier,2.5,48\n"
	in := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(plain)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	for name, text := range map[string]string{
		"plain":                 plain,
		"byte order mark":       "\ufeff" + plain,
		"UTF-16":                in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 BE, no mark":    in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-16 LE, no mark":    in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"Windows-1252":          in(charmap.Windows1252),
		"gzip":                  gzipped(plain),
		"CRLF":                  strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":                    strings.ReplaceAll(plain, "\n", "\r"),
		"no last line end":      strings.TrimSpace(plain),
		"tabs":                  strings.ReplaceAll(plain, ",", "\t"),
		"decimal commas":        strings.NewReplacer(",", ";", ".", ",").Replace(plain),
		"quoted decimal commas": "name,lon,lat\nCafé €,\"-73,985\",\"40,75\"\nPier,\"2,5\",48",
		"titles":                "sep=,\nStops by name, 2024; draft,,\n\n" + plain,
		"Markdown":              "```csv\n" + strings.Replace(plain, "\n", "\n-,°,°\n", 1) + "```\n",
		"blank rows":            strings.ReplaceAll(plain, "\n", "\n,,\n \n\n"),
		"extra commas":          "name,lon,lat\nCafé €,-73.985,40.75,,\nPier,2.5,48,\n",
		"names and order":       " Stop Latitude ,NAME,x,stop-longitude\n40.75° N, \"Café €\" ,,73.985° W\n48\u00a0,Pier,,+2.5e0\n",
		"joined files":          "name,lon,lat\nCafé €,-73.985,40.75\n\ufeffname,lon,lat\nPier,2.5,48\n",
	} {
		t.Run(name, func(t *testing.T) {
			wantRows(t, readStops(text, table.Options{}), "Café € -73.985 40.75", "Pier 2.5 48")
		})
	}
}

func TestABrokenRowSpoilsNoOther(t *testing.T) {
	for row, want := range map[string]string{
		`"b,2,2`:            "stops.csv, row 2: a quote is not closed",
		`b,2`:               "stops.csv, row 2: has only 2 of 3 fields",
		`b,c,2,2`:           "stops.csv, row 2: has 4 fields under 3 names; a value that holds ',' needs quotes",
		`b,,2`:              "stops.csv, row 2: lon is empty",
		`b,NaN,2`:           `stops.csv, row 2: lon is "NaN", which is not a number of degrees`,
		`5" b,2,2`:          `5" b 2 2`,
		`"the "b" inn",2,2`: `the "b" inn 2 2`,
	} {
		text := "Title\nname,lon,lat\na,1,1\n\n" + row + "\nc,3,3\n\"d\",4,4\n"
		wantRows(t, readStops(text, table.Options{}), "a 1 1", want, "c 3 3", "d 4 4")
	}
}

func TestTwoStrayQuotesDoNotSwallowTheRowsBetween(t *testing.T) {
	got := readStops("name,lon,lat\n\"a,1,1\nb,2,2\nc\",3,3\n", table.Options{})
	wantRows(t, got, "stops.csv, row 1: a quote is not closed", "b 2 2", `c" 3 3`)
}

func TestAnExtraCommaAmongEmptyCellsIsDropped(t *testing.T) {
	wantRows(t, readStops("name,flag,lon,lat\na,,,1,2\n", table.Options{}), "a 1 2")
}

func TestColumnsFlagNamesUnknownColumns(t *testing.T) {
	const text = "Stops\nname,X1,Y1,lon\na,1,2,9\n"
	for columns, want := range map[string]string{
		"lon=x1, LAT = Y1,other=Z": "a 1 2",
		"lat=Y2,lat=Y1":            "a 9 2",
		"":                         `stops.csv: no column for lat among "name", "X1", "Y1", "lon"; name yours with --columns lat=NAME`,
		"lon=X2,lat=Y1":            `stops.csv: --columns looks for lon in the column "X2", but the columns are "name", "X1", "Y1", "lon"`,
		"lon":                      `--columns: "lon" is not FIELD=COLUMN, as in pickup_time=Start,pickup_lon=X1`,
	} {
		wantRows(t, readStops(text, table.Options{Columns: columns}), want)
	}
}

func TestWhatIsNoTableIsRefused(t *testing.T) {
	packed := gzipped("name,lon,lat\na,1,1\n")
	for text, want := range map[string]string{
		"\n\n":                      "is empty",
		"PK\x03\x04":                "save it as CSV",
		"\x00\x00\x00\x01binary":    "is not text",
		strings.Repeat("a", 3<<20):  "a line is longer than 1 MiB",
		packed[:len(packed)-10]:     "cut off",
		"Title\nfoo;bar\n1,5;2,5\n": `among "foo", "bar"`,
		gzipped("name,lon,lat" + strings.Repeat("\n", 16<<20)): "expands",
	} {
		if got := readStops(text, table.Options{}); len(got) != 1 || !strings.Contains(got[0], want) || !strings.HasPrefix(got[0], "stops.csv") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestHeaderlessTablesHoldTheFieldsInOrder(t *testing.T) {
	schema := table.Schema{Headerless: true, Fields: []table.Field{{Name: "from"}, {Name: "to"}, {Name: "kmh"}, {Name: "rate", Optional: true}}}
	for _, text := range []string{"1,2,30.5\n", "1,2,30.5,,jam; from 8 to 9\n", "1;2;30,5", "1 2 30.5", "to,from,kmh\n2,1,30.5\n"} {
		r, err := table.NewReader(strings.NewReader(text), "speeds", schema, table.Options{})
		if err != nil || !r.Next() {
			t.Fatalf("%q: no row: %v", text, err)
		}
		to, _ := r.Int(r.Column("to"))
		kmh, err := r.Float(r.Column("kmh"))
		if to != 2 || kmh != 30.5 || r.Row() != 1 || !r.Empty(r.Column("rate")) || r.Next() {
			t.Errorf("%q: got %d, %v, %v", text, to, kmh, err)
		}
	}
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOf(rapid.StringMatching(`[a"][a-cé",;\n\t ]{0,12}[a"]`)).Draw(t, "notes")
		var file bytes.Buffer
		w := csv.NewWriter(&file)
		w.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(t, "delimiter")
		rows := [][]string{{"name", "Free Note", "lon", "lat"}}
		for _, note := range want {
			rows = append(rows, []string{"a", note, "1", "2"})
		}
		if err := w.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		r, err := table.NewReader(&file, "notes", stops, table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		others := r.Others()
		if len(others) != 1 || r.Name(others[0]) != "Free Note" {
			t.Fatalf("other columns are %v", others)
		}
		var got []string
		for r.Next() {
			got = append(got, r.Text(others[0]))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %q", got)
		}
	})
}

func TestRealPlacesWithLineBreaksAndPoints(t *testing.T) {
	for file, want := range map[string]int{"wifi_hotspots.csv": 2566, "points_of_interest.csv": 20073} {
		schema := table.Schema{Fields: []table.Field{{Name: "the_geom", Optional: true}, {Name: "latitude", Optional: true}}}
		r, err := table.Open(testenv.Shared(t, "data/places/"+file), schema, table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for r.Next() {
			_, lat, err := r.Point(r.Column("the_geom"))
			if c := r.Column("latitude"); c != table.Absent {
				lat, err = r.Degrees(c)
			}
			if err != nil || lat < 40 || lat > 41 {
				t.Fatalf("%s, row %d: %v, %v", file, r.Row(), lat, err)
			}
		}
		r.Close()
		if r.Row() != want || r.Err() != nil {
			t.Errorf("%s: %d rows, %v; want %d", file, r.Row(), r.Err(), want)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add("Title\nname;lon;lat\n\"a\nb\";1,234;03/04/2013\n\"c;1.5;25/04/13 4:00 PM\n", false)
	f.Add("\xff\xfel\x00o\x00n\x00\n\x001\x00", false)
	f.Add("POINT (1 2),41596.6667,1384790400\r\"x\"\"\",,,\r", true)
	f.Fuzz(func(t *testing.T, text string, headerless bool) {
		schema := table.Schema{Headerless: headerless, Fields: []table.Field{{Name: "name", Optional: true}, {Name: "lon"}, {Name: "lat", Optional: true}}}
		r, err := table.NewReader(strings.NewReader(text), "fuzz", schema, table.Options{})
		if err != nil {
			return
		}
		for row := 1; r.Next(); row++ {
			if r.Row() != row {
				t.Fatalf("row %d is numbered %d", row, r.Row())
			}
			for c := range table.Column(3) {
				_, timeErr := r.Time(c)
				_, intErr := r.Int(c)
				_, degreesErr := r.Degrees(c)
				_, _, pointErr := r.Point(c)
				for _, err := range []error{timeErr, intErr, degreesErr, pointErr} {
					if err != nil && !strings.HasPrefix(err.Error(), "fuzz") {
						t.Fatalf("the error does not say where: %v", err)
					}
				}
			}
		}
	})
}

func BenchmarkRows(b *testing.B) {
	text := "name,lon,lat,a,b,c,d\n" + strings.Repeat("2015-01-15 19:05:39,-73.993896484375,40.750110626220703,1,N,3.25,17.05\r\n", 200_000)
	b.Run("table", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			r, err := table.NewReader(strings.NewReader(text), "rows", stops, table.Options{})
			if err != nil {
				b.Fatal(err)
			}
			for r.Next() {
				if err := r.Broken(); err != nil {
					b.Fatal(err)
				}
			}
		}
	})
	b.Run("encoding-csv", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			r := csv.NewReader(strings.NewReader(text))
			r.ReuseRecord = true
			for {
				if _, err := r.Read(); err == io.EOF {
					break
				}
			}
		}
	})
}
