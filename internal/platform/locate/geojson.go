package locate

import (
	"bytes"
	"encoding/json"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// geoJSON is any GeoJSON object, as far as it can hold polygons.
type geoJSON struct {
	Type        string            `json:"type"`
	Coordinates json.RawMessage   `json:"coordinates"`
	Geometry    json.RawMessage   `json:"geometry"`
	Features    []json.RawMessage `json:"features"`
}

// maxNesting is how deep a polygon lies in a collection of features.
const maxNesting = 2

// Polygons reads a GeoJSON Polygon or MultiPolygon: bare, as a Feature or in a FeatureCollection.
// It also takes a polygon's coordinates alone, or those of its one ring.
func Polygons(data []byte) ([]orb.Polygon, error) {
	parts, err := polygons(bytes.TrimSpace(data), 0)
	if err == nil && len(parts) == 0 {
		err = events.Invalid("there is no polygon in it")
	}
	return parts, err
}

func polygons(data []byte, depth int) (parts []orb.Polygon, err error) {
	if bytes.HasPrefix(data, []byte("[")) {
		if parts, err = rings(data, 3); err != nil {
			parts, err = rings(data, 2)
		}
		return parts, err
	}
	var g geoJSON
	if err := json.Unmarshal(data, &g); err != nil || depth > maxNesting {
		return nil, events.Invalid("a polygon must be GeoJSON")
	}
	switch g.Type {
	case "Polygon":
		return rings(g.Coordinates, 3)
	case "MultiPolygon":
		return rings(g.Coordinates, 4)
	case "Feature":
		return polygons(g.Geometry, depth+1)
	case "FeatureCollection":
		for _, feature := range g.Features {
			more, err := polygons(feature, depth+1)
			if err != nil {
				return nil, err
			}
			parts = append(parts, more...)
		}
		return parts, nil
	}
	return nil, events.Invalid("the GeoJSON type is %.40q, and must be Polygon or MultiPolygon", g.Type)
}

// rings reads coordinates that are nested so deep: 2 for a ring, 3 for a polygon, 4 for several.
func rings(data []byte, depth int) ([]orb.Polygon, error) {
	malformed := events.Invalid("a polygon's coordinates must be rings of [longitude, latitude]")
	var nested [][][][]float64
	if json.Unmarshal(bytes.Join([][]byte{bytes.Repeat([]byte("["), 4-depth), data, bytes.Repeat([]byte("]"), 4-depth)}, nil), &nested) != nil {
		return nil, malformed
	}
	parts := make([]orb.Polygon, len(nested))
	for i, part := range nested {
		for _, positions := range part {
			ring := make(orb.Ring, len(positions))
			for j, position := range positions {
				if len(position) < 2 {
					return nil, malformed
				}
				ring[j] = orb.Point(position[:2])
			}
			parts[i] = append(parts[i], ring)
		}
	}
	return parts, nil
}

// Overlaps returns an error unless a box comes near the map. The error calls the box by what.
func Overlaps(g *roadindex.Graph, what string, box orb.Bound) error {
	const margin = 0.01 // degrees, about a kilometre
	low, high := g.Bounds()
	bounds := orb.Bound{Min: orb.Point{low.Lon, low.Lat}, Max: orb.Point{high.Lon, high.Lat}}.Pad(margin)
	if bounds.Intersects(box) {
		return nil
	}
	_, err := g.Snap(roadindex.Point{Lon: box.Center().Lon(), Lat: box.Center().Lat()})
	return events.CodeOffMap.Errorf("%s lies off the map: %v", what, err)
}
