package mapfile

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
)

// defaultKMH is the speed on an edge of which only the length is known.
const defaultKMH = 30

var nodeSchema = table.Schema{Fields: []table.Field{
	{Name: "id", Aliases: []string{"node_id", "node", "osmid", "no", "nid", "number", "index", "vertex", "vertex_id"}},
	{Name: "lon", Aliases: []string{"longitude", "lng", "long", "x", "x_coord", "pos_x"}},
	{Name: "lat", Aliases: []string{"latitude", "y", "y_coord", "pos_y"}},
}}

var edgeSchema = table.Schema{Fields: []table.Field{
	{Name: "from", Aliases: []string{"from_node", "from_node_id", "from_id", "source", "source_id", "src", "start", "start_node", "u", "tail", "origin"}},
	{Name: "to", Aliases: []string{"to_node", "to_node_id", "to_id", "target", "target_id", "dst", "end", "end_node", "v", "head", "sink", "destination"}},
	{Name: "seconds", Optional: true, Aliases: []string{"travel_time", "travel_time_s", "travel_time_seconds", "time_s", "time_seconds", "duration_s", "duration_seconds", "secs", "sec", "time", "duration"}},
	{Name: "meters", Optional: true, Aliases: []string{"metres", "length_m", "length_meters", "length_metres", "distance_m", "distance_meters", "distance_metres", "length", "distance", "dist"}},
	{Name: "kmh", Optional: true, Aliases: []string{"kph", "speed_kmh", "speed_kph"}},
	{Name: "name", Optional: true, Aliases: []string{"street", "street_name"}},
}}

// csvFiles finds the two tables of a folder, in any letter case and perhaps gzipped.
func csvFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, name := range [...]string{"nodes.csv", "edges.csv"} {
		i := slices.IndexFunc(entries, func(e os.DirEntry) bool {
			return strings.TrimSuffix(strings.ToLower(e.Name()), ".gz") == name
		})
		if i < 0 {
			return nil, fmt.Errorf("%s: the folder has no %s; a map is %s", dir, name, knownFormats)
		}
		files = append(files, filepath.Join(dir, entries[i].Name()))
	}
	return files, nil
}

// csvMap is a CSV map as far as it has been read.
type csvMap struct {
	b         *roadindex.Builder
	nodesName string
	vertices  map[string]roadindex.Vertex
}

func readCSV(b *roadindex.Builder, nodes, edges string, opts Options) error {
	m := csvMap{b: b, nodesName: filepath.Base(nodes), vertices: map[string]roadindex.Vertex{}}
	tableOpts := table.Options{Columns: opts.Columns, Decimal: opts.Decimal}
	if err := eachRow(nodes, nodeSchema, tableOpts, m.addNode); err != nil {
		return err
	}
	return eachRow(edges, edgeSchema, tableOpts, m.addEdge)
}

// eachRow stops at the first broken row: a map with a road missing gives wrong answers.
func eachRow(path string, schema table.Schema, opts table.Options, add func(*table.Reader) error) error {
	t, err := table.Open(path, schema, opts)
	if err != nil {
		return err
	}
	defer t.Close()
	for t.Next() {
		if err := t.Broken(); err != nil {
			return err
		}
		if err := add(t); err != nil {
			return err
		}
	}
	if t.Err() == nil && t.Row() == 0 {
		return fmt.Errorf("%s: there are no rows below the header", path)
	}
	return t.Err()
}

func (m *csvMap) addNode(t *table.Reader) (err error) {
	id := nodeID(t, "id")
	if id == "" {
		return t.Errorf("the node has no id")
	}
	if _, taken := m.vertices[id]; taken {
		return t.Errorf("an earlier row has the id %.40q too; give each node its own", id)
	}
	var p roadindex.Point
	if p.Lon, err = t.Degrees(t.Column("lon")); err != nil {
		return err
	}
	if p.Lat, err = t.Degrees(t.Column("lat")); err != nil {
		return err
	}
	if err := checkPoint(p); err != nil {
		return t.Errorf("%w", err)
	}
	id = strings.Clone(id)
	m.vertices[id] = m.b.AddVertex(id, p)
	return nil
}

// nodeID returns an id, without the ".0" that a whole number gets from passing through a column of floats.
func nodeID(t *table.Reader, field string) string {
	id := t.Text(t.Column(field))
	if whole, ok := strings.CutSuffix(id, ".0"); ok && strings.Trim(whole, "0123456789") == "" {
		return whole
	}
	return id
}

func checkPoint(p roadindex.Point) error {
	switch {
	case p.Valid():
		return nil
	case roadindex.Point{Lon: p.Lat, Lat: p.Lon}.Valid():
		return fmt.Errorf("%v is not on Earth; longitude and latitude look swapped", p)
	}
	return fmt.Errorf("%g,%g is not a longitude and a latitude; give them in WGS 84 degrees, not projected", p.Lon, p.Lat)
}

func (m *csvMap) addEdge(t *table.Reader) error {
	if t.Column("seconds") == table.Absent && t.Column("meters") == table.Absent {
		return fmt.Errorf("%w, or a length with --columns meters=NAME", t.Missing("seconds"))
	}
	var ends [2]roadindex.Vertex
	for i, field := range [...]string{"from", "to"} {
		var ok bool
		if ends[i], ok = m.vertices[nodeID(t, field)]; !ok {
			return t.Errorf("%s is %.40q, which is no id in %s", t.Name(t.Column(field)), nodeID(t, field), m.nodesName)
		}
	}
	var amounts [3]float64
	for i, field := range [...]string{"seconds", "meters", "kmh"} {
		var err error
		if amounts[i], err = amount(t, t.Column(field)); err != nil {
			return err
		}
	}
	seconds, meters, kmh := amounts[0], amounts[1], amounts[2]
	road := roadindex.Road{Vertices: ends[:], Meters: max(meters, 0), Name: strings.Clone(t.Text(t.Column("name")))}
	switch {
	case seconds != notGiven:
		road.Time = roadindex.Seconds(seconds)
	case meters == notGiven:
		return t.Errorf("the edge has neither seconds nor meters")
	case kmh == notGiven:
		road.Time = roadindex.AtSpeed(meters, defaultKMH)
	default:
		road.Time = roadindex.AtSpeed(meters, kmh)
	}
	if road.Time == roadindex.Unreachable || meters > math.MaxFloat32 {
		return t.Errorf("%w", errTooSlow)
	}
	m.b.AddRoad(road)
	return nil
}

const notGiven = -1

var errTooSlow = errors.New("the edge takes twelve days or more; times are in seconds and lengths in metres")

// amount returns a number that cannot be negative, or notGiven.
func amount(t *table.Reader, c table.Column) (float64, error) {
	if t.Empty(c) {
		return notGiven, nil
	}
	x, err := t.Float(c)
	if err == nil && x < 0 {
		err = t.Errorf("%s is %s, and cannot be negative", t.Name(c), t.Text(c))
	}
	return x, err
}
