package tracker

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// saveEvery is how much of the vehicles' movement a new tracker can lack.
	saveEvery = time.Second
	// savedFor is how long Redis keeps the positions of a region that has fallen quiet.
	savedFor = 24 * time.Hour
)

// positionsKey names a hash by vehicle. The region is its hash tag, as it is of all the region's keys.
func (s *Service) positionsKey() string {
	return "hailway:v1:{" + string(s.config.Region) + "}:positions"
}

// known returns the positions of the chosen vehicles that have one.
func (s *Service) known(chosen func(*vehicle) bool) []events.Fix {
	out := newPositions(s.config.Map.Car().Graph(), 0)
	for _, v := range s.fleet {
		if !v.place.IsZero() && chosen(v) {
			out.add(v, &events.Fix{})
		}
	}
	return out.fixes
}

// recall publishes all positions again, for a matcher that has just started.
func (s *Service) recall(events.Caller, events.Empty) (events.Empty, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return events.Empty{}, s.publish(s.known(func(*vehicle) bool { return true }))
}

func (s *Service) publish(positions []events.Fix) error {
	for part := range slices.Chunk(positions, positionsPerMessage) {
		if err := bus.Publish(s.config.Conn, s.config.Region.Positions(), events.Fixes{Fixes: part}); err != nil {
			return events.Unavailable("the positions could not be published: %v", err)
		}
	}
	return nil
}

// save stores in Redis the positions that have changed. What it cannot store, it tries again next time.
func (s *Service) save(ctx context.Context) {
	if !s.leads() {
		return
	}
	s.mu.Lock()
	changed := s.known(func(v *vehicle) bool { return v.last.time.After(v.saved) })
	s.mu.Unlock()
	if len(changed) == 0 {
		return
	}
	fields := make([]any, 0, 2*len(changed))
	for i, position := range changed {
		data, _ := events.Fixes{Fixes: changed[i : i+1]}.MarshalBinary() // it cannot fail
		fields = append(fields, position.Vehicle, data)
	}
	ctx, cancel := context.WithTimeout(ctx, saveEvery)
	defer cancel()
	pipe := s.config.Redis.Pipeline()
	pipe.HSet(ctx, s.positionsKey(), fields...)
	pipe.Expire(ctx, s.positionsKey(), savedFor)
	_, err := pipe.Exec(ctx)
	if away := err != nil; away != s.redisAway {
		s.config.Logger.Warn("whether Redis takes positions has changed", "taking", !away, "error", err)
		s.redisAway = away
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := 0; err == nil && i < len(changed); i++ {
		s.vehicles[changed[i].Vehicle].saved = changed[i].Time
	}
}

// warmUp takes the positions that an earlier tracker has left in Redis.
func (s *Service) warmUp(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	saved, err := s.config.Redis.HGetAll(ctx, s.positionsKey()).Result()
	if err != nil {
		s.config.Logger.Warn("Redis is away, so vehicles are unknown until their next fix", "error", err)
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	g, now := s.config.Map.Car().Graph(), s.config.Clock()
	for id, data := range saved {
		var one events.Fixes
		v := s.vehicles[id]
		if v == nil || one.UnmarshalBinary([]byte(data)) != nil || len(one.Fixes) != 1 {
			continue
		}
		v.place = locate.Position(g, &one.Fixes[0])
		v.last, v.saved = sighting{time: one.Fixes[0].Time, point: v.place.Point()}, one.Fixes[0].Time
		s.list(v, now)
	}
	s.firstSilence = time.Time{}
	_ = s.publish(s.known(func(*vehicle) bool { return true })) // the next fixes do as well
}
