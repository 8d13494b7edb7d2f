package main

import (
	"bytes"
	"fmt"
	"math"
)

// The picture, and the edges of its plot, in pixels.
const (
	plotWidth, plotHeight = 520, 340
	plotLeft, plotRight   = 50, 500
	plotTop, plotBottom   = 40, 290
)

// shareAxis runs from a multiple of its step up to 100%.
type shareAxis struct {
	least, step int     // in percent
	from, to    float64 // in pixels
}

func newShareAxis(lowest, from, to float64) shareAxis {
	step := 5
	if lowest < 0.6 {
		step = 10
	}
	return shareAxis{least: max(0, int(math.Floor(100*lowest-0.5))/step*step), step: step, from: from, to: to}
}

func (a shareAxis) at(share float64) float64 {
	return a.from + (a.to-a.from)*(100*share-float64(a.least))/float64(100-a.least)
}

// plotOnTime draws the shares on time and served against the setting, as SVG. The trials are in the order of their settings.
func plotOnTime(trials []onTimeTrial) []byte {
	lowest := trials[0].setting
	for _, t := range trials {
		lowest = min(lowest, t.OnTime, t.Served)
	}
	x, y := newShareAxis(trials[0].setting, plotLeft, plotRight), newShareAxis(lowest, plotBottom, plotTop)
	var svg bytes.Buffer
	add := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12" fill="#333" role="img">`, plotWidth, plotHeight)
	add(`<title>The shares of rides on time and of requests served, at each setting of --on-time</title>`)
	add(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	for percent := y.least; percent <= 100; percent += y.step {
		at := y.at(float64(percent) / 100)
		add(`<path d="M%d %.1fH%d" stroke="#e4e4e4"/><text x="%d" y="%.1f" text-anchor="end">%d%%</text>`, plotLeft, at, plotRight, plotLeft-6, at+4, percent)
	}
	for percent := x.least; percent <= 100; percent += x.step {
		share := float64(percent) / 100
		add(`<path d="M%.1f %dv5" stroke="#888"/><text x="%.1[1]f" y="%[3]d" text-anchor="middle">%.2f</text>`, x.at(share), plotBottom, plotBottom+19, share)
	}
	add(`<text x="%d" y="%d" text-anchor="middle">--on-time</text>`, (plotLeft+plotRight)/2, plotHeight-12)

	line := func(key int, name, stroke, points string) {
		add(`<polyline points="%s" fill="none" %s/>`, points, stroke)
		add(`<path d="M%d 18h20" %s/><text x="%d" y="22">%s</text>`, key, stroke, key+26, name)
	}
	series := func(key int, name, colour string, of func(onTimeTrial) float64) {
		points := ""
		for _, t := range trials {
			points += fmt.Sprintf("%.1f,%.1f ", x.at(t.setting), y.at(of(t)))
			add(`<circle cx="%.1f" cy="%.1f" r="3.5" fill="%s"/>`, x.at(t.setting), y.at(of(t)), colour)
		}
		line(key, name, `stroke="`+colour+`" stroke-width="2"`, points)
	}
	first := float64(max(x.least, y.least)) / 100
	line(plotLeft+355, "The setting", `stroke="#888" stroke-dasharray="4 4"`, fmt.Sprintf("%.1f,%.1f %d,%d", x.at(first), y.at(first), plotRight, plotTop))
	series(plotLeft, "On time, of the served", "#1f4e8c", func(t onTimeTrial) float64 { return t.OnTime })
	series(plotLeft+175, "Served, of the requests", "#d9731a", func(t onTimeTrial) float64 { return t.Served })
	add(`</svg>`)
	return svg.Bytes()
}
