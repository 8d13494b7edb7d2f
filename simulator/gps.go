package simulator

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// exactMeters is the accuracy that a fix without noise claims: that of its seven decimals.
	exactMeters = 0.05
	// headingNoise is the standard deviation, in degrees, of the heading of a noisy fix.
	headingNoise = 10
	// settling is how many fixes a vehicle with noisy GPS sends at the usual interval after it has stopped.
	settling = 3
	// longestFixGap is the most time between the fixes of a moving vehicle that has no interval of its own.
	longestFixGap = 10 * time.Second
	// speedSample is how far back a receiver looks to tell its speed.
	speedSample = 200 * time.Millisecond
)

// gps is what a driver has last reported.
type gps struct {
	fixedAt  time.Time
	fixedOn  roadindex.Place
	standing int // how many fixes in a row it has sent from there
}

// receiver makes the fixes of all drivers.
type receiver struct {
	g     *roadindex.Graph
	noise float64
	rng   *rand.Rand
	// heartbeat is how often a parked vehicle reports, so as not to count as silent.
	heartbeat time.Duration
}

// due reports whether a driver has something to report.
func (r *receiver) due(d *driver) bool {
	return d.moving() || d.stalled() || d.place != d.fixedOn || d.now.Sub(d.fixedAt) >= r.heartbeat || r.noise > 0 && d.standing < settling
}

func (r *receiver) fix(d *driver) events.Fix {
	d.standing++
	if d.place != d.fixedOn {
		d.standing = 1
	}
	at := d.place.Point()
	n := &struct{ lon, lat, heading, speed, accuracy float64 }{lon: at.Lon, lat: at.Lat, accuracy: exactMeters}
	f := events.Fix{Vehicle: d.id, Time: d.now, Speed: &n.speed, Accuracy: &n.accuracy}
	f.Lon, f.Lat = &n.lon, &n.lat
	if heading, ok := r.g.Heading(d.place); ok {
		n.heading, f.Heading = heading, &n.heading
		n.speed = d.speed()
	}
	d.fixedAt, d.fixedOn = d.now, d.place
	if r.noise > 0 {
		const metersPerDegree = 111_195
		n.lat += r.rng.NormFloat64() * r.noise / metersPerDegree
		n.lon += r.rng.NormFloat64() * r.noise / metersPerDegree / math.Cos(at.Lat*math.Pi/180)
		n.heading = math.Mod(n.heading+r.rng.NormFloat64()*headingNoise+360, 360)
		n.accuracy = r.noise
	}
	return f
}

// speed returns how fast the driver is going, in metres a second. One who waits to turn creeps.
func (d *driver) speed() float64 {
	if !d.moving() {
		return 0
	}
	since := later(d.departed, d.now.Add(-speedSample))
	meters := d.route.At(d.progress(since)).Point().MetersTo(d.place.Point())
	return max(0.1, meters/d.now.Sub(since).Seconds())
}
