package places

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

var schema = table.Schema{Fields: []table.Field{
	{Name: "id", Optional: true},
	{Name: "node", Aliases: []string{"node_id"}, Optional: true},
	{Name: "lon", Aliases: []string{"longitude", "lng", "long", "stop_lon", "lon_deg", "longitude_deg"}, Optional: true},
	{Name: "lat", Aliases: []string{"latitude", "stop_lat", "lat_deg", "latitude_deg"}, Optional: true},
	{Name: "wkt", Aliases: []string{"the_geom", "geom", "geometry", "wkt_geom", "point", "shape", "position", "location"}, Optional: true},
	{Name: "x", Optional: true},
	{Name: "y", Optional: true},
}}

// sheet is a table of places, with the part that each column plays.
type sheet struct {
	*table.Reader
	id, node, lon, lat, wkt table.Column

	columns []table.Column // of the attributes
	names   []string
	values  []string // scratch

	// comma is set once the file is known to write 3,5 for 3.5; chosen, if the user has said which.
	comma, chosen bool
}

func (in *importer) readCSV(data []byte, opts table.Options) error {
	t, err := table.NewReader(bytes.NewReader(data), "the file", schema, opts)
	if err != nil {
		return err
	}
	mark := strings.ToLower(strings.TrimSpace(opts.Decimal))
	s := &sheet{Reader: t, comma: mark == "comma" || mark == ",", chosen: mark != ""}
	if err := s.findPosition(opts); err != nil {
		return err
	}
	if err := s.findAttributes(); err != nil {
		return err
	}
	for t.Next() {
		p, fault := s.place()
		if err := in.take(t.Row(), p, fault); err != nil {
			return err
		}
	}
	return t.Err()
}

// findPosition takes longitude and latitude before WKT, and that before x and y, which often are not degrees.
func (s *sheet) findPosition(opts table.Options) error {
	has := func(field string) bool { return s.Column(field) != table.Absent }
	s.id, s.node, s.lon, s.lat, s.wkt = s.Column("id"), s.Column("node"), table.Absent, table.Absent, table.Absent
	switch {
	case has("lon") && has("lat") && !opts.Maps("wkt"):
		s.lon, s.lat = s.Column("lon"), s.Column("lat")
	case has("node") && !opts.Maps("wkt"):
	case has("wkt") && (opts.Maps("wkt") || !has("x") || !has("y") || !strings.EqualFold(s.Name(s.Column("wkt")), "location")):
		s.wkt = s.Column("wkt")
	case has("x") && has("y"):
		s.lon, s.lat = s.Column("x"), s.Column("y")
	default:
		return fmt.Errorf("%w, or wkt=NAME, or node=NAME", s.Missing("lon", "lat"))
	}
	if !opts.Maps("node") && (opts.Maps("lon") || opts.Maps("wkt")) {
		s.node = table.Absent
	}
	return nil
}

// findAttributes takes all other columns. One that repeats a name gets a number after it.
func (s *sheet) findAttributes() error {
	s.columns = s.Others()
	for _, field := range schema.Fields {
		if c := s.Column(field.Name); !slices.Contains([]table.Column{table.Absent, s.id, s.node, s.lon, s.lat, s.wkt}, c) {
			s.columns = append(s.columns, c)
		}
	}
	if err := checkAttributes(len(s.columns), 0); err != nil {
		return fmt.Errorf("the file has too many columns: %w", err)
	}
	slices.Sort(s.columns)
	for _, c := range s.columns {
		name := s.Name(c)
		for n := 2; slices.Contains(s.names, name); n++ {
			name = s.Name(c) + "_" + strconv.Itoa(n)
		}
		s.names = append(s.names, name)
	}
	s.values = make([]string, len(s.names))
	return nil
}

func (s *sheet) place() (p *Place, err error) {
	if err := s.Broken(); err != nil {
		return nil, err
	}
	p = &Place{ID: s.Text(s.id)}
	if s.id == table.Absent {
		p.ID = strconv.Itoa(s.Row())
	}
	if p.At, err = s.position(); err != nil {
		return nil, err
	}
	return p, s.setAttributes(p)
}

func (s *sheet) position() (events.Place, error) {
	switch {
	case !s.Empty(s.node):
		return events.Place{Node: events.NodeID(s.Text(s.node))}, nil
	case s.wkt != table.Absent:
		lon, lat, err := s.Point(s.wkt)
		return events.At(lon, lat), err
	case s.lon == table.Absent:
		return events.Place{}, s.Errorf("%s is empty", s.Name(s.node))
	}
	lon, err := s.Degrees(s.lon)
	if err != nil {
		return events.Place{}, err
	}
	s.comma = s.comma || !s.chosen && strings.Contains(s.Text(s.lon), ",")
	lat, err := s.Degrees(s.lat)
	return events.At(lon, lat), err
}

var (
	commaNumber = regexp.MustCompile(`^[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?$`)
	toPoint     = strings.NewReplacer(".", "", ",", ".")
)

// setAttributes has a number with a decimal comma compare as a number, and come back as it was written.
func (s *sheet) setAttributes(p *Place) error {
	size := 0
	for i, c := range s.columns {
		s.values[i] = s.Text(c)
		size += len(s.names[i]) + len(s.values[i])
	}
	p.Attributes = nearby.NewAttributes(s.names, s.values)
	respelled := false
	for i, value := range s.values {
		if s.comma && strings.ContainsAny(value, ".,") && commaNumber.MatchString(value) {
			s.values[i], respelled = toPoint.Replace(value), true
		}
	}
	if respelled {
		p.Attributes, p.given = nearby.NewAttributes(s.names, s.values), string(textObject(p.Attributes))
	}
	return checkAttributes(len(s.names), size)
}
