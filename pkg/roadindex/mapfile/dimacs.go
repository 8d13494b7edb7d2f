package mapfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/hailway/hailway/internal/formats/unzip"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/xmlfile"
)

// dimacsName splits a file's name: in USA-road-t.NY.gr.gz, "-t" is the metric and the rest names the region.
var dimacsName = regexp.MustCompile(`(?i)^(.*?)(-[dt])?(\.[^.]+)??(\.gr|\.co)?(?:\.gz)?$`)

// dimacsFiles finds the coordinates that go with a graph: those of its own name, or else of its region.
func dimacsFiles(graph string) ([]string, error) {
	dir, name := filepath.Split(graph)
	entries, err := os.ReadDir(filepath.Clean(dir))
	if err != nil {
		return nil, err
	}
	found := ""
	want := dimacsName.FindStringSubmatch(name)
	for _, entry := range entries {
		got := dimacsName.FindStringSubmatch(entry.Name())
		if want == nil || got == nil || !strings.EqualFold(got[4], ".co") || got[1] != want[1] || got[3] != want[3] {
			continue
		}
		if found == "" || got[2] == want[2] {
			found = entry.Name()
		}
	}
	if found == "" {
		return nil, fmt.Errorf("%s: its coordinates are missing; put the .co file of the same region beside it", graph)
	}
	return []string{filepath.Join(dir, found), graph}, nil
}

// readDIMACS reads the formats of the 9th DIMACS Implementation Challenge.
func readDIMACS(b *roadindex.Builder, coordinates, graph string) error {
	points, err := readCoordinates(coordinates)
	if err != nil {
		return err
	}
	for i, p := range points {
		b.AddVertex(strconv.Itoa(i+1), p)
	}
	nodes := int64(len(points))
	return dimacsFile{
		path: graph, sizesForm: "p sp NODES ARCS", itemForm: "a FROM TO WEIGHT", items: "arcs",
		sizes: func(sizes []int64) error {
			if sizes[0] != nodes {
				return fmt.Errorf("the graph claims %d nodes, but %s has %d; are they of one region?", sizes[0], filepath.Base(coordinates), nodes)
			}
			return nil
		},
		item: func(arc []int64) error {
			from, to, weight := arc[0], arc[1], arc[2]
			if min(from, to) < 1 || max(from, to) > nodes {
				return fmt.Errorf("the arc joins %d and %d, but nodes run from 1 to %d", from, to, nodes)
			}
			if weight < 0 || weight >= int64(roadindex.Unreachable) {
				return fmt.Errorf("the weight is %d, and must be from 0 to %d milliseconds", weight, roadindex.Unreachable-1)
			}
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{roadindex.Vertex(from - 1), roadindex.Vertex(to - 1)}, Time: roadindex.Millis(weight)})
			return nil
		},
	}.read()
}

// readCoordinates returns the point of each node. Memory follows the lines read, and not the size claimed.
func readCoordinates(path string) ([]roadindex.Point, error) {
	var claimed int64
	var ids []int64
	var listed []roadindex.Point
	err := dimacsFile{
		path: path, sizesForm: "p aux sp co NODES", itemForm: "v ID LON LAT", items: "nodes",
		sizes: func(sizes []int64) error { claimed = sizes[0]; return nil },
		item: func(node []int64) error {
			if node[0] < 1 || node[0] > claimed {
				return fmt.Errorf("the id is %d, but nodes run from 1 to %d", node[0], claimed)
			}
			p := roadindex.Point{Lon: float64(node[1]) / 1e6, Lat: float64(node[2]) / 1e6}
			ids, listed = append(ids, node[0]), append(listed, p)
			return checkPoint(p)
		},
	}.read()
	if err != nil {
		return nil, err
	}
	points, seen := make([]roadindex.Point, len(ids)), make([]bool, len(ids))
	for i, id := range ids {
		if seen[id-1] {
			return nil, fmt.Errorf("%s: node %d is listed twice", path, id)
		}
		points[id-1], seen[id-1] = listed[i], true
	}
	return points, nil
}

// dimacsFile is a file of comments, one line of sizes, and as many items as the last size says.
// In the form of a line, each word in capitals stands for a whole number.
type dimacsFile struct {
	path                string
	sizesForm, itemForm string
	items               string
	sizes, item         func(numbers []int64) error
}

func (f dimacsFile) read() error {
	r, err := unzip.Open(f.path)
	if err != nil {
		return err
	}
	defer r.Close()
	lines := bufio.NewScanner(xmlfile.Text(r))
	form, claimed, count := strings.Fields(f.sizesForm), int64(-1), int64(0)
	var numbers []int64
	for row := 1; lines.Scan(); row++ {
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 || line[0] == 'c' {
			continue
		}
		var ok bool
		switch numbers, ok = parseLine(numbers[:0], line, form); {
		case !ok:
			err = fmt.Errorf("%.60q is not of the form %q", line, strings.Join(form, " "))
		case claimed < 0:
			form, claimed, err = strings.Fields(f.itemForm), max(0, numbers[len(numbers)-1]), f.sizes(numbers)
		case count == claimed:
			err = fmt.Errorf("there are more than the %d %s that the p line claims", claimed, f.items)
		default:
			count, err = count+1, f.item(numbers)
		}
		if err != nil {
			if lines.Err() != nil {
				break // the line is broken because the stream is
			}
			return fmt.Errorf("%s, row %d: %w", f.path, row, err)
		}
	}
	switch {
	case errors.Is(lines.Err(), bufio.ErrTooLong):
		return fmt.Errorf("%s: a line is too long for DIMACS; is this the right file?", f.path)
	case lines.Err() != nil:
		return fmt.Errorf("%s: %w", f.path, lines.Err())
	case claimed < 0:
		return fmt.Errorf("%s: there is no line %q", f.path, f.sizesForm)
	case count < claimed:
		return fmt.Errorf("%s: it claims %d %s and holds %d; is it cut off?", f.path, claimed, f.items, count)
	}
	return nil
}

// parseLine appends the numbers of a line, and reports whether it has the form.
func parseLine(numbers []int64, line []byte, form []string) ([]int64, bool) {
	for word := range bytes.FieldsSeq(line) {
		if len(form) == 0 {
			return nil, false
		}
		if isNumber := form[0][0] < 'a'; isNumber {
			n, err := strconv.ParseInt(string(word), 10, 64)
			if err != nil {
				return nil, false
			}
			numbers = append(numbers, n)
		} else if string(word) != form[0] {
			return nil, false
		}
		form = form[1:]
	}
	return numbers, len(form) == 0
}
