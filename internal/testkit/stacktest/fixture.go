package stacktest

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

// Zip packs a folder into a fixture.
func Zip(tb testing.TB, dir, file string) {
	tb.Helper()
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	must(tb, w.AddFS(os.DirFS(dir)))
	must(tb, w.Close())
	must(tb, os.WriteFile(file, zipped.Bytes(), 0o600))
}

// Unzip returns a new folder with the files of a fixture. Only their owner can read them, as a key file demands.
func Unzip(tb testing.TB, file string) string {
	tb.Helper()
	zipped, err := zip.OpenReader(file)
	must(tb, err)
	defer zipped.Close()
	dir := tb.TempDir()
	must(tb, os.CopyFS(dir, zipped))
	must(tb, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return os.Chmod(path, 0o600)
	}))
	return dir
}

// Holds reports whether an answer has all that an older one had. It may have more fields.
func Holds(got, old any) bool {
	switch old := old.(type) {
	case map[string]any:
		fields, ok := got.(map[string]any)
		for name, value := range old {
			ok = ok && Holds(fields[name], value)
		}
		return ok
	case []any:
		items, ok := got.([]any)
		ok = ok && len(items) == len(old)
		for i := range old {
			ok = ok && Holds(items[i], old[i])
		}
		return ok
	}
	return got == old
}
