package mapfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/hailway/hailway/internal/formats/unzip"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/osmfile"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/xmlfile"
)

const (
	formatPBF     = "osm-pbf"
	formatXML     = "osm-xml"
	formatGraphML = "graphml"
	formatCSV     = "csv"
	formatDIMACS  = "dimacs"
	formatGraph   = "graph"
)

const knownFormats = "OpenStreetMap (PBF or XML), OSMnx GraphML, a DIMACS .gr, or a folder with nodes.csv and edges.csv"

// source is a map on disk whose format is known.
type source struct {
	path   string
	format string
	files  []string // all that is read; where there are two, the nodes and then the edges
	opts   Options
}

func detect(path string, opts Options) (*source, error) {
	stat, err := os.Stat(path)
	src := &source{path: path, files: []string{path}, opts: opts}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w; a map is %s", path, fs.ErrNotExist, knownFormats)
	case err != nil:
		return nil, err
	case stat.IsDir():
		src.format = formatCSV
		src.files, err = csvFiles(path)
		return src, err
	case !stat.Mode().IsRegular():
		return nil, fmt.Errorf("%s: a map is read more than once, so it cannot be a pipe or a device; save it to a file", path)
	}
	err = readFile(path, func(r io.Reader) error {
		head, err := io.ReadAll(io.LimitReader(r, 16<<10))
		if err == nil {
			src.format, err = formatOf(head)
		}
		return err
	})
	if err != nil {
		return nil, src.fault(err)
	}
	if src.format == formatDIMACS {
		src.files, err = dimacsFiles(path)
	}
	return src, err
}

var (
	dimacsGraph       = regexp.MustCompile(`(?m)^\s*p\s+sp\s`)
	dimacsCoordinates = regexp.MustCompile(`(?m)^\s*p\s+aux\s+sp\s+co\s`)
	otherArchive      = regexp.MustCompile(`^(BZh[1-9]|PK\x03\x04|.7zXZ)`)
)

// formatOf tells a format from the head of a file.
func formatOf(head []byte) (string, error) {
	text, _ := io.ReadAll(xmlfile.Text(bytes.NewReader(head))) // the head may end within a character
	switch root := xmlfile.Root(bytes.NewReader(head)); {
	case osmfile.IsPBF(head):
		return formatPBF, nil
	case root == "osm":
		return formatXML, nil
	case root == "graphml":
		return formatGraphML, nil
	case dimacsGraph.Match(text):
		return formatDIMACS, nil
	case len(head) == 0:
		return "", errors.New("the file is empty")
	case dimacsCoordinates.Match(text):
		return "", errors.New("these are the coordinates of a DIMACS map; name the .gr file beside them")
	case strings.EqualFold(root, "html"):
		return "", errors.New("this is a web page, and not a map; download the map again")
	case otherArchive.Match(head):
		return "", errors.New("the file is packed, and not with gzip; unpack it first")
	}
	return "", errors.New("not a map; a map is " + knownFormats)
}

// readFile hands the content of a file, gzipped or not, to read.
func readFile(path string, read func(io.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	r, err := unzip.NewReader(file)
	if err != nil {
		return err
	}
	return read(r)
}

// fault puts the map's path before an error.
func (s *source) fault(err error) error {
	if strings.HasPrefix(err.Error(), "row ") {
		return fmt.Errorf("%s, %w", s.path, err)
	}
	return fmt.Errorf("%s: %w", s.path, err)
}

func (s *source) readCar() (*roadindex.Graph, Info, error) {
	var b roadindex.Builder
	var err error
	switch s.format {
	case formatPBF, formatXML:
		return s.readOSM(profile.Car)
	case formatCSV:
		err = readCSV(&b, s.files[0], s.files[1], s.opts)
	case formatDIMACS:
		err = readDIMACS(&b, s.files[0], s.files[1])
	case formatGraphML:
		if err = readFile(s.path, func(r io.Reader) error { return readGraphML(&b, r) }); err != nil {
			err = s.fault(err)
		}
	}
	if err != nil {
		return nil, Info{}, err
	}
	g, err := b.Build()
	if err != nil {
		return nil, Info{}, s.fault(err)
	}
	return g, describe(g, s.format), nil
}
