// Package zones reads the outlines of the zones by which trip records hide their
// exact positions: from GeoJSON (RFC 7946), or from an ESRI shapefile with its
// projection.
package zones

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/internal/formats/unzip"
)

// maxFileBytes bounds each file that is read, which is held in memory whole.
const maxFileBytes = 256 << 20

// idField is the attribute that trips call a zone by.
var idField = table.Field{Name: "zone_id", Aliases: []string{
	"LocationID", "taxi_zone_id", "area_numbe", "area_number", "area_num_1", "community_area",
	"geoid", "geoid10", "geoid20", "taz", "id", "zone", "OBJECTID", "name",
}}

// A Zone is an area in degrees of longitude and latitude.
type Zone struct {
	Bound  orb.Bound
	shapes [][]ring // a point is in a shape if an odd number of its rings hold it
}

// A ring is kept cut into bands of latitude, so that a test looks at few of its points.
type ring struct {
	bound orb.Bound
	bands []orb.Ring
}

func newRing(points orb.Ring) ring {
	const pointsPerBand, mostBands = 16, 32
	r := ring{points.Bound(), make([]orb.Ring, min(len(points)/pointsPerBand+1, mostBands))}
	for i := range r.bands {
		band := r.bound
		band.Min[1] = r.bound.Bottom() + float64(i)*r.bandHeight()
		band.Max[1] = band.Min[1] + r.bandHeight()
		r.bands[i] = clip.Ring(band.Pad(1e-9), append(slices.Clone(points), points[0])) // padded against rounding
	}
	return r
}

func (r ring) bandHeight() float64 {
	return max(r.bound.Top()-r.bound.Bottom(), 1e-9) / float64(len(r.bands))
}

func (r ring) contains(p orb.Point) bool {
	if !r.bound.Contains(p) {
		return false
	}
	band := r.bands[min(int((p.Lat()-r.bound.Bottom())/r.bandHeight()), len(r.bands)-1)]
	return len(band) > 0 && planar.RingContains(band, p)
}

// Contains tells whether p lies in the zone.
func (z *Zone) Contains(p orb.Point) bool {
	for _, shape := range z.shapes {
		inside := false
		for _, r := range shape {
			if r.contains(p) {
				inside = !inside
			}
		}
		if inside {
			return true
		}
	}
	return false
}

// A Set holds zones by their ID.
type Set map[string]*Zone

// ID returns the one spelling of an id: 7, 007 and 7.0 are the same zone, and so
// are Soho and SOHO.
func ID(text string) string {
	text = strings.TrimSpace(text)
	if x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strings.ToLower(text)
}

// add joins a shape, given as outer rings and holes in any order, to a zone.
func (s Set) add(id string, rings []orb.Ring) error {
	id = ID(id)
	if id == "" {
		return nil // no trip can name it
	}
	var shape []ring
	for _, points := range rings {
		if len(points) < 3 {
			continue
		}
		for _, p := range points {
			if !(math.Abs(p.Lon()) <= 180 && math.Abs(p.Lat()) <= 90) {
				return fmt.Errorf("zone %s has the point %.0f, %.0f, which is not in degrees; %s", id, p.X(), p.Y(), adviceToReproject)
			}
		}
		r := newRing(points)
		if s[id] == nil {
			s[id] = &Zone{Bound: r.bound}
		}
		s[id].Bound = s[id].Bound.Union(r.bound)
		shape = append(shape, r)
	}
	if shape != nil {
		s[id].shapes = append(s[id].shapes, shape)
	}
	return nil
}

// Read returns the zones in a GeoJSON file, or in a shapefile given by its .shp,
// its folder or a ZIP archive. Shapes that share an id are joined.
func Read(path string, opts table.Options) (Set, error) {
	set, err := read(path, opts)
	if err == nil && len(set) == 0 {
		return nil, fmt.Errorf("%s: holds no polygons with ids, so it cannot serve as --zones", path)
	}
	return set, err
}

func read(path string, opts table.Options) (Set, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return readOnlyShapefile(os.DirFS(path), path, opts)
	}
	file, err := unzip.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := readAll(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	switch {
	case bytes.HasPrefix(data, []byte(shapeMagic)):
		return readShapefile(os.DirFS(filepath.Dir(path)), filepath.Base(path), path, opts)
	case bytes.HasPrefix(data, []byte("PK")):
		archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return nil, fmt.Errorf("%s: is cut off or damaged (%w); download it again", path, err)
		}
		return readOnlyShapefile(archive, path, opts)
	}
	return parseGeoJSON(data, path, opts)
}

func readFile(folder fs.FS, name string) ([]byte, error) {
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return readAll(file)
}

func readAll(src io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(src, maxFileBytes+1))
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("is larger than %d MiB; keep only the zones of your city", maxFileBytes>>20)
	}
	return data, err
}
