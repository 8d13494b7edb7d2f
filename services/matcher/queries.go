package matcher

import (
	"context"
	"runtime"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// directoryTimeout is how long the POI service may take over a meeting.
	directoryTimeout = 9 * time.Second
	// meetingQueue is short, since a meeting of many people takes long.
	meetingQueue = 256
)

// queries are the calls that need nothing of the fleet, and so are answered beside the loop.
func (s *Service) queries() bus.Handlers {
	detour := func(_ events.Caller, q events.DetourQuery) (events.Detour, error) { return s.roadQueries.Detour(q) }
	return bus.Handlers{
		bus.Handle(events.FindDetour, detour).Pooled(runtime.GOMAXPROCS(0)+1, callQueue),
		bus.Handle(events.FindMeeting, s.meet).Pooled(runtime.GOMAXPROCS(0)+2, meetingQueue),
	}
}

// meet passes a query that names a directory on to the service that keeps it.
func (s *Service) meet(caller events.Caller, q events.MeetingQuery) (events.Meetings, error) {
	if q.Directory == "" {
		return s.roadQueries.Meet(q)
	}
	ctx, cancel := context.WithTimeout(s.ctx, locate.Patience(q.Profile, directoryTimeout))
	defer cancel()
	return bus.Ask(ctx, s.client, events.MeetAtPlaces, caller, q)
}

// weights returns the times for a query.
func (s *Service) weights(profile events.Profile) (*roadindex.Weights, error) {
	if err := s.catchUpWithTraffic(); err != nil {
		return nil, err
	}
	return locate.Weights(s.config.Map, profile)
}
