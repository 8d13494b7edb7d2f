package mapfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// importVersion must rise with any change to the readers or the profiles that gives a file another graph.
const importVersion = 1

const (
	// keptEntries is enough for both profiles of a map, and of the one that it replaced.
	keptEntries = 4
	// abandonedAfter is the age at which a half-written entry has no writer any more.
	abandonedAfter = time.Hour
)

// cache keeps the prepared indexes of one source, if the options name a folder.
//
// An entry is named for its key and profile. It holds a digest of that name and of the
// Info, the Info as a line of JSON, and the index, which has a checksum of its own.
type cache struct {
	src *source
	key string
}

func newCache(src *source) (*cache, error) {
	key, err := src.key()
	return &cache{src: src, key: key}, err
}

// key digests all that the graphs of a source depend on.
func (s *source) key() (string, error) {
	digest := sha256.New()
	fmt.Fprintln(digest, importVersion, s.format)
	if build, ok := debug.ReadBuildInfo(); ok {
		fmt.Fprintln(digest, build.Main.Version)
	}
	if s.format == formatCSV {
		fmt.Fprintf(digest, "%q %q\n", s.opts.Columns, s.opts.Decimal)
	}
	for _, path := range s.files {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		size, err := io.Copy(digest, file)
		file.Close()
		if err != nil {
			return "", err
		}
		fmt.Fprintln(digest, size)
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:16]), nil
}

// current reports whether the source still is what it was.
func (c *cache) current() bool {
	key, err := c.src.key()
	return err == nil && key == c.key
}

// index returns the index of a profile from the cache, or else prepares and stores the graph that read gives.
func (c *cache) index(profile string, opts roadindex.Options, read func() (*roadindex.Graph, Info, error)) (*roadindex.Index, Info, error) {
	dir := c.src.opts.CacheDir
	path := filepath.Join(dir, c.key+"."+profile+".index")
	if dir != "" {
		if x, info, err := loadEntry(path, opts); err == nil {
			return x, info, nil
		}
	}
	g, info, err := read()
	if err != nil {
		return nil, Info{}, err
	}
	x, err := roadindex.Prepare(g, opts)
	if err != nil {
		return nil, Info{}, c.src.fault(err)
	}
	if dir != "" && c.current() {
		if err := storeEntry(path, x, info); err != nil {
			slog.Warn("the prepared map could not be cached, and will be prepared again at the next start", "error", err)
		}
		prune(dir)
	}
	return x, info, nil
}

func entryDigest(path string, info []byte) []byte {
	digest := sha256.Sum256(append([]byte(filepath.Base(path)), info...))
	return digest[:]
}

func loadEntry(path string, opts roadindex.Options) (*roadindex.Index, Info, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, Info{}, err
	}
	line, stored, _ := bytes.Cut(data[min(len(data), sha256.Size):], []byte("\n"))
	var info Info
	if !bytes.HasPrefix(data, entryDigest(path, line)) || json.Unmarshal(line, &info) != nil {
		return nil, Info{}, errors.New("the entry is damaged")
	}
	_ = os.Chtimes(path, time.Time{}, time.Now()) // marks it as in use, which a read-only cache can do without
	x, err := roadindex.Restore(stored, opts)
	return x, info, err
}

// storeEntry writes an entry whole or not at all. It does not sync, since an entry torn by a power cut fails its checksum.
func storeEntry(path string, x *roadindex.Index, info Info) error {
	line, err := json.Marshal(info)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(x.Store(slices.Concat(entryDigest(path, line), line, []byte("\n"))))
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

var entryName = regexp.MustCompile(`^[0-9a-f]{32}\.[a-z]+\.index(\.\d+\.tmp)?$`)

// prune removes all but the entries used last, and touches no other file. What it fails to remove can wait.
func prune(dir string) {
	files, _ := os.ReadDir(dir)
	var entries []os.FileInfo
	for _, file := range files {
		stat, err := file.Info()
		switch {
		case err != nil || !entryName.MatchString(file.Name()):
		case filepath.Ext(file.Name()) != ".tmp":
			entries = append(entries, stat)
		case time.Since(stat.ModTime()) > abandonedAfter:
			os.Remove(filepath.Join(dir, file.Name()))
		}
	}
	slices.SortFunc(entries, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, old := range entries[min(len(entries), keptEntries):] {
		os.Remove(filepath.Join(dir, old.Name()))
	}
}
