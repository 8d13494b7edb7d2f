package report

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"golang.org/x/image/vector"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// mapSize is the longer side of a map, in the units of its SVG.
	mapSize         = 600
	metersPerDegree = 111_195
)

// view is the part of the Earth that a map shows, with north up.
type view struct {
	Width, Height float64
	centre        roadindex.Point
	meters        float64 // in one unit
}

// viewOf returns a view of some points, of which it may leave out a stray few.
func viewOf(points []roadindex.Point) view {
	const stray, margin, leastMeters, narrowest = 0.002, 1.12, 1000, 0.85
	lons, lats := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		lons[i], lats[i] = p.Lon, p.Lat
	}
	slices.Sort(lons)
	slices.Sort(lats)
	west, east, south, north := quantile(lons, stray), quantile(lons, 1-stray), quantile(lats, stray), quantile(lats, 1-stray)
	v := view{centre: roadindex.Point{Lon: (west + east) / 2, Lat: (south + north) / 2}}
	wide := max(leastMeters, margin*(east-west)*v.metersPerLon())
	high := max(leastMeters, margin*(north-south)*metersPerDegree)
	v.meters = max(wide, high) / mapSize
	v.Width, v.Height = math.Round(max(wide/v.meters, narrowest*mapSize)), math.Round(max(high/v.meters, narrowest*mapSize))
	return v
}

func (v view) metersPerLon() float64 { return metersPerDegree * math.Cos(v.centre.Lat*math.Pi/180) }

func (v view) project(p roadindex.Point) (x, y float64) {
	return v.Width/2 + (p.Lon-v.centre.Lon)*v.metersPerLon()/v.meters, v.Height/2 - (p.Lat-v.centre.Lat)*metersPerDegree/v.meters
}

// drawRoads returns the roads in view as an image, whose size is bounded however many they are.
func drawRoads(g *roadindex.Graph, v view) template.URL {
	const pixels = 2 // in one unit
	// A street is drawn about as wide as it is, within what can be seen and what looks clumsy.
	halfWidth := pixels * min(max(6/v.meters, 0.15), 1.5)
	bounds := image.Rect(0, 0, int(pixels*v.Width), int(pixels*v.Height))
	pen := vector.NewRasterizer(bounds.Dx(), bounds.Dy())
	for e := range roadindex.Edge(g.Edges()) {
		if g.Twin(e) < e {
			continue
		}
		shape := g.Shape(e)
		for i := range shape[1:] {
			x0, y0 := v.project(shape[i])
			x1, y1 := v.project(shape[i+1])
			if max(x0, x1) >= 0 && min(x0, x1) <= v.Width && max(y0, y1) >= 0 && min(y0, y1) <= v.Height {
				stroke(pen, pixels*x0, pixels*y0, pixels*x1, pixels*y1, halfWidth)
			}
		}
	}
	cover := image.NewAlpha(bounds)
	pen.Draw(cover, bounds, image.Opaque, image.Point{})

	picture := image.NewPaletted(bounds, color.Palette{paint(0xf8f9fb), paint(0xe3e7ec), paint(0xced4dc), paint(0xb9c1cc)})
	for i, alpha := range cover.Pix {
		picture.Pix[i] = alpha / 64
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a Buffer does not fail
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
}

func stroke(pen *vector.Rasterizer, x0, y0, x1, y1, halfWidth float64) {
	length := math.Hypot(x1-x0, y1-y0)
	if length == 0 {
		return
	}
	dx, dy := (y0-y1)*halfWidth/length, (x1-x0)*halfWidth/length
	pen.MoveTo(float32(x0+dx), float32(y0+dy))
	pen.LineTo(float32(x1+dx), float32(y1+dy))
	pen.LineTo(float32(x1-dx), float32(y1-dy))
	pen.LineTo(float32(x0-dx), float32(y0-dy))
	pen.ClosePath()
}
