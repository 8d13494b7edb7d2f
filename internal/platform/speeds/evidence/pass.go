package evidence

import (
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// leastShare is how much of an edge must be driven to tell its time.
	leastShare = 0.2
	// sharingVariance is that of the time of a drive over many edges, as evidence of any one of them.
	sharingVariance = 0.06
	// sweeps is how often the times of drives are divided, each time by the last result. With
	// noisy fixes it is done once, as more would fit the noise.
	sweeps = 4
)

// Pass is one vehicle's drive along one edge.
type Pass struct {
	Vehicle int
	Edge    roadindex.Edge
	At      time.Time // when it ended
	// Ratio is its time over the base time. Where the map's turn costs are too high, it can be less than zero.
	Ratio float64
	// Expected is the ratio that had been learned before it.
	Expected float64
	// Share is how much of the edge was driven, and Seconds how long that was expected to take.
	Share, Seconds float64
	// Blur is the variance that the fixes give the ratio, as a share of it, by their noise and sparseness.
	Blur float64
}

// pass is a Pass while its time is worked out.
type pass struct {
	leg     // with the share driven so far
	at      time.Time
	seconds float64
	// These are sums over its drives, weighted by its share in each.
	portion  float64 // of the drive that lies on this edge
	variance float64 // of the drive's length
}

// divide appends the passes that some drives complete. The last stays open, unless the trail has ended.
func (t *Trail) divide(passes []Pass, vehicle int, drives []drive, ended bool) []Pass {
	all, onward, exact := []pass{t.open}, true, true
	for i := range drives {
		d := &drives[i]
		onward = onward && d.outcome == Taken && (i == 0 || drives[i-1].Last == d.First)
		if d.outcome != Taken {
			d.legs = nil
		}
		exact = exact && d.noise() < exactNoise
		for j := range d.legs {
			l := &d.legs[j]
			if last := &all[len(all)-1]; !onward || last.share == 0 || last.edge != l.edge {
				all = append(all, pass{leg: leg{edge: l.edge, base: l.base, whole: l.whole}})
			}
			l.pass, onward = len(all)-1, true
			all[l.pass].add(l, d)
		}
	}
	count := 1
	if exact {
		count = sweeps
	}
	shareTimes(all, drives, count)
	t.open = pass{}
	if onward && !ended {
		all, t.open = all[:len(all)-1], all[len(all)-1]
	}
	for _, p := range all {
		if p.share >= leastShare {
			passes = append(passes, p.result(vehicle))
		}
	}
	return passes
}

func (p *pass) add(l *leg, d *drive) {
	p.share, p.at = p.share+l.share, d.end.Time
	p.portion += l.share * l.share * l.whole / d.expected
	// Noise at a fix lengthens one drive by what it takes from the next, so only that at the edge's ends counts.
	span := max(d.meters, d.meters*l.whole/d.expected)
	p.variance += l.share * 2 * d.noise() * d.noise() / (span * span)
}

// shareTimes gives each pass its seconds. What a drive took beyond the times of its legs is shared
// among them, in proportion to the times expected. The first pass may bring seconds from earlier drives.
func shareTimes(passes []pass, drives []drive, sweeps int) {
	carried := passes[0].seconds
	whole := make([]float64, len(passes)) // the time of each pass's edge, as last worked out
	for i := range passes {
		whole[i] = passes[i].whole
	}
	for range sweeps {
		for i := range passes {
			passes[i].seconds = 0
		}
		passes[0].seconds = carried
		for i := range drives {
			d := &drives[i]
			beyond := d.seconds() - d.turns
			for _, l := range d.legs {
				beyond -= l.share * whole[l.pass]
			}
			for _, l := range d.legs {
				passes[l.pass].seconds += l.share * (whole[l.pass] + beyond*l.whole/d.expected)
			}
		}
		for i, p := range passes {
			if p.share > 0 {
				whole[i] = p.seconds / p.share
			}
		}
	}
}

func (p *pass) result(vehicle int) Pass {
	// The edges of one drive all err alike, so each counts for less the more there are.
	portion := max(p.portion/p.share, 0.05)
	sharing := sharingVariance * (1 - portion) * (1 - portion) / portion
	return Pass{
		Vehicle: vehicle, Edge: p.edge, At: p.at, Ratio: p.seconds / p.share / p.base, Expected: p.whole / p.base,
		Share: min(p.share, 1), Seconds: p.share * p.whole, Blur: p.variance/p.share + sharing,
	}
}
