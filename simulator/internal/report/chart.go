package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	chartWidth, chartHeight = 440, 220
	// labelSize is the largest size that the page's styles give the text of a chart.
	labelSize = 14
)

// A paint is a colour, as 0xRRGGBB.
type paint uint32

// Blue is service and orange is its lack. They differ in lightness too, for print and for all eyes.
const (
	navy, blue, sky, mist paint = 0x12365f, 0x2a6db5, 0x74a9dd, 0xb9d5ef
	orange                paint = 0xf0932b
	axisGrey, gridGrey    paint = 0x8a94a1, 0xe4e8ed
)

func (p paint) RGBA() (r, g, b, a uint32) {
	return color.RGBA{R: uint8(p >> 16), G: uint8(p >> 8), B: uint8(p), A: 0xff}.RGBA()
}

// Hex returns the colour as a style sheet writes it.
func (p paint) Hex() string { return fmt.Sprintf("#%06x", uint32(p)) }

// figure is a chart with its words. One with nothing to show has no SVG, and its note says why.
type figure struct {
	Title, Note string
	Legend      []series
	SVG         template.HTML
}

// series is a row of values, of which those that are NaN are left out.
type series struct {
	Name   string
	Paint  paint
	values []float64
}

// nothing is the value of a series where it has none.
var nothing = math.NaN()

// axis is the range of a chart from left to right.
type axis struct {
	min, max float64
	ticks    []plot.Tick
	label    string
}

// scale is how the values of a chart are marked.
type scale struct {
	unit     string
	whole    bool    // no tick falls between whole numbers
	most     float64 // no value can be larger; 0 if there is no such limit
	floating bool    // it begins near the least value, and not at zero
}

var (
	counts       = scale{whole: true}
	percents     = scale{unit: "%", most: 100}
	minutes      = scale{unit: " min", whole: true}
	wholeSeconds = scale{unit: " s", whole: true}
)

// bars stacks series as bars of one width that fill the axis.
func (f figure) bars(x axis, y scale, layers ...series) figure {
	totals := make([]float64, len(layers[0].values))
	for _, layer := range layers {
		for i, value := range layer.values {
			totals[i] += value
		}
	}
	return f.draw(x, y.ticks(0, slices.Max(totals)), layers, stack(layers))
}

// lines draws series over the given positions. Only times of served rides can lack all values.
func (f figure) lines(x axis, y scale, at []float64, all ...series) figure {
	var marks []plot.Plotter
	bottom, top := math.Inf(1), 0.0
	for _, s := range slices.Backward(all) {
		var points plotter.XYs
		for i, value := range s.values {
			if !math.IsNaN(value) {
				points = append(points, plotter.XY{X: at[i], Y: value})
				bottom, top = min(bottom, value), max(top, value)
			}
		}
		marks = append(marks, &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: s.Paint, Width: 2}})
		if len(points) <= 20 {
			marks = append(marks, &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: s.Paint, Radius: 3.5, Shape: draw.CircleGlyph{}}})
		}
	}
	if math.IsInf(bottom, 1) {
		return figure{Title: f.Title, Note: nobodyServed}
	}
	return f.draw(x, y.ticks(bottom, top), all, marks...)
}

func (f figure) draw(x axis, y []plot.Tick, shown []series, marks ...plot.Plotter) figure {
	if len(shown) > 1 {
		f.Legend = shown
	}
	p := plot.New()
	p.BackgroundColor = nil
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: gridGrey, Width: 1}})
	p.Add(marks...)

	labels := &pageText{Handler: plot.DefaultTextHandler}
	for _, style := range []*text.Style{&p.X.Tick.Label, &p.Y.Tick.Label, &p.X.Label.TextStyle} {
		style.Handler, style.Font = labels, font.Font{Typeface: "Liberation", Variant: "Sans", Size: labelSize}
	}
	p.X.Min, p.X.Max, p.X.Tick.Marker, p.X.Label.Text = x.min, x.max, plot.ConstantTicks(x.ticks), x.label
	p.X.Label.Padding = 3
	p.X.LineStyle = draw.LineStyle{Color: axisGrey, Width: 1}
	p.X.Tick.LineStyle, p.X.Tick.Length, p.X.Padding = p.X.LineStyle, 4, 0
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = y[0].Value, y[len(y)-1].Value, plot.ConstantTicks(y)
	p.Y.Width, p.Y.Tick.Width, p.Y.Padding = 0, 0, 6

	canvas := vgsvg.New(chartWidth, chartHeight)
	p.Draw(draw.Crop(draw.New(canvas), 6, -6, 0, -4))
	var document strings.Builder
	_, _ = canvas.WriteTo(&document) // a Builder does not fail
	shapes := document.String()
	f.SVG = template.HTML(fmt.Sprintf(`<svg class="chart" viewBox="0 0 %d %d" role="img" aria-label="%s">%s%s</svg>`,
		chartWidth, chartHeight, template.HTMLEscapeString(f.Title),
		shapes[strings.Index(shapes, "<g "):strings.LastIndex(shapes, "</svg>")], labels.svg.String()))
	return f
}

// ticks returns round values that enclose a range.
func (s scale) ticks(bottom, top float64) []plot.Tick {
	const leastRange = 5 // of a floating scale, so that it makes no hill of a trifle
	if top <= 0 {
		top = max(1, s.most)
	}
	if s.most > 0 {
		top = min(top, s.most)
	}
	bottom = max(0, min(bottom, top-leastRange))
	if !s.floating {
		bottom = 0
	}
	step := roundUp((top - bottom) / 6)
	if s.whole {
		step = max(step, 1)
	}
	var ticks []plot.Tick
	for i := math.Floor(bottom / step); i <= math.Ceil(top/step-1e-9); i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: decimal(i*step) + s.unit})
	}
	return ticks
}

// roundUp returns the least of 1, 2 or 5 times a power of ten that is no less than x.
func roundUp(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, times := range []float64{1, 2, 5} {
		if times*power >= x {
			return times * power
		}
	}
	return 10 * power
}

// stack plots series as bars on top of each other, with one path for each series.
type stack []series

func (s stack) Plot(c draw.Canvas, p *plot.Plot) {
	below := make([]float64, len(s[0].values))
	width := (c.Max.X - c.Min.X) / vg.Length(len(below))
	gap := min(width/10, 4)
	for _, layer := range s {
		var bars vg.Path
		for i, value := range layer.values {
			if value > 0 {
				left := c.Min.X + vg.Length(i)*width
				bars = append(bars, vg.Rectangle{
					Min: vg.Point{X: left + gap, Y: c.Y(p.Y.Norm(below[i]))},
					Max: vg.Point{X: left + width - gap, Y: c.Y(p.Y.Norm(below[i] + value))},
				}.Path()...)
				below[i] += value
			}
		}
		c.SetColor(layer.Paint)
		c.Fill(bars)
	}
}

// pageText gathers the text of a plot as elements that are anchored and not styled, so that
// they take the page's font, whatever its widths. The plot's own font only makes room.
type pageText struct {
	text.Handler
	svg strings.Builder
}

func (t *pageText) Draw(_ vg.Canvas, label string, style text.Style, at vg.Point) {
	anchor := "middle"
	if style.XAlign == draw.XRight {
		anchor = "end"
	}
	baseline := at.Y + style.Height(label)*vg.Length(style.YAlign) + labelSize - style.FontExtents().Ascent
	fmt.Fprintf(&t.svg, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`,
		at.X, chartHeight-baseline, anchor, template.HTMLEscapeString(label))
}
