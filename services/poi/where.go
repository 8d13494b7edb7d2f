package poi

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/services/poi/internal/places"
)

const maxConditions = 64

// filterOf reads the conditions of a query. Its error calls them by field.
func filterOf(field string, where events.Where) (nearby.Filter, error) {
	if len(where) > maxConditions {
		return nil, events.Invalid("%s names %d attributes, and may name at most %d", field, len(where), maxConditions)
	}
	var filter nearby.Filter
	for _, name := range slices.Sorted(maps.Keys(where)) {
		condition, ok := conditionOf(name, where[name])
		if !ok {
			return nil, events.Invalid(`%s.%.80s must be a value, a list of values, or {"min": …, "max": …}`, field, name)
		}
		filter = append(filter, condition)
	}
	return filter, nil
}

func conditionOf(name string, demand json.RawMessage) (_ nearby.Condition, ok bool) {
	if bytes.HasPrefix(demand, []byte("{")) {
		var bounds struct{ Min, Max json.RawMessage }
		decoder := json.NewDecoder(bytes.NewReader(demand))
		decoder.DisallowUnknownFields()
		ok = decoder.Decode(&bounds) == nil && (bounds.Min != nil || bounds.Max != nil) && !isCompound(bounds.Min) && !isCompound(bounds.Max)
		return nearby.Between(name, places.Text(bounds.Min), places.Text(bounds.Max)), ok
	}
	var list []json.RawMessage
	if !isCompound(demand) || json.Unmarshal(demand, &list) != nil {
		list = []json.RawMessage{demand}
	}
	values := make([]string, len(list))
	for i, value := range list {
		values[i] = places.Text(value)
	}
	return nearby.OneOf(name, values...), !slices.ContainsFunc(list, isCompound)
}

func isCompound(value json.RawMessage) bool {
	return len(value) > 0 && (value[0] == '[' || value[0] == '{')
}
