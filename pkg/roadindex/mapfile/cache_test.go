package mapfile_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// entries returns the files of a cache. An entry that is written again is another file.
func entries(t *testing.T, opts mapfile.Options) (files []os.FileInfo) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(opts.CacheDir, "*"))
	for _, path := range paths {
		stat, err := os.Stat(path)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, stat)
	}
	return files
}

func TestACachedMapIsTheSameMap(t *testing.T) {
	drawn := roadtest.Draw(t, dividedRoad, roadtest.Restrict("AB BE EF", "restriction=no_u_turn"), roadtest.Way("ES", "highway=footway"))
	opts := mapfile.Options{CacheDir: filepath.Join(t.TempDir(), "cache")}
	var stored [2][]os.FileInfo
	for i, path := range []string{drawn.Path, write(t, "renamed", contentOf(t, drawn.Path))} {
		m := open(t, path, opts)
		foot, err := m.Foot()
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(m.Info(), drawn.Map.Info()) || !reflect.DeepEqual(m.Car().Graph(), drawn.Graph()) || !reflect.DeepEqual(foot.Graph(), drawn.Foot().Graph()) {
			t.Errorf("opening %d gave another map", i+1)
		}
		stored[i] = entries(t, opts)
	}
	if len(stored[1]) != 2 || !os.SameFile(stored[0][0], stored[1][0]) || !os.SameFile(stored[0][1], stored[1][1]) {
		t.Error("the second opening did not use the entries of the first")
	}
}

func TestTheCacheFollowsContentAndOptions(t *testing.T) {
	dir, opts := csvFolder(t, threeNodes, "from,to,seconds,rush\na,b,1,5\n"), mapfile.Options{CacheDir: t.TempDir()}
	wantMillis(t, open(t, dir, opts).Car(), "a", "b", 1000)
	overwrite(t, filepath.Join(dir, "edges.csv"), "from,to,seconds,rush\na,b,2,5\n")
	wantMillis(t, open(t, dir, opts).Car(), "a", "b", 2000)
	opts.Columns = "seconds=rush"
	wantMillis(t, open(t, dir, opts).Car(), "a", "b", 5000)
}

func TestADamagedEntryIsRebuilt(t *testing.T) {
	dir, opts := csvFolder(t, threeNodes, "from,to,seconds\na,b,1\n"), mapfile.Options{CacheDir: t.TempDir()}
	open(t, dir, opts)
	path := filepath.Join(opts.CacheDir, entries(t, opts)[0].Name())
	good := contentOf(t, path)
	for at := 0; at < len(good); at += 11 {
		for _, damaged := range []string{good[:at], good[:at] + string([]byte{good[at] ^ 1}) + good[at+1:]} {
			overwrite(t, path, damaged)
			wantMillis(t, open(t, dir, opts).Car(), "a", "b", 1000)
			if contentOf(t, path) != good {
				t.Fatalf("damage at byte %d was not mended", at)
			}
		}
	}
}

func TestOldEntriesGoAndOtherFilesStay(t *testing.T) {
	notes := write(t, "notes.index", "mine")
	opts := mapfile.Options{CacheDir: filepath.Dir(notes)}
	abandoned := filepath.Join(opts.CacheDir, "0123456789abcdef0123456789abcdef.car.index.1.tmp")
	overwrite(t, abandoned, "half")
	if err := os.Chtimes(abandoned, time.Time{}, time.Now().Add(-2*time.Hour)); err != nil {
		t.Fatal(err)
	}
	for seconds := range 7 {
		open(t, csvFolder(t, threeNodes, "from,to,seconds\na,b,"+strconv.Itoa(seconds)), opts)
	}
	if files := entries(t, opts); len(files) != 4+1 || contentOf(t, notes) != "mine" {
		t.Errorf("the cache holds %d files, want four entries and the notes", len(files))
	}
}

func TestAMapOpensThoughItsCacheCannotBeWritten(t *testing.T) {
	m := open(t, csvFolder(t, threeNodes, "from,to,seconds\na,b,1\n"), mapfile.Options{CacheDir: write(t, "a file", "")})
	wantMillis(t, m.Car(), "a", "b", 1000)
}
