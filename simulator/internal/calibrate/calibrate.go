// Package calibrate learns road speeds from how long recorded trips took.
//
// An edge's time is the map's own, times a factor for each group that it is in: the whole map,
// its kind of road, its street, and its area at several scales. [Learn] routes the trips, fits
// the factors to their durations, and repeats, as the routes change with the speeds. The fit is
// robust, and draws each factor toward one, so a road that no trip used is timed like its groups.
package calibrate

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	rounds = 6
	// levellings is how often the whole map's factor is corrected at the end. Routes seek out
	// the roads that a fit has made too fast, so without it trips would be timed too short.
	levellings = 2
)

// Trip is a recorded journey, whose route is not known. There must be a way between its ends.
type Trip struct {
	From, To roadindex.Place
	Took     time.Duration
}

// Learn returns the speeds that best explain one or more trips. It uses the index for its
// trials, and leaves it with no traffic.
func Learn(ctx context.Context, index *roadindex.Index, trips []Trip) (Speeds, error) {
	defer index.SetTraffic()
	// The start is the map's times as a file can give them, with one speed for parallel edges.
	file := newStretches(index.Graph())
	speeds := file.speeds(allSeconds(index.SetTraffic()))
	weights, err := speeds.Apply(index)
	if err != nil {
		return nil, err
	}
	m := newModel(weights)
	for round := range rounds + levellings {
		journeys, err := route(ctx, weights, trips)
		if err != nil {
			return nil, err
		}
		if round == 0 || round >= rounds {
			m.level(journeys)
		}
		if round < rounds {
			// Ever shorter steps keep routes from swinging between two roads.
			m.fit(journeys, 2/float64(round+2))
		}
		speeds = file.speeds(m.seconds)
		if weights, err = speeds.Apply(index); err != nil {
			return nil, err
		}
	}
	return speeds, nil
}

// Accuracy says how well some travel times predict recorded trips. Both figures are medians,
// as shares of the recorded duration.
type Accuracy struct {
	Error float64 // of the size of the difference
	Bias  float64 // of the difference, which is negative where the prediction is too short
}

// Measure compares one or more trips with their fastest times. It leaves none out.
func Measure(w *roadindex.Weights, trips []Trip) Accuracy {
	sizes, differences := make([]float64, len(trips)), make([]float64, len(trips))
	for i, t := range trips {
		differences[i] = w.Time(t.From, t.To).Seconds()/t.Took.Seconds() - 1
		sizes[i] = math.Abs(differences[i])
	}
	return Accuracy{Error: median(sizes), Bias: median(differences)}
}

// median reorders the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
