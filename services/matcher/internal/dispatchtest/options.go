package dispatchtest

import (
	"time"

	"github.com/hailway/hailway/services/matcher/internal/core"
)

// Option changes how the core is set up.
type Option func(*core.Config)

// Dwell has each pickup and drop-off take a time.
func Dwell(d time.Duration) Option { return func(c *core.Config) { c.Dwell = d } }

// Effort turns on the search for better plans, and looking ahead.
func Effort(effort float64) Option { return func(c *core.Config) { c.Effort = effort } }

// OnTime turns on margins, for a share of rides that should keep their promises.
func OnTime(share float64) Option { return func(c *core.Config) { c.OnTime = share } }
