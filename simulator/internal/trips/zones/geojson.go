package zones

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/hailway/hailway/internal/formats/table"
)

type feature struct {
	ID         any
	Properties map[string]any
	Geometry   geometry
}

type geometry struct {
	Type        string
	Coordinates json.RawMessage
	Geometries  []geometry
}

func parseGeoJSON(data []byte, name string, opts table.Options) (Set, error) {
	var collection struct {
		feature
		Features []feature
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err == nil {
		err = json.Unmarshal(data, &collection)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: --zones takes GeoJSON or a shapefile (.shp, folder or .zip), and this is neither, or is cut off: %w", name, err)
	}
	features := append(collection.Features, collection.feature) //nolint:gocritic // a lone feature stands for a collection
	seen := map[string]bool{}
	for i, f := range features {
		if _, taken := f.Properties["id"]; f.ID != nil && !taken {
			features[i].Properties = map[string]any{"id": f.ID}
			maps.Copy(features[i].Properties, f.Properties)
		}
		for property := range features[i].Properties {
			seen[property] = true
		}
	}
	if len(seen) == 0 {
		return nil, nil
	}
	header, err := table.NewHeader(name, slices.Sorted(maps.Keys(seen)), []table.Field{idField}, opts)
	if err != nil {
		return nil, err
	}
	idProperty := header.Name(header.Column(idField.Name))
	set := Set{}
	for i, f := range features {
		if id := f.Properties[idProperty]; id != nil {
			if err := set.addGeometry(fmt.Sprint(id), f.Geometry); err != nil {
				return nil, fmt.Errorf("%s, feature %d: %w", name, i+1, err)
			}
		}
	}
	return set, nil
}

// addGeometry adds the polygons of g. Points and lines have no inside.
func (s Set) addGeometry(id string, g geometry) (err error) {
	var polygons orb.MultiPolygon
	switch g.Type {
	case "Polygon":
		polygons = make(orb.MultiPolygon, 1)
		err = json.Unmarshal(g.Coordinates, &polygons[0])
	case "MultiPolygon":
		err = json.Unmarshal(g.Coordinates, &polygons)
	}
	if err != nil {
		return fmt.Errorf("the coordinates are not those of a %s: %w", g.Type, err)
	}
	for _, polygon := range polygons {
		if err := s.add(id, polygon); err != nil {
			return err
		}
	}
	for _, part := range g.Geometries {
		if err := s.addGeometry(id, part); err != nil {
			return err
		}
	}
	return nil
}
