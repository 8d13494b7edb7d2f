package simulator

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/roadindex"
)

// actualLabelBytes bounds the labels of the actual roads. Drivers ask far less than the matcher does.
const actualLabelBytes = 32 << 20

// roadTimes returns the times that vehicles really drive at a moment.
type roadTimes func(time.Time) *roadindex.Weights

// inForce returns the times of an index, whatever the moment.
func inForce(index *roadindex.Index) roadTimes {
	return func(time.Time) *roadindex.Weights { return index.Weights() }
}

// actualRoads are the roads as they really are. They have an index of their own, since
// that of the services changes with what those are told and what they learn.
type actualRoads struct {
	index    *roadindex.Index
	baseline *traffic.Baseline // nil where the map's own times hold
	unknown  int               // rows of the file that name no road of the map
}

// loadActualRoads copies a map's index, and reads the speeds file for it, if one is named.
func loadActualRoads(mapped *roadindex.Index, path string) (*actualRoads, error) {
	index, err := roadindex.Restore(mapped.Store(nil), roadindex.Options{LabelBytes: actualLabelBytes})
	if err != nil {
		return nil, err
	}
	a := &actualRoads{index: index}
	if path != "" {
		a.baseline, a.unknown, err = traffic.LoadBaseline(index.Graph(), path)
	}
	return a, err
}

// byLocalHour returns the times of the speeds file, by the hours and days of a zone.
func (a *actualRoads) byLocalHour(zone *time.Location) roadTimes {
	if a.baseline == nil {
		mapped := labelled(a.index.Weights())
		return func(time.Time) *roadindex.Weights { return mapped }
	}
	type hour struct {
		report  *roadindex.Report
		weights *roadindex.Weights
	}
	var last, other hour // two are in use at once, as riders book ahead for the next
	return func(at time.Time) *roadindex.Weights {
		report := a.baseline.Report(at.In(zone))
		if last.report != report {
			last, other = other, last
		}
		if last.report != report {
			last = hour{report, labelled(a.index.Weigh(nil, report))}
		}
		return last.weights
	}
}

func labelled(w *roadindex.Weights) *roadindex.Weights {
	_ = w.FillLabels(context.Background()) // it fails only if the context ends
	return w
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
