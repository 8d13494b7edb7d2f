package traffic

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/events"
)

// EveryHour stands for the hour of a row that holds all day.
const EveryHour = -1

// closedWord stands in a file for the time or the speed of a closed road.
const closedWord = "closed"

// period is when a row of a speeds file holds.
type period struct {
	days Days
	hour int8 // or EveryHour
}

var always = period{EveryDay, EveryHour}

// speedTable without a header is OSRM's speed file: from, to and km/h, then anything.
var speedTable = table.Schema{Headerless: true, Fields: []table.Field{
	{Name: "from", Aliases: []string{"from_node", "from_osm_id", "from_node_id", "source", "u"}},
	{Name: "to", Aliases: []string{"to_node", "to_osm_id", "to_node_id", "target", "v"}},
	{Name: "kmh", Aliases: []string{"speed", "speed_kmh", "speed_kph", "edge_speed_in_km_h", "kph"}, Optional: true},
	{Name: "seconds", Aliases: []string{"travel_time", "travel_time_s", "travel_seconds", "time_s", "duration", "duration_s", "secs"}, Optional: true},
	{Name: "hour", Aliases: []string{"hour_of_day", "hours", "hr"}, Optional: true},
	{Name: "days", Aliases: []string{"day_of_week", "days_of_week", "weekdays", "weekday", "dow", "day_type", "day"}, Optional: true},
}}

// ReadSpeeds reads a speeds file that holds for one time, as a report does. Messages call it by name.
func ReadSpeeds(src io.Reader, name string) ([]events.TrafficEdge, error) {
	var edges []events.TrafficEdge
	var first period
	err := readRows(src, name, maxEdges, func(edge events.TrafficEdge, when period) error {
		if edges == nil {
			first = when
		}
		if when != first {
			return errors.New("is for another hour or day than row 1, and a report holds from now on; speeds by the hour are for --traffic")
		}
		edges = append(edges, edge)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return edges, nil
}

// speedReader reads the cells of a speeds file.
type speedReader struct {
	*table.Reader
	from, to, kmh, seconds, hour, days table.Column

	daysByText map[string]Days // a file spells its days in few ways, which are slow to parse
}

// readRows gives each row of a speeds file to take, whose error is that row's.
func readRows(src io.Reader, name string, most int, take func(events.TrafficEdge, period) error) error {
	t, err := table.NewReader(src, name, speedTable, table.Options{})
	if err != nil {
		return err
	}
	r := speedReader{t, t.Column("from"), t.Column("to"), t.Column("kmh"), table.Absent, table.Absent, table.Absent, map[string]Days{}}
	if t.HasHeader() {
		r.seconds, r.hour, r.days = t.Column("seconds"), t.Column("hour"), t.Column("days")
	}
	if r.kmh == table.Absent && r.seconds == table.Absent {
		return fmt.Errorf("%s: no column is named seconds or kmh; the header is like from,to,hour,seconds", name)
	}
	for t.Next() {
		if t.Row() > most {
			return fmt.Errorf("%s has more than %d rows", name, most)
		}
		edge, err := r.edge()
		if err != nil {
			return err
		}
		when, err := r.period()
		if err != nil {
			return err
		}
		if err := take(edge, when); err != nil {
			return t.Errorf("%w", err)
		}
	}
	return t.Err()
}

func (r *speedReader) edge() (events.TrafficEdge, error) {
	edge := events.TrafficEdge{From: events.NodeID(r.Text(r.from)), To: events.NodeID(r.Text(r.to))}
	if err := r.Broken(); err != nil {
		return edge, err
	}
	column, field, kind := r.kmh, &edge.KMH, "a speed in km/h"
	if r.seconds != table.Absent && r.Empty(r.kmh) {
		column, field, kind = r.seconds, &edge.Seconds, "a number of seconds"
	}
	value, err := r.Degrees(column) // like an angle, these have no thousands
	switch {
	case err == nil && value >= 0:
		*field = &value
	case strings.EqualFold(r.Text(column), closedWord):
		edge.Closed = true
	case !r.HasHeader() && r.Row() == 1:
		return edge, r.Errorf("%.60q is not %s; a file has the header from,to,hour,seconds or the like, or else the columns from, to and km/h", r.Text(column), kind)
	default:
		return edge, r.Errorf("%s is %.60q, which is not %s", r.Name(column), r.Text(column), kind)
	}
	return edge, nil
}

func (r *speedReader) period() (period, error) {
	when := always
	if !r.Empty(r.hour) {
		hour, ok := parseHour(r.Text(r.hour))
		if !ok {
			return when, r.Errorf("%s is %.60q, and must be from 0 to 23, or empty for all day", r.Name(r.hour), r.Text(r.hour))
		}
		when.hour = hour
	}
	if r.Empty(r.days) {
		return when, nil
	}
	text := r.Text(r.days)
	if r.daysByText[text] == 0 {
		days, err := parseDays(text)
		if err != nil {
			return when, r.Errorf("%s is %.60q: %w", r.Name(r.days), text, err)
		}
		r.daysByText[text] = days
	}
	when.days = r.daysByText[text]
	return when, nil
}

var spelledHour = regexp.MustCompile(`^(\d\d?)(?:[.,]0+|(?::00){1,2})?\s*(h|am|pm)?$`)

// parseHour reads 8, 08:00, 8.0, 8h or 8 am.
func parseHour(text string) (int8, bool) {
	hour, err := strconv.Atoi(text)
	if err == nil {
		return int8(hour), hour >= 0 && hour < 24
	}
	parts := spelledHour.FindStringSubmatch(strings.ToLower(text))
	if parts == nil {
		return 0, false
	}
	hour, _ = strconv.Atoi(parts[1]) // it is digits
	switch parts[2] {
	case "am":
		return int8(hour % 12), hour >= 1 && hour <= 12
	case "pm":
		return int8(hour%12 + 12), hour >= 1 && hour <= 12
	default:
		return int8(hour), hour < 24
	}
}
