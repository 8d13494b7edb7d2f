package report

import (
	"fmt"
	"math"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/number"
)

const day = 24 * time.Hour

var english = message.NewPrinter(language.English)

func count(n int) string { return english.Sprint(n) }

// counted returns a number with its noun, which must take an s for its plural.
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

// decimal writes a number with the digits that it needs, up to eight after the point.
func decimal(x float64) string { return english.Sprint(number.Decimal(x, number.MaxFractionDigits(8))) }

func share[T int | float64 | time.Duration](part, whole T) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

// percent writes a share. It never rounds to all, or to none.
func percent(share float64) string {
	switch {
	case share <= 0 || share >= 1:
		return fmt.Sprintf("%.0f%%", 100*share)
	case share < 0.0005:
		return "<0.1%"
	}
	return fmt.Sprintf("%.1f%%", min(100*share, 99.9))
}

// span writes a duration in its two largest units, as in "3 min 20 s", on one line.
func span(d time.Duration) string {
	units := []struct {
		size time.Duration
		name string
	}{{day, "d"}, {time.Hour, "h"}, {time.Minute, "min"}, {time.Second, "s"}}
	d = max(d, 0).Round(time.Second)
	for len(units) > 2 && d < units[0].size {
		units = units[1:]
	}
	large, small := units[0], units[1]
	d = d.Round(small.size)
	var parts []string
	if d >= large.size {
		parts = append(parts, count(int(d/large.size)), large.name)
	}
	if rest := d % large.size; rest > 0 || d == 0 {
		parts = append(parts, count(int(rest/small.size)), small.name)
	}
	return strings.Join(parts, "\u00a0")
}

func seconds(s float64) string { return span(time.Duration(s * float64(time.Second))) }

// hours writes an amount of driving.
func hours(h float64) string {
	if h < 10 {
		return span(time.Duration(h * float64(time.Hour)))
	}
	return count(int(math.Round(h))) + "\u00a0h"
}

func kilometers(km float64) string {
	if km < 10 {
		return fmt.Sprintf("%.1f\u00a0km", km)
	}
	return count(int(math.Round(km))) + "\u00a0km"
}
