package simulator

import (
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/roadindex"
)

// actualRoads are the times that vehicles really drive. They have an index of their own, since
// that of the services changes with what those are told and what they learn.
type actualRoads struct {
	index    *roadindex.Index
	baseline *traffic.Baseline // nil where the map's own times hold
	unknown  int               // rows of the file that name no road of the map
}

// loadActualRoads copies a map's index, and gives the copy the times of a speeds file, if one is named.
func loadActualRoads(mapped *roadindex.Index, path string) (*actualRoads, error) {
	index, err := roadindex.Restore(mapped.Store(nil), roadindex.Options{LabelBytes: -1})
	if err != nil {
		return nil, err
	}
	a := &actualRoads{index: index}
	if path == "" {
		return a, nil
	}
	a.baseline, a.unknown, err = traffic.LoadBaseline(index.Graph(), path)
	if err != nil {
		return nil, err
	}
	if a.baseline.Hourly() {
		return nil, errors.New(path + ": vehicles cannot drive by hourly speeds yet")
	}
	index.SetTraffic(a.baseline.Report(time.Time{}))
	return a, nil
}

// spread makes one driver's drives longer or shorter than the roads' times, each by a log-normal factor of mean 1.
type spread struct {
	sigma    float64
	rng      *rand.Rand      // the driver's own, so that no other's luck disturbs it
	drawnFor roadindex.Place // the goal that logFactor holds for, also if the route to it changes
	// logFactor is the logarithm of the factor, so that the zero value changes nothing.
	logFactor float64
}

// draw gives a drive its factor, unless it goes on to the same goal.
func (s *spread) draw(goal roadindex.Place) {
	if s.sigma > 0 && goal != s.drawnFor {
		s.drawnFor, s.logFactor = goal, s.sigma*s.rng.NormFloat64()-s.sigma*s.sigma/2
	}
}

func (s *spread) factor() float64 { return math.Exp(s.logFactor) }
