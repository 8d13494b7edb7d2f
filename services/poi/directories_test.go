package poi_test

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/poi"
)

func TestAFileMayGiveItsPlacesInManyWays(t *testing.T) {
	s := st.Start(t, st.Options{})
	for file, id := range map[string]string{
		"id,lon,lat,kw\nx,10.001,45,3.5\n":                           "x",
		"Chargers\n\nLatitude;Longitude;kw\r\n45,0;10,001;3,5\r\n":   "1",
		"\ufeffthe_geom,kw\nPOINT (10.001 45),3.5\n":                 "1",
		"node,kw,note\n1_0,3.5,\"two\nlines, and a comma\"\n":        "1",
		"X,Y,Latitude,Longitude,kw\n985901,211053,45,10.001,3.50 \n": "1",
		`{"type": "FeatureCollection", "features": [{"type": "Feature", "id": 7, "properties": {"kw": 3.5},
			"geometry": {"type": "Point", "coordinates": [10.001, 45]}}]}`: "7",
	} {
		s.Admin.Put(shops, file).OK()
		wantNearest(t, s, st.JSON{"within_seconds": 10, "where": st.JSON{"kw": 3.5}}, id)
	}
	s.Admin.Put(shops+"?columns=id=code,lon=E,lat=N", "code,E,N\nq,10.001,45\n").OK()
	wantNearest(t, s, st.JSON{}, "q")
}

func TestACodePageIsReadByItsCharset(t *testing.T) {
	s := st.Start(t, st.Options{})
	const file = "id,node\n\xcc\xe8\xf0,1_0\n"
	s.Admin.With("Content-Type", "text/csv; charset=windows-1251").Put(shops, file).OK()
	wantNearest(t, s, st.JSON{}, "Мир")
	s.Admin.With("Content-Type", "text/csv; charset=klingon").Put(shops, file).WantProblem(http.StatusUnprocessableEntity, "klingon")
}

func TestRowsThatGiveNoPlaceAreListed(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Admin.Put(shops, "id,lon,lat\na,10,45\nb,10.1,45\n\nc,45,10\na,10,45\nd,,45\ne,10.001,45\n").OK()
	d := st.Read[events.Directory](s.Rider("ann").Get(shops))
	if d.Places != 2 || len(d.Skipped) != 4 {
		t.Fatalf("the directory is %+v", d)
	}
	for i, words := range []string{"from the map", "swapped", "row 1", "empty"} {
		if row := d.Skipped[i]; row.Row != i+2 || !strings.Contains(row.Reason, words) {
			t.Errorf("skipped %+v, want row %d: %s", row, i+2, words)
		}
	}
}

// stalls returns a file of many places of one kind.
func stalls(count int, kind string) string {
	return "node,kind\n" + strings.Repeat("5_5,"+kind+"\n", count)
}

func TestAnUploadThatFailsLeavesTheOldDirectory(t *testing.T) {
	s := st.Start(t, st.Options{SignatureBytes: 64 << 10})
	s.Admin.Put(shops+"?index=signature", "id,node\nold,1_0\n").OK()
	for _, c := range []struct{ query, file, words string }{
		{"", "", "empty"},
		{"", "name,price\nx,1\n", "?columns="},
		{"", "lon,lat\n45,10\n", "swapped"},
		{"", `{"type": "FeatureCollection", "features": [`, "not JSON"},
		{"?index=quick", stalls(1, "a"), "index"},
		{"?index=signature", stalls(2000, "a"), "--signature-memory"},
	} {
		s.Admin.Put(shops+c.query, c.file).WantProblem(http.StatusUnprocessableEntity, c.words)
		wantNearest(t, s, st.JSON{}, "old")
	}
	s.Restart()
	wantNearest(t, s, st.JSON{}, "old")
	s.Admin.Put(shops+"?index=road", stalls(2000, "a")).OK()
}

func TestQueriesSeeAllOfTheOldDirectoryOrAllOfTheNew(t *testing.T) {
	s := st.Start(t, st.Options{})
	const few, many = 100, 50_000 // too many for one message
	s.Admin.Put(shops, stalls(few, "1")).OK()
	var upload sync.WaitGroup
	defer upload.Wait()
	upload.Go(func() {
		if answer := s.Admin.Put(shops, stalls(many, "2")); answer.Status != http.StatusOK {
			t.Errorf("the upload: %s", answer.Body)
		}
	})
	st.Eventually(t, "the new directory answers", func() bool {
		total := st.Read[events.Aggregate](s.Admin.Post(shops+"/aggregate", st.JSON{"from": st.Node("0_0"), "attribute": "kind"}))
		if (total.Count != few || total.Sum != few) && (total.Count != many || total.Sum != 2*many) {
			t.Fatalf("a query saw %+v", total)
		}
		return total.Count == many
	})
}

func TestAutoChoosesBySizeAndDensity(t *testing.T) {
	s := st.Start(t, st.Options{})
	everywhere := "node,kind\n"
	for i := range 400 {
		everywhere += fmt.Sprintf("%d_%d,a\n", i%10, i/10%10)
	}
	for want, file := range map[string]string{"labels": stalls(20, "a"), "signature": stalls(100, "a"), "road": stalls(400, "a"), "expansion": everywhere} {
		if d := st.Read[events.Directory](s.Admin.Put(shops, file)); d.Index != want {
			t.Errorf("%d places get %s, want %s", d.Places, d.Index, want)
		}
	}
}

func TestSinglePlacesChangeLiveAndOutlastARestart(t *testing.T) {
	s := st.Start(t, st.Options{})
	free, odd := st.JSON{"where": st.JSON{"state": "free"}}, shops+"/places/"+url.PathEscape("Café 1/2")
	s.Admin.Put(shops+"?index=road", "id,node,state\na,1_0,free\nb,2_0,free\nc,3_0,free\nlost,nowhere,free\n").OK()
	s.Admin.Put("/v1/directories/gone", stalls(1, "a")).OK()
	s.Admin.Put(shops+"/places/a", st.JSON{"attributes": st.JSON{"state": "busy"}}).OK()
	wantNearest(t, s, free, "b c")
	s.Admin.Delete(shops + "/places/b").Want(http.StatusNoContent)
	s.Admin.Put(odd, st.JSON{"node": "9_9", "attributes": st.JSON{"state": "free", "plugs": []int{1, 2}}}).OK()
	s.Admin.Delete("/v1/directories/gone").Want(http.StatusNoContent)

	for range 2 {
		wantNearest(t, s, free, "c Café 1/2")
		if p := st.Read[events.Entry](s.Admin.Get(odd)); string(p.Attributes) != `{"plugs":[1,2],"state":"free"}` || p.Node != "9_9" {
			t.Errorf("the place is %+v", p)
		}
		all, d := st.Read[events.DirectoryList](s.Admin.Get("/v1/directories")), st.Read[events.Directory](s.Admin.Get(shops))
		if len(all.Directories) != 1 || d.Places != 3 || d.Index != "road" || len(d.Skipped) != 1 {
			t.Errorf("the directories are %+v, and the shops %+v", all, d)
		}
		first := st.Read[events.EntryList](s.Admin.Get(shops + "/places?limit=2"))
		if rest := st.Read[events.EntryList](s.Admin.Get(shops + "/places?cursor=" + first.Next)); len(first.Places) != 2 || len(rest.Places) != 1 || rest.Next != "" {
			t.Errorf("the pages are %+v and %+v", first, rest)
		}
		s.Restart()
	}
	s.Admin.Delete(shops+"/places/b").WantProblem(http.StatusNotFound, `"b"`)
	s.Admin.Put(shops+"/places/z", st.JSON{}).WantProblem(http.StatusUnprocessableEntity, "lon and lat")
	s.Admin.Put(shops+"/places/z", st.At(-400, 0)).WantProblem(http.StatusUnprocessableEntity, "250 m")
	s.Admin.Put(shops+"/places/"+strings.Repeat("z", 257), st.Node("0_0")).WantProblem(http.StatusUnprocessableEntity, "256")
}

func TestEveryReplicaSeesAChangeThatWasAnswered(t *testing.T) {
	s := st.Start(t, st.Options{})
	roads, err := mapfile.FromGraph(roadtest.Grid(t, 10, 10), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	replica, err := poi.Start(t.Context(), poi.Config{Conn: s.Conn, Region: st.Region, Map: roads})
	if err != nil {
		t.Fatal(err)
	}
	defer replica.Stop()
	for i := range 12 {
		s.Admin.Put(shops, fmt.Sprintf("id,node\nfile%d,2_0\n", i)).OK()
		s.Admin.Put(shops+"/places/single", st.Node("1_0")).OK()
		wantNearest(t, s, st.JSON{}, fmt.Sprintf("single file%d", i))
	}
}

func TestTheCitysFilesUploadAsTheyAre(t *testing.T) {
	if testing.Short() {
		t.Skip("loads a whole city")
	}
	roads, err := mapfile.Open(testenv.Shared(t, "data/maps/nyc-boroughs"), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := st.Start(t, st.Options{Map: roads})
	for _, c := range []struct {
		file          string
		rows, skipped int
		where         st.JSON
		nearest       string
	}{
		{"points_of_interest.csv", 20_073, 1041, st.JSON{"FACILITY_T": 3}, "MINSKOFF THEATRE"},
		{"subway_entrances.geojson", 1928, 0, st.JSON{"line": "G"}, "Jackson Ave"},
		{"wifi_hotspots.csv", 2566, 4, st.JSON{"Type": "Free"}, "Midtown"},
	} {
		data, err := os.ReadFile(testenv.Shared(t, "data/places/"+c.file))
		if err != nil {
			t.Fatal(err)
		}
		if d := st.Read[events.Directory](s.Admin.Put(shops, string(data))); d.Places != c.rows-c.skipped || len(d.Skipped) != c.skipped {
			t.Errorf("%s has %d places and %d rows skipped", c.file, d.Places, len(d.Skipped))
		}
		answer := s.Admin.Post(shops+"/nearest", st.JSON{"from": events.At(-73.9855, 40.758), "k": 1, "where": c.where}).OK()
		if !strings.Contains(string(answer.Body), c.nearest) {
			t.Errorf("the nearest of %s to Times Square: %s", c.file, answer.Body)
		}
	}
}
