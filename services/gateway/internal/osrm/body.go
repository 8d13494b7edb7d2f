package osrm

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// readBody reads a POST, whose members are the parts of a URL with their lists as arrays.
func (q *request) readBody(body []byte) error {
	var members map[string]any
	if err := json.Unmarshal(body, &members); err != nil || members["coordinates"] == nil {
		return refuse(invalidQuery, "the body must be a JSON object with coordinates")
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		var err error
		switch text := queryValue(members[name], ";"); {
		case members[name] == nil:
		case name == "coordinates":
			err = q.readCoordinates(text)
		case name == "format":
			err = checkFormat(text)
		default:
			err = q.set(name, text)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// queryValue returns a JSON value as a URL has it.
func queryValue(value any, between string) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return v
	case bool:
		return strconv.FormatBool(v)
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case []any:
		items := make([]string, len(v))
		for i := range v {
			items[i] = queryValue(v[i], ",")
		}
		return strings.Join(items, between)
	}
	return "{…}" // which no option takes
}
