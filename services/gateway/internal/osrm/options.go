package osrm

import (
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// option is a parameter of some services.
type option struct {
	services string
	takes    string // completes "must be"
	set      func(q *request, value string) (ok bool)
}

const (
	everywhere = "route table nearest match"
	ways       = "route match"

	boolean = "true or false"
	indexes = "indexes of coordinates, between semicolons"
)

var options = map[string]option{
	"bearings": {everywhere, "DEGREES,RANGE for each coordinate, between semicolons",
		func(q *request, v string) bool { return each(&q.bearings, v, readBearing) }},
	"radiuses": {everywhere, "metres or unlimited for each coordinate, between semicolons",
		func(q *request, v string) bool { return each(&q.radiuses, v, readRadius) }},
	"approaches": {"route table nearest", "curb, opposite or unrestricted for each coordinate, between semicolons",
		func(q *request, v string) bool { return each(&q.approaches, v, readApproach) }},
	"hints": {everywhere, "a hint for each coordinate, between semicolons; they are ignored",
		func(q *request, v string) bool { return each(&q.hints, v, func(*string, string) bool { return true }) }},
	"generate_hints": {everywhere, boolean,
		func(q *request, v string) bool { q.noHints = v == "false"; return isBoolean(v) }},
	"skip_waypoints": {everywhere, boolean,
		func(q *request, v string) bool { q.skipWaypoints = v == "true"; return isBoolean(v) }},
	"snapping": {everywhere, "default or any",
		func(q *request, v string) bool { return oneOf(&q.snapping, v, "default", "any") }},

	"steps": {ways, boolean,
		func(q *request, v string) bool { q.steps = v == "true"; return isBoolean(v) }},
	"geometries": {ways, "polyline, polyline6 or geojson",
		func(q *request, v string) bool { return oneOf(&q.geometries, v, "polyline", "polyline6", "geojson") }},
	"overview": {ways, "simplified, full, by_legs or false",
		func(q *request, v string) bool {
			return oneOf(&q.overview, v, "simplified", "full", "by_legs", "false")
		}},
	"waypoints": {ways, indexes,
		func(q *request, v string) bool { return v != "" && each(&q.waypoints, v, readCount) }},
	"annotations": {"route table match", "true, false, or between commas some of duration, distance and, except in a table, nodes, speed, weight and datasources",
		(*request).setAnnotations},
	"continue_straight": {ways, "default, true or false",
		func(q *request, v string) bool { return oneOf(&q.continueStraight, v, "default", "true", "false") }},
	"alternatives": {ways, "true, false or a number; none is ever found",
		func(_ *request, v string) bool { return isBoolean(v) || readCount(new(int), v) }},

	"sources": {"table", "all, or " + indexes,
		func(q *request, v string) bool { return v == "all" || v != "" && each(&q.sources, v, readCount) }},
	"destinations": {"table", "all, or " + indexes,
		func(q *request, v string) bool { return v == "all" || v != "" && each(&q.destinations, v, readCount) }},
	"fallback_speed": {"table", "metres a second, above 0",
		func(q *request, v string) bool { return readNumber(&q.fallbackSpeed, v) && q.fallbackSpeed > 0 }},
	"fallback_coordinate": {"table", "input or snapped",
		func(q *request, v string) bool { return oneOf(&q.fallbackCoordinate, v, "input", "snapped") }},
	"scale_factor": {"table", "a number above 0",
		func(q *request, v string) bool { return readNumber(&q.scale, v) && q.scale > 0 }},

	"number": {"nearest", "1 or more",
		func(q *request, v string) bool { return readCount(&q.number, v) && q.number > 0 }},

	"timestamps": {"match", "whole seconds since 1970 for each coordinate, between semicolons",
		func(q *request, v string) bool { return each(&q.timestamps, v, readCount) }},
	"gaps": {"match", "split or ignore",
		func(q *request, v string) bool { return oneOf(&q.gaps, v, "split", "ignore") }},
	"tidy": {"match", boolean + "; fixes that add nothing are always passed over",
		func(_ *request, v string) bool { return isBoolean(v) }},
}

// Options returns the names of a service's options, each with what it takes.
func (s *Service) Options() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for _, name := range slices.Sorted(maps.Keys(options)) {
			if o := options[name]; strings.Contains(o.services, s.Name) && !yield(name, o.takes) {
				return
			}
		}
	}
}

func (q *request) set(name, value string) error {
	switch o := options[name]; {
	case name == "exclude" && value == "none":
	case name == "exclude":
		return refuse(invalidValue, "exclude is not supported; a traffic report can close roads")
	case !strings.Contains(o.services, q.service.Name):
		return refuse(invalidQuery, "the option %.40q is not supported by %s", name, q.service.Name)
	case !o.set(q, value):
		return refuse(invalidQuery, "%s is %.80q, and must be %s", name, value, o.takes)
	}
	return nil
}

func (q *request) setAnnotations(value string) bool {
	known := []string{"duration", "distance", "nodes", "speed", "weight", "datasources"}
	if q.service.Name == "table" {
		known = known[:2]
	}
	switch value {
	case "true":
		q.annotations = known
	case "false":
		q.annotations = nil
	default: // some clients join every list with semicolons
		q.annotations = strings.Split(strings.ReplaceAll(value, ";", ","), ",")
	}
	return !slices.ContainsFunc(q.annotations, func(name string) bool { return !slices.Contains(known, name) })
}

func isBoolean(value string) bool { return value == "true" || value == "false" }

func oneOf(into *string, value string, known ...string) bool {
	*into = value
	return slices.Contains(known, value)
}

// each reads a list. An empty text is no list.
func each[T any](into *[]T, text string, read func(*T, string) bool) bool {
	*into = nil
	if text == "" {
		return true
	}
	for part := range strings.SplitSeq(text, ";") {
		*into = append(*into, *new(T))
		if !read(&(*into)[len(*into)-1], part) {
			return false
		}
	}
	return true
}

func readCount(into *int, text string) bool {
	n, err := strconv.ParseUint(text, 10, 48)
	*into = int(n)
	return err == nil
}

func readNumber(into *float64, text string) bool {
	x, err := strconv.ParseFloat(text, 64)
	*into = x
	return err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func readBearing(into **bearing, text string) bool {
	if text == "" {
		return true
	}
	b := new(bearing)
	*into = b
	degrees, within, _ := strings.Cut(text, ",")
	return readNumber(&b.degrees, degrees) && readNumber(&b.within, within) && b.degrees >= 0 && b.within >= 0
}

func readRadius(into **float64, text string) bool {
	if text == "" || text == "unlimited" {
		return true
	}
	*into = new(float64)
	return readNumber(*into, text) && **into >= 0
}

func readApproach(into *string, text string) bool {
	return oneOf(into, text, "", "unrestricted", "curb", "opposite")
}
