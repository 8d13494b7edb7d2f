package zones

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
)

const adviceToReproject = "convert the zones to degrees, as with: ogr2ogr -t_srs EPSG:4326 zones.geojson FILE"

// The ellipsoid of WGS 84. NAD83, ETRS89 and the other satellite datums share it
// and lie within two metres; older ones have other axes, and are refused.
const (
	semiMajorAxis = 6378137.0
	flattening    = 1 / 298.257223563
	radians       = math.Pi / 180
)

var eccentricity = math.Sqrt(flattening * (2 - flattening))

// wktTerm matches the terms of a .prj that matter, as in PARAMETER["False_Easting",984250.0.
var wktTerm = regexp.MustCompile(`([A-Za-z]+)\s*\[\s*"([^"]*)"(?:\s*,\s*([-+.\deE]+))?`)

// parseProjection returns the way from a .prj file's coordinates to degrees. An
// empty .prj means that they are degrees already.
func parseProjection(prj string) (orb.Projection, error) {
	var system, method string
	parameters := map[string]float64{"scale_factor": 1}
	meters := 1.0
	terms := wktTerm.FindAllStringSubmatch(prj, -1)
	for _, term := range terms {
		name := strings.ToLower(term[2])
		value, _ := strconv.ParseFloat(term[3], 64) // some terms have none
		switch strings.ToUpper(term[1]) {
		case "PROJCS", "PROJCRS":
			system = term[2]
		case "SPHEROID", "ELLIPSOID":
			if value != semiMajorAxis {
				return nil, fmt.Errorf("has a datum on the ellipsoid %s, which is not supported", term[2])
			}
		case "PROJECTION":
			method = name
		case "PARAMETER":
			parameters[name] = value
		case "UNIT":
			meters = value // the last unit is that of the projection
		}
	}
	var inverse orb.Projection
	switch lower := strings.ToLower(system); {
	case len(terms) == 0 && strings.TrimSpace(prj) != "":
		return nil, errors.New("cannot be read")
	case system == "":
		return func(p orb.Point) orb.Point { return p }, nil
	case strings.HasPrefix(method, "lambert_conformal_conic"):
		inverse = inverseLambert(parameters)
	case method == "transverse_mercator", method == "gauss_kruger":
		inverse = inverseTransverseMercator(parameters)
	case strings.Contains(lower, "mercator") && (strings.Contains(lower, "web") || strings.Contains(lower, "pseudo")):
		inverse = project.Mercator.ToWGS84
	default:
		return nil, fmt.Errorf("has the projection %s, which is not supported", system)
	}
	east, north, meridian := parameters["false_easting"], parameters["false_northing"], parameters["central_meridian"]
	return func(p orb.Point) orb.Point {
		p = inverse(orb.Point{(p.X() - east) * meters, (p.Y() - north) * meters})
		return orb.Point{p.Lon() + meridian, p.Lat()}
	}, nil
}

// isometric returns the isometric latitude, the northing of a conformal map whose
// meridians are parallel. Both projections are simple in it.
func isometric(latitude float64) float64 {
	sin := math.Sin(latitude)
	return math.Atanh(sin) - eccentricity*math.Atanh(eccentricity*sin)
}

// geodetic is the inverse of isometric. Each round gains over two digits.
func geodetic(psi float64) (latitude float64) {
	for range 6 {
		latitude = math.Atan(math.Sinh(psi + eccentricity*math.Atanh(eccentricity*math.Sin(latitude))))
	}
	return latitude
}

// inverseLambert is the Lambert conformal conic, with one standard parallel or
// two: from metres off the origin to degrees off the central meridian.
func inverseLambert(parameters map[string]float64) orb.Projection {
	origin := parameters["latitude_of_origin"] * radians
	first := origin
	if degrees, ok := parameters["standard_parallel_1"]; ok {
		first = degrees * radians
	}
	parallelRadius := func(latitude float64) float64 {
		return semiMajorAxis * math.Cos(latitude) / math.Sqrt(1-math.Pow(eccentricity*math.Sin(latitude), 2))
	}
	cone := math.Sin(first)
	if degrees, ok := parameters["standard_parallel_2"]; ok && degrees*radians != first {
		second := degrees * radians
		cone = math.Log(parallelRadius(first)/parallelRadius(second)) / (isometric(second) - isometric(first))
	}
	// Radii are measured on the map, from the cone's apex.
	equatorRadius := parameters["scale_factor"] * parallelRadius(first) / cone * math.Exp(cone*isometric(first))
	originRadius := equatorRadius * math.Exp(-cone*isometric(origin))
	return func(p orb.Point) orb.Point {
		x, y := p.X()/equatorRadius, (originRadius-p.Y())/equatorRadius
		return orb.Point{math.Atan2(x, y) / cone / radians, geodetic(-math.Log(math.Hypot(x, y))/cone) / radians}
	}
}

// inverseTransverseMercator is as inverseLambert, by Krüger's series to the third
// order, which is good to a millimetre across a UTM zone.
func inverseTransverseMercator(parameters map[string]float64) orb.Projection {
	const n = flattening / (2 - flattening)
	forward := []float64{n/2 - 2*n*n/3 + 5*n*n*n/16, 13*n*n/48 - 3*n*n*n/5, 61 * n * n * n / 240}
	backward := []float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480}
	radius := parameters["scale_factor"] * semiMajorAxis / (1 + n) * (1 + n*n/4)
	conformal := math.Atan(math.Sinh(isometric(parameters["latitude_of_origin"] * radians)))
	origin := conformal
	for j, a := range forward {
		origin += a * math.Sin(2*float64(j+1)*conformal)
	}
	return func(p orb.Point) orb.Point {
		north, east := origin+p.Y()/radius, p.X()/radius
		xi, eta := north, east // the same point on the sphere's projection
		for j, b := range backward {
			k := 2 * float64(j+1)
			xi -= b * math.Sin(k*north) * math.Cosh(k*east)
			eta -= b * math.Cos(k*north) * math.Sinh(k*east)
		}
		return orb.Point{math.Atan2(math.Sinh(eta), math.Cos(xi)) / radians, geodetic(math.Atanh(math.Sin(xi)/math.Cosh(eta))) / radians}
	}
}
