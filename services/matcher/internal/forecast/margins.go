package forecast

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// An ETA's error grows with this power of how far ahead it is: between the square root, for delays
	// that are independent from block to block, and proportion, for one that lasts all the way.
	growth = 0.75
	// A margin is stated by its width in seconds, for an ETA that is usualAhead away.
	usualAhead = 300.0
	// nearest stands for any shorter time ahead, at which the error is that of a fix or a tap.
	nearest = 30.0
	// widest keeps delays that no margin can cure, such as drivers who dawdle, from turning most riders away.
	widest = 150

	// The errors are those of the last recent minutes. A small fleet goes further back, until it has
	// so many that enoughLate of them may be late, but never to those that are outdated.
	recent, outdated = 10 * time.Minute, 3 * time.Hour
	enoughLate       = 8
	// Fewer than fewStops say nothing, and more than manyStops nothing new.
	fewStops, manyStops = 20, 2000
)

// ETA is the forecast for one stop on which its place in the plan was last decided.
type ETA struct {
	Pickup                  bool // or else a drop-off
	Made, Expected, Promise plan.Instant
	// Width is that of the margin then.
	Width float64
}

// Ahead returns how far ahead the forecast was.
func (e *ETA) Ahead() time.Duration { return time.Duration(e.Expected-e.Made) * time.Millisecond }

// scaled returns the seconds from the forecast to an instant, as they would be for a stop that is usualAhead away.
func (e *ETA) scaled(to plan.Instant) float64 {
	return float64(to-e.Expected) / 1000 / scale(e.Ahead().Seconds())
}

// scale returns the size of errors so many seconds ahead, against that at usualAhead.
func scale(ahead float64) float64 { return math.Pow(max(ahead, nearest)/usualAhead, growth) }

// Margins sizes the margin between promises and deadlines by how the recent ETAs turned out.
//
// Most stops have more slack than the margin asks for, so a quantile of the bare errors would turn riders away for
// nothing. Instead it holds the errors against the slack that stops really have, which gives the share that will be
// late. Waiting to count late rides would not do: they are known a quarter of an hour after the decisions that made them.
type Margins struct {
	onTime float64
	made   []outcome // the oldest first

	width  float64
	margin *plan.Margin
}

// outcome is a stop that has been made.
type outcome struct {
	ETA
	at plan.Instant
}

// NewMargins returns margins that aim for a share of rides on time. With 0 there never is one.
func NewMargins(onTime float64) *Margins { return &Margins{onTime: onTime} }

// Margin returns the one in force, which is nil while ETAs are good enough, and its width in seconds five minutes ahead.
func (m *Margins) Margin() (margin *plan.Margin, width float64) { return m.margin, m.width }

// Score notes when a stop was made.
func (m *Margins) Score(e ETA, at time.Time) {
	if m.onTime > 0 {
		m.made = append(m.made, outcome{e, plan.At(at)})
		m.made = m.made[max(0, len(m.made)-max(manyStops, m.enough())):]
	}
}

func (m *Margins) enough() int { return int(enoughLate / (1 - m.onTime)) }

// Update sizes the margin anew, for stops like those that are planned now.
func (m *Margins) Update(now time.Time, planned []ETA) {
	for len(m.made) > 0 {
		if age := now.Sub(m.made[0].at.Time()); age <= recent || age <= outdated && len(m.made) <= m.enough() {
			break
		}
		m.made = m.made[1:]
	}
	width := 0.0
	if len(m.made) >= fewStops {
		r := m.risk(planned)
		width = float64(sort.Search(widest, func(width int) bool { return r.late(float64(width)) <= 1-m.onTime }))
	}
	if width == m.width {
		return
	}
	m.width, m.margin = width, nil
	if width > 0 {
		m.margin = plan.NewMargin(func(ahead roadindex.Millis) roadindex.Millis {
			return roadindex.Seconds(width * scale(ahead.Seconds()))
		})
	}
}

// risk is errors and slack, all scaled to usualAhead.
type risk struct {
	errors            []float64 // in order
	pickups, dropoffs []slack
}

// slack is what a stop had to spare when it was planned, under a margin of some width.
type slack struct{ spare, width float64 }

func (m *Margins) risk(planned []ETA) (r risk) {
	add := func(e *ETA) {
		s := slack{e.scaled(e.Promise), e.Width}
		if e.Pickup {
			r.pickups = append(r.pickups, s)
		} else {
			r.dropoffs = append(r.dropoffs, s)
		}
	}
	for i := range m.made {
		o := &m.made[i]
		r.errors = append(r.errors, o.scaled(o.at))
		add(&o.ETA)
	}
	for i, n := 0, min(len(planned), manyStops); i < n; i++ {
		add(&planned[i*len(planned)/n])
	}
	slices.Sort(r.errors)
	return r
}

// late returns the share of rides that would be late under a margin. One that is late
// at both of its stops counts twice, which errs on the rider's side.
func (r *risk) late(width float64) (share float64) {
	for _, stops := range [...][]slack{r.pickups, r.dropoffs} {
		for _, s := range stops {
			// A wider margin rules out the tight plans alone; what a narrower one gives back is spent on more riders.
			spare := max(s.spare-max(s.width-width, 0), width)
			within := sort.Search(len(r.errors), func(i int) bool { return r.errors[i] > spare })
			share += float64(len(r.errors)-within) / float64(len(r.errors)*len(stops))
		}
	}
	return share
}
