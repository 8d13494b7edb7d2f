package roam

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Errors for a query that makes no sense.
var (
	ErrRho    = errors.New("rho must be a number from 0 up, such as 0.25 for a quarter more time")
	ErrMethod = errors.New("the method must be auto, basic, bis or sketch")
)

// Method is a way to answer a query. All agree on whether it is feasible.
type Method uint8

const (
	// Auto gives the shortest route through the area, from the labels.
	Auto Method = iota
	// Basic searches all around the start, and then back from the end. It needs no
	// index, and gives the first rho-route that it meets.
	Basic
	// BIS is Basic from both ends at once, with temporary stops.
	BIS
	// Sketch prunes on the sketch graph, and searches toward the end by landmarks.
	Sketch
)

var methodNames = []string{Auto: "auto", Basic: "basic", BIS: "bis", Sketch: "sketch"}

// ParseMethod returns the method of a name that String gives. No name means Auto.
func ParseMethod(name string) (Method, error) {
	i := slices.Index(methodNames, name)
	if i < 0 && name != "" {
		return Auto, fmt.Errorf("%w, and is %q", ErrMethod, name)
	}
	return Method(max(i, 0)), nil
}

// String returns "auto", "basic", "bis" or "sketch".
func (m Method) String() string {
	if int(m) >= len(methodNames) {
		return fmt.Sprintf("Method(%d)", m)
	}
	return methodNames[m]
}

// Query asks for a route between two places that passes through an area, and takes
// at most 1 + Rho times as long as the fastest.
type Query struct {
	From, To roadindex.Place
	Area     *Area
	Rho      float64
}

// Answer is what a query found.
type Answer struct {
	Feasible bool
	// Direct is the time of the fastest route, through the area or not.
	Direct roadindex.Millis
	// Method is the one that answered, which is Auto while the sketch is not ready.
	Method Method

	// The rest is set if the query is feasible. Via is a junction of the route in the area.
	Time  roadindex.Millis
	Via   roadindex.Junction
	Route *roadindex.Route
}

// CheckRho returns an error that wraps ErrRho, unless rho is finite and not negative.
func CheckRho(rho float64) error {
	if !(rho >= 0 && rho <= math.MaxFloat64) {
		return fmt.Errorf("%w, and is %v", ErrRho, rho)
	}
	return nil
}

// Limit returns the longest time within 1 + rho times the direct one, and is below
// Unreachable. Rho counts as it was written: 0.3 allows 13 s for 10 s, although the
// nearest float64 is a little less. It must pass CheckRho.
func Limit(direct roadindex.Millis, rho float64) roadindex.Millis {
	const longest = roadindex.Unreachable - 1
	extra := math.Round(rho * float64(direct))
	// The quotient of a time exactly on the limit rounds to the same float64 as rho did.
	if extra > 0 && extra/float64(direct) > rho {
		extra--
	}
	return roadindex.Millis(min(float64(direct)+extra, float64(longest)))
}
