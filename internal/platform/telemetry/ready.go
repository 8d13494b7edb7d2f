package telemetry

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

// checkTimeout is how long the checks may take. They run side by side.
const checkTimeout = 2 * time.Second

type check struct{ run func(context.Context) error }

// Require makes the process unready whenever run fails, until stop. run must heed its context.
func (o *Observer) Require(run func(context.Context) error) (stop func()) {
	if o == nil {
		return func() {}
	}
	c := &check{run}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.checks[c] = struct{}{}
	return func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		delete(o.checks, c)
	}
}

// Ready runs the checks, and returns an error with each reason why the process cannot do its part.
func (o *Observer) Ready(ctx context.Context) error {
	if o == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	o.mu.RLock()
	checks := slices.Collect(maps.Keys(o.checks))
	o.mu.RUnlock()
	reasons := make([]string, len(checks))
	var running sync.WaitGroup
	for i, c := range checks {
		running.Go(func() {
			if err := c.run(ctx); err != nil {
				reasons[i] = err.Error()
			}
		})
	}
	running.Wait()
	reasons = slices.DeleteFunc(reasons, func(reason string) bool { return reason == "" })
	if len(reasons) == 0 {
		return nil
	}
	slices.Sort(reasons)
	return errors.New(strings.Join(slices.Compact(reasons), "; "))
}
