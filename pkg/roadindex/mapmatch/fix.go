package mapmatch

import (
	"math"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Fix is one position from a GPS receiver. All but its Point may be left out.
type Fix struct {
	Point roadindex.Point
	// Time is when it was taken. A fix with none is never wild for its speed.
	Time time.Time
	// Heading is in degrees clockwise from north, and Speed in m/s.
	Heading, Speed       float64
	HasHeading, HasSpeed bool
	// Accuracy is the usual error in metres. Zero means 10. Under a metre, Follow believes the fix as it is.
	Accuracy float64
}

const (
	usualNoise = 10 // metres
	leastNoise = 5  // maps are no better, whatever a receiver claims
	mostNoise  = 60

	standingSpeed = 0.5 // m/s; below it a heading is mostly noise

	// No vehicle gets further than topSpeed allows, plus leeway and three times the noise of both fixes.
	topSpeed = 70 // m/s
	leeway   = 100
)

// noise returns the standard deviation of the fix's error, in metres.
func (f *Fix) noise() float64 {
	if !(f.Accuracy > 0) {
		return usualNoise
	}
	return min(max(f.Accuracy, leastNoise), mostNoise)
}

func (f *Fix) exact() bool { return f.Accuracy > 0 && f.Accuracy < 1 }

func (f *Fix) standing() bool { return f.HasSpeed && f.Speed < standingSpeed }

func (f *Fix) hint() roadindex.Hint {
	return roadindex.Hint{
		AnyRoad: true, Heading: f.Heading, HasHeading: f.HasHeading,
		Moving: f.HasHeading && f.HasSpeed && f.Speed > 0,
	}
}

// step is the way from one fix to a later one.
type step struct {
	meters  float64 // in a straight line
	noise   float64 // the mean of both fixes
	seconds float64
	timed   bool
}

func stepBetween(from, to *Fix) step {
	s := step{meters: flatAt(to.Point).metersTo(from.Point), noise: (from.noise() + to.noise()) / 2}
	s.timed = !from.Time.IsZero() && !to.Time.IsZero()
	if s.timed {
		s.seconds = max(0, to.Time.Sub(from.Time).Seconds())
	}
	return s
}

// reach returns the most metres that can be driven in the step's time.
func (s step) reach() float64 {
	if !s.timed {
		return math.Inf(1)
	}
	return topSpeed*s.seconds + leeway + 6*s.noise
}

func (s step) possible() bool { return s.meters <= s.reach() }

// flat is the Earth laid flat around a point, to measure short distances fast.
type flat struct {
	roadindex.Point
	narrowing float64
}

func flatAt(p roadindex.Point) flat { return flat{p, math.Cos(p.Lat * math.Pi / 180)} }

func (f flat) metersTo(p roadindex.Point) float64 {
	const metersPerDegree = 111_195
	east, north := (p.Lon-f.Lon)*f.narrowing, p.Lat-f.Lat
	return metersPerDegree * math.Sqrt(east*east+north*north)
}

// degreesBetween returns how far two headings differ, from 0 to 180.
func degreesBetween(a, b float64) float64 {
	return math.Abs(a - b - 360*math.RoundToEven((a-b)/360))
}
