package mapfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/xmlfile"
)

// graphML is a file of OSMnx as far as it has been read.
type graphML struct {
	b          *roadindex.Builder
	keys       map[string]string // the name of each key's id
	undirected bool
	projected  bool
	nodes      map[string]graphMLNode
	early      []graphMLEdge // that came before one of their nodes
	edges      int
}

type graphMLNode struct {
	vertex roadindex.Vertex
	point  roadindex.Point
}

type graphMLEdge struct {
	row            int
	source, target string
	undirected     bool
	data           map[string]string
}

func readGraphML(b *roadindex.Builder, src io.Reader) error {
	m := graphML{b: b, keys: map[string]string{}, nodes: map[string]graphMLNode{}}
	if err := xmlfile.Walk(src, m.visit); err != nil {
		return err
	}
	for _, e := range m.early {
		if err := m.addEdge(e); err != nil {
			return fmt.Errorf("row %d: %w", e.row, err)
		}
	}
	if m.edges == 0 {
		return errors.New("the graph has no edges")
	}
	return nil
}

func (m *graphML) visit(d xmlfile.File, start *xml.StartElement) (err error) {
	switch start.Name.Local {
	case "key":
		m.keys[xmlfile.Attr(start, "id")] = xmlfile.Attr(start, "attr.name")
	case "graph":
		m.undirected = xmlfile.Attr(start, "edgedefault") == "undirected"
	case "node":
		data, err := m.data(d, start)
		if err != nil {
			return err
		}
		return m.addNode(xmlfile.Attr(start, "id"), data)
	case "edge":
		directed := xmlfile.Attr(start, "directed")
		e := graphMLEdge{
			row: d.Row(), source: xmlfile.Attr(start, "source"), target: xmlfile.Attr(start, "target"),
			undirected: directed == "false" || directed == "" && m.undirected,
		}
		if e.data, err = m.data(d, start); err != nil {
			return err
		}
		if err = m.addEdge(e); errors.Is(err, errNoSuchNode) {
			m.early, err = append(m.early, e), nil
		}
	}
	return err
}

// data returns the values of a node or an edge by name.
func (m *graphML) data(d xmlfile.File, start *xml.StartElement) (map[string]string, error) {
	var element struct {
		Data []struct {
			Key   string `xml:"key,attr"`
			Value string `xml:",chardata"`
		} `xml:"data"`
	}
	err := d.DecodeElement(&element, start)
	values := map[string]string{}
	for _, data := range element.Data {
		if value := strings.TrimSpace(data.Value); value != "nan" && value != "None" {
			values[cmp.Or(m.keys[data.Key], data.Key)] = value
		}
	}
	return values, err
}

func (m *graphML) addNode(id string, data map[string]string) error {
	if _, taken := m.nodes[id]; taken {
		return fmt.Errorf("an earlier node has the id %.40q too", id)
	}
	// A projected graph may still have the degrees of its nodes, though not of its shapes.
	lon, lonErr := strconv.ParseFloat(cmp.Or(data["lon"], data["x"]), 64)
	lat, latErr := strconv.ParseFloat(cmp.Or(data["lat"], data["y"]), 64)
	if lonErr != nil || latErr != nil {
		return fmt.Errorf("node %.40q needs a number in x, its longitude, and in y, its latitude", id)
	}
	p := roadindex.Point{Lon: lon, Lat: lat}
	if err := checkPoint(p); err != nil {
		return fmt.Errorf("node %.40q: %w", id, err)
	}
	m.projected = m.projected || data["lon"] != "" && data["lon"] != data["x"]
	m.nodes[id] = graphMLNode{m.b.AddVertex(id, p), p}
	return nil
}

var errNoSuchNode = errors.New("is no node of the graph")

func (m *graphML) addEdge(e graphMLEdge) error {
	for _, id := range [...]string{e.source, e.target} {
		if _, ok := m.nodes[id]; !ok {
			return fmt.Errorf("the edge names %.40q, which %w", id, errNoSuchNode)
		}
	}
	from, to := m.nodes[e.source], m.nodes[e.target]
	bends, err := m.bends(e.data["geometry"], from.point, to.point)
	if err != nil {
		return err
	}
	tags := pythonTags(e.data)
	road := roadindex.Road{Vertices: []roadindex.Vertex{from.vertex}, Name: tags.Find("name")}
	line, at := 0.0, from.point
	for _, bend := range bends {
		road.Vertices = append(road.Vertices, m.b.AddVertex("", bend))
		line, at = line+at.MetersTo(bend), bend
	}
	road.Vertices = append(road.Vertices, to.vertex)
	// An edge that joins several ways has the tags of them all.
	road.NoStopping = slices.ContainsFunc(tags, func(tag osm.Tag) bool { return profile.NoStopping(osm.Tags{tag}) })
	if road.Time, road.Meters, err = graphMLCost(e.data, tags, line+at.MetersTo(to.point)); err != nil {
		return err
	}
	m.edges++
	m.b.AddRoad(road)
	if e.undirected {
		slices.Reverse(road.Vertices)
		m.b.AddRoad(road)
	}
	return nil
}

// bends returns the inner points of a WKT line, in order from one node to the other.
func (m *graphML) bends(geometry string, from, to roadindex.Point) ([]roadindex.Point, error) {
	if geometry == "" || m.projected {
		return nil, nil
	}
	line, err := wkt.UnmarshalLineString(geometry)
	if err != nil || len(line) < 2 {
		return nil, fmt.Errorf("the geometry %.40q is not a WKT LINESTRING", geometry)
	}
	points := make([]roadindex.Point, len(line))
	for i, p := range line {
		points[i] = roadindex.Point{Lon: p.Lon(), Lat: p.Lat()}
		if err := checkPoint(points[i]); err != nil {
			return nil, fmt.Errorf("in the geometry, %w", err)
		}
	}
	if points[0].MetersTo(to) < points[0].MetersTo(from) {
		slices.Reverse(points)
	}
	return points[1 : len(points)-1], nil
}

// graphMLCost prefers the times and speeds that OSMnx can add to those of the car profile.
func graphMLCost(data map[string]string, tags osm.Tags, line float64) (roadindex.Millis, float64, error) {
	meters, kmh, seconds := line, float64(defaultKMH), float64(notGiven)
	if tags.HasTag("highway") || tags.HasTag("maxspeed") {
		kmh = profile.CarKMH(tags, profile.Forward)
	}
	for _, field := range [...]struct {
		name  string
		value *float64
	}{{"length", &meters}, {"speed_kph", &kmh}, {"travel_time", &seconds}} {
		if text := data[field.name]; text != "" {
			x, err := strconv.ParseFloat(text, 64)
			if err != nil || !(x >= 0 && x <= math.MaxFloat32) {
				return 0, 0, fmt.Errorf("%s is %.40q, and must be a number from 0 up", field.name, text)
			}
			*field.value = x
		}
	}
	time := roadindex.AtSpeed(meters, kmh)
	if seconds != notGiven {
		time = roadindex.Seconds(seconds)
	}
	if time == roadindex.Unreachable {
		return 0, 0, errTooSlow
	}
	return time, meters, nil
}

var pythonString = regexp.MustCompile(`'[^']*'|"[^"]*"`)

// pythonTags returns the tags of an edge, with one for each item of a list such as
// ['primary', 'secondary']. Limits are joined as OpenStreetMap would list them.
func pythonTags(data map[string]string) (tags osm.Tags) {
	for _, key := range [...]string{"highway", "name", "maxspeed", "bridge", "tunnel", "service", "surface"} {
		values := []string{data[key]}
		if strings.HasPrefix(data[key], "[") {
			values = pythonString.FindAllString(data[key], -1)
			for i, quoted := range values {
				values[i] = quoted[1 : len(quoted)-1]
			}
		}
		if key == "maxspeed" {
			values = []string{strings.Join(values, ";")}
		}
		for _, value := range values {
			if value != "" {
				tags = append(tags, osm.Tag{Key: key, Value: value})
			}
		}
	}
	return tags
}
