package mapfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"

	"github.com/hailway/hailway/internal/unzip"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	formatCSV    = "csv"
	formatDIMACS = "dimacs"
	formatGraph  = "graph"
)

const knownFormats = "OpenStreetMap (PBF or XML), OSMnx GraphML, a DIMACS .gr, or a folder with nodes.csv and edges.csv"

// source is a map on disk whose format is known.
type source struct {
	path   string
	format string
	files  []string // all that is read; where there are two, the nodes and then the edges
	opts   Options
}

var dimacsSizes = regexp.MustCompile(`(?m)^\s*p\s+sp\s`)

func detect(path string, opts Options) (*source, error) {
	stat, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; a map is %s", path, fs.ErrNotExist, knownFormats)
	} else if err != nil {
		return nil, err
	}
	src := &source{path: path, files: []string{path}, opts: opts}
	if stat.IsDir() {
		src.format = formatCSV
		src.files, err = csvFiles(path)
		return src, err
	}
	head, err := readHead(path)
	switch {
	case err != nil:
		return nil, err
	case len(bytes.TrimSpace(head)) == 0:
		return nil, fmt.Errorf("%s: the file is empty", path)
	case dimacsSizes.Match(head):
		src.format = formatDIMACS
		src.files, err = dimacsFiles(path)
	default:
		err = fmt.Errorf("%s: not a map; a map is %s", path, knownFormats)
	}
	return src, err
}

// readHead returns enough of a file's content to tell its format.
func readHead(path string) ([]byte, error) {
	r, err := unzip.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	head, err := io.ReadAll(io.LimitReader(r, 16<<10))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return head, nil
}

func (s *source) readCar() (*roadindex.Graph, Info, error) {
	var b roadindex.Builder
	var err error
	switch s.format {
	case formatCSV:
		err = readCSV(&b, s.files[0], s.files[1], s.opts)
	case formatDIMACS:
		err = readDIMACS(&b, s.files[0], s.files[1])
	}
	if err != nil {
		return nil, Info{}, err
	}
	g, err := b.Build()
	if err != nil {
		return nil, Info{}, fmt.Errorf("%s: %w", s.path, err)
	}
	return g, describe(g, s.format, nil), nil
}
