package locate

import (
	"math"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// Fix returns a fix for map matching, and its place if it names a node. It first clears
// from f what the device marks as unknown, by a negative number.
func Fix(g *roadindex.Graph, f *events.Fix) (fix mapmatch.Fix, node roadindex.Place, err error) {
	fix.Time = f.Time
	fix.Heading, fix.HasHeading = known(&f.Heading)
	fix.Speed, fix.HasSpeed = known(&f.Speed)
	fix.Accuracy, _ = known(&f.Accuracy)
	if f.Node != "" {
		node, err = g.NodePlace(string(f.Node))
		fix.Point = node.Point()
	} else if err = Check(f.Place); err == nil {
		fix.Point = Point(f.Place)
	}
	return fix, node, err
}

func known(number **float64) (float64, bool) {
	if *number == nil || !(**number >= 0 && **number <= math.MaxFloat32) {
		*number = nil
		return 0, false
	}
	return **number, true
}
