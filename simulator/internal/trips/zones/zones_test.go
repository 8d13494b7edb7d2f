package zones

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/internal/testkit/testenv"
)

func square(x, y, side float64) orb.Ring {
	return orb.Ring{{x, y}, {x, y + side}, {x + side, y + side}, {x + side, y}, {x, y}}
}

// sampleShapefile has zone 56 in two records, the first of them with a hole.
func sampleShapefile() (shp, dbf []byte) {
	little := binary.LittleEndian
	shp = append([]byte(shapeMagic), make([]byte, 96)...)
	for i, rings := range [][]orb.Ring{{square(0, 0, 3), square(1, 1, 1)}, {square(5, 0, 1)}} {
		record := append(little.AppendUint32(nil, 5), make([]byte, 32)...)
		record = little.AppendUint32(little.AppendUint32(record, uint32(len(rings))), uint32(5*len(rings)))
		for part := range rings {
			record = little.AppendUint32(record, uint32(5*part))
		}
		for _, points := range rings {
			record, _ = binary.Append(record, little, points)
		}
		shp, _ = binary.Append(shp, binary.BigEndian, []uint32{uint32(i + 1), uint32(len(record) / 2)})
		shp = append(shp, record...)
	}
	binary.BigEndian.PutUint32(shp[24:], uint32(len(shp)/2))
	dbf = make([]byte, 64)
	dbf[4], dbf[8], dbf[10], dbf[48] = 2, 65, 5, 4
	copy(dbf[32:], "LocationID")
	return shp, append(dbf, "\r   56   56"...)
}

const sampleGeoJSON = `{"type": "FeatureCollection", "features": [
	{"id": 1, "properties": {"location_id": "056", "code": "A"}, "geometry": {"type": "Polygon", "coordinates":
		[[[0,0],[3,0],[3,3],[0,3],[0,0]], [[1,1],[2,1],[2,2],[1,2],[1,1]]]}},
	{"id": 2, "properties": {"location_id": 56.0, "code": "a"}, "geometry": {"type": "MultiPolygon", "coordinates":
		[[[[5,0,9],[6,0,9],[6,1,9],[5,1,9],[5,0,9]]]]}},
	{"id": 3, "properties": {"location_id": 264}, "geometry": null}]}`

func folderOf(t *testing.T, files map[string][]byte) string {
	t.Helper()
	dir := t.TempDir()
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestShapesOfOneIDAreJoinedInEveryFormat(t *testing.T) {
	shp, dbf := sampleShapefile()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for name, data := range map[string][]byte{"zones/Z.SHP": shp, "zones/Z.DBF": dbf, "__MACOSX/._Z.SHP": nil} {
		file, _ := w.Create(name)
		fmt.Fprintf(file, "%s", data)
	}
	w.Close()
	dir := folderOf(t, map[string][]byte{"z.shp": shp, "z.dbf": dbf, "z.zip": archive.Bytes(), "z.json": []byte("\ufeff" + sampleGeoJSON)})
	for _, name := range []string{"z.shp", "", "z.zip", "z.json"} {
		set, err := Read(filepath.Join(dir, name), table.Options{})
		if err != nil || len(set) != 1 || set["56"] == nil {
			t.Fatalf("%q: got %v, %v", name, set, err)
		}
		for p, want := range map[orb.Point]bool{{0.5, 0.5}: true, {1.5, 1.5}: false, {5.5, 0.5}: true, {4, 0.5}: false} {
			if set["56"].Contains(p) != want {
				t.Errorf("%q: Contains(%v) is not %v", name, p, want)
			}
		}
	}
}

func TestBandsHoldTheSamePointsAsTheWholeRing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var star orb.Ring
	for angle := 0.0; angle < 2*math.Pi; angle += 0.02 {
		radius := 0.1 + random.Float64()
		star = append(star, orb.Point{radius * math.Cos(angle), radius * math.Sin(angle)})
	}
	banded := newRing(star)
	for range 3000 {
		p := orb.Point{2*random.Float64() - 1, 2*random.Float64() - 1}
		if want := planar.RingContains(star, p); banded.contains(p) != want {
			t.Fatalf("contains(%v) is not %v", p, want)
		}
	}
}

func TestColumnsFlagChoosesTheID(t *testing.T) {
	set, err := parseGeoJSON([]byte(sampleGeoJSON), "z", table.Options{Columns: "zone_id=code"})
	if err != nil || len(set) != 1 || set[ID("A")] == nil {
		t.Errorf("got %v, %v", set, err)
	}
}

func TestBadZoneFilesAreExplained(t *testing.T) {
	shp, dbf := sampleShapefile()
	billion := bytes.Clone(shp)
	binary.LittleEndian.PutUint32(billion[148:], 1e9)
	feet := bytes.Clone(shp)
	binary.LittleEndian.PutUint64(feet[160:], math.Float64bits(984250))
	for want, files := range map[string]map[string][]byte{
		"z.shp: is cut off":             {"z.shp": shp[:150], "z.dbf": dbf},
		"cut off or damaged":            {"z.shp": billion, "z.dbf": dbf},
		"its .dbf is cut off":           {"z.shp": shp, "z.dbf": dbf[:70]},
		".dbf file of the same name":    {"z.shp": shp},
		".prj file that would name":     {"z.shp": feet, "z.dbf": dbf},
		"projection Robinson":           {"z.shp": shp, "z.dbf": dbf, "z.prj": []byte(`PROJCS["Robinson",PROJECTION["Robinson"]]`)},
		"ellipsoid Airy_1830":           {"z.shp": shp, "z.dbf": dbf, "z.prj": []byte(`GEOGCS["OSGB",SPHEROID["Airy_1830",6377563.396,299.3]]`)},
		"takes GeoJSON or a shapefile":  {"z.shp": []byte("LocationID,Borough\n1,EWR\n")},
		"holds no polygons":             {"z.shp": []byte(`{"features": []}`)},
		"--columns zone_id=NAME":        {"z.shp": []byte(`{"features": [{"properties": {"code": 1}}]}`)},
		"which is not in degrees; conv": {"z.shp": []byte(strings.ReplaceAll(sampleGeoJSON, "[3,3]", "[984250,3]"))},
	} {
		if _, err := Read(filepath.Join(folderOf(t, files), "z.shp"), table.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestProjectionsGiveKnownPoints(t *testing.T) {
	prj := func(system, method string, parameters ...any) string {
		text := fmt.Sprintf(`PROJCS[%q,GEOGCS["",SPHEROID["",6378137,298.257],UNIT["Degree",0.01745]],PROJECTION[%q]`, system, method)
		for i := 0; i < len(parameters); i += 2 {
			text += fmt.Sprintf(`,PARAMETER[%q,%v]`, parameters[i], parameters[i+1])
		}
		return text + `,UNIT["Meter",1]]`
	}
	for _, c := range []struct {
		prj      string
		at, want orb.Point
	}{
		{ // Toronto's CN Tower
			prj("UTM 17N", "Transverse_Mercator", "False_Easting", 500000, "Central_Meridian", -81, "Scale_Factor", 0.9996),
			orb.Point{630084, 4833438}, orb.Point{-79.387139, 43.642567},
		},
		{
			prj("Illinois East", "Transverse_Mercator", "False_Easting", 300000, "Central_Meridian", -88.3333333, "Latitude_Of_Origin", 36.6666667),
			orb.Point{300000, 0}, orb.Point{-88.3333333, 36.6666667},
		},
		{
			prj("Vicgrid", "Lambert_Conformal_Conic_2SP", "False_Northing", 2500000, "Central_Meridian", 145, "Latitude_Of_Origin", -37, "Standard_Parallel_1", -36, "Standard_Parallel_2", -38),
			orb.Point{0, 2500000 - 11096}, orb.Point{145, -37.1},
		},
		{prj("WGS 84 / Pseudo-Mercator", "Mercator_1SP"), orb.Point{semiMajorAxis * math.Pi / 2, semiMajorAxis * math.Asinh(1)}, orb.Point{90, 45}},
	} {
		toDegrees, err := parseProjection(c.prj)
		if err != nil {
			t.Fatal(err)
		}
		if got := toDegrees(c.at); !(geo.Distance(got, c.want) < 1.5) {
			t.Errorf("%.24s: got %v, want %v", c.prj, got, c.want)
		}
	}
}

func TestTheCommissionsShapefileAgreesWithItsGeoJSON(t *testing.T) {
	fromShapes, err := Read(testenv.Shared(t, "data/trips/taxi_zones"), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	fromJSON, err := Read(testenv.Shared(t, "data/trips/taxi_zones.geojson"), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(fromShapes) != 260 || len(fromJSON) != 263 {
		t.Fatalf("got %d and %d zones", len(fromShapes), len(fromJSON))
	}
	for id, parts := range map[string][]string{"56": {"56", "57"}, "103": {"103", "104", "105"}} {
		for _, part := range parts {
			if !fromShapes[id].Bound.Pad(1e-4).Contains(fromJSON[part].Bound.Center()) {
				t.Errorf("zone %s lacks the shape that is %s in the GeoJSON", id, part)
			}
		}
		delete(fromShapes, id)
	}
	for id, zone := range fromShapes {
		want := fromJSON[id]
		if off := max(geo.Distance(zone.Bound.Min, want.Bound.Min), geo.Distance(zone.Bound.Max, want.Bound.Max)); off > 2 {
			t.Errorf("zone %s is %.1f m off", id, off)
		}
		random, differ := rand.New(rand.NewPCG(1, 2)), 0
		for range 200 {
			p := orb.Point{
				want.Bound.Left() + random.Float64()*(want.Bound.Right()-want.Bound.Left()),
				want.Bound.Bottom() + random.Float64()*(want.Bound.Top()-want.Bound.Bottom()),
			}
			if zone.Contains(p) != want.Contains(p) {
				differ++
			}
		}
		if differ > 4 {
			t.Errorf("zone %s differs at %d of 200 points", id, differ)
		}
	}
}

func checkInDegrees(t *testing.T, set Set) {
	t.Helper()
	world := orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}
	for id, zone := range set {
		zone.Contains(zone.Bound.Center())
		if zone.Bound.Union(world) != world {
			t.Errorf("zone %s spans %v", id, zone.Bound)
		}
	}
}

func FuzzShapefile(f *testing.F) {
	shp, dbf := sampleShapefile()
	f.Add(shp, dbf, "")
	f.Add(shp, dbf, `PROJCS["a",PROJECTION["Lambert_Conformal_Conic"],PARAMETER["Latitude_Of_Origin",40],UNIT["Foot",0.3]]`)
	f.Add(shp, dbf, `PROJCS["a",PROJECTION["Transverse_Mercator"]]`)
	f.Fuzz(func(t *testing.T, shp, dbf []byte, prj string) {
		set, _ := parseShapefile(shp, dbf, prj, "fuzz", table.Options{})
		checkInDegrees(t, set)
	})
}

func FuzzGeoJSON(f *testing.F) {
	f.Add([]byte(sampleGeoJSON))
	f.Fuzz(func(t *testing.T, data []byte) {
		set, _ := parseGeoJSON(data, "fuzz", table.Options{})
		checkInDegrees(t, set)
	})
}
