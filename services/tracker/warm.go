package tracker

import (
	"cmp"
	"context"
	"maps"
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

// sightingsKey names a hash with each vehicle's last fix as its device sent it, by which the next tracker knows a repeat.
func (s *Service) sightingsKey() string {
	return "hailway:v1:{" + string(s.config.Region) + "}:sightings"
}

// known returns the positions of the chosen vehicles that have one.
func (s *Service) known(chosen func(*vehicle) bool) []events.Fix {
	out := newPositions(s.config.Map.Car().Graph(), 0)
	for _, v := range s.fleet {
		if !v.place.IsZero() && chosen(v) {
			out.addAgain(v)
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

// publish sends the positions that have a clock offset apart from the others, as older readers do not know their form.
func (s *Service) publish(positions []events.Fix) error {
	hasOffset := func(f events.Fix) bool { return f.ClockOffsetSeconds != nil }
	var offset []events.Fix
	for i := range positions {
		if hasOffset(positions[i]) {
			offset = append(offset, positions[i])
		}
	}
	for _, group := range [][]events.Fix{slices.DeleteFunc(positions, hasOffset), offset} {
		for part := range slices.Chunk(group, positionsPerMessage) {
			if err := bus.Publish(s.config.Conn, s.config.Region.Positions(), events.Fixes{Fixes: part}); err != nil {
				return events.Unavailable("the positions could not be published: %v", err)
			}
		}
	}
	return nil
}

// save brings Redis up to date. What it cannot store, it tries again next time.
func (s *Service) save(ctx context.Context) {
	if !s.leads() {
		return
	}
	positions, sightings, deleted := s.takeUnsaved()
	if len(positions) == 0 && len(deleted) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, saveEvery)
	defer cancel()
	pipe := s.config.Redis.Pipeline()
	for key, fixes := range map[string][]events.Fix{s.positionsKey(): positions, s.sightingsKey(): sightings} {
		if len(deleted) > 0 {
			pipe.HDel(ctx, key, slices.Collect(maps.Keys(deleted))...)
		}
		if len(fixes) > 0 {
			pipe.HSet(ctx, key, hashFields(fixes)...)
			pipe.Expire(ctx, key, savedFor)
		}
	}
	_, err := pipe.Exec(ctx)
	if away := err != nil; away != s.redisAway {
		s.config.Logger.Warn("whether Redis takes positions has changed", "taking", !away, "error", err)
		s.redisAway = away
	}
	if err == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.Copy(deleted, s.deleted)
	s.deleted = deleted
	for i := range positions {
		if v := s.vehicles[positions[i].Vehicle]; v != nil {
			v.unsaved = true
		}
	}
}

// takeUnsaved returns what Redis lacks, and counts it as saved.
func (s *Service) takeUnsaved() (positions, sightings []events.Fix, deleted map[string]time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	positions = s.known(func(v *vehicle) bool { return v.unsaved })
	for i := range positions {
		v := s.vehicles[positions[i].Vehicle]
		v.unsaved = false
		sightings = append(sightings, events.Fix{
			Place: events.At(v.last.point.Lon, v.last.point.Lat), Time: cmp.Or(v.last.dated, v.last.time.Add(v.clock.offset)), Vehicle: v.ID,
		})
	}
	deleted, s.deleted = s.deleted, map[string]time.Time{}
	return positions, sightings, deleted
}

// hashFields returns each fix's vehicle, followed by the fix in binary form.
func hashFields(fixes []events.Fix) []any {
	fields := make([]any, 0, 2*len(fixes))
	for i := range fixes {
		data, _ := events.Fixes{Fixes: fixes[i : i+1]}.MarshalBinary() // it cannot fail
		fields = append(fields, fixes[i].Vehicle, data)
	}
	return fields
}

// savedFix reads a value of hashFields. It returns nil for anything else.
func savedFix(data string) *events.Fix {
	var one events.Fixes
	if one.UnmarshalBinary([]byte(data)) != nil || len(one.Fixes) != 1 || locate.Check(one.Fixes[0].Place) != nil {
		return nil
	}
	return &one.Fixes[0]
}

// warmUp takes the positions that an earlier tracker has left in Redis.
func (s *Service) warmUp(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	pipe := s.config.Redis.Pipeline()
	positions, sightings := pipe.HGetAll(ctx, s.positionsKey()), pipe.HGetAll(ctx, s.sightingsKey())
	if _, err := pipe.Exec(ctx); err != nil {
		s.config.Logger.Warn("Redis is away, so vehicles are unknown until their next fix", "error", err)
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	now := s.config.Clock()
	for id, data := range positions.Val() {
		v, position := s.vehicles[id], savedFix(data)
		switch {
		case v == nil:
			s.deleted[id] = now
		case position != nil && position.Time.After(s.deleted[id]): // or it is of an earlier vehicle of that id
			delete(s.deleted, id)
			s.restore(v, position, savedFix(sightings.Val()[id]))
			s.list(v, now)
		}
	}
	s.firstSilence = time.Time{}
	_ = s.publish(s.known(func(*vehicle) bool { return true })) // the next fixes do as well
}

// restore puts a vehicle at a saved position. An older tracker has saved no fix as it was sent.
func (s *Service) restore(v *vehicle, position, sent *events.Fix) {
	v.place, v.alive = locate.Position(s.config.Map.Car().Graph(), position), position.Time
	v.last = sighting{time: position.Time, point: v.place.Point()}
	if position.Accuracy != nil {
		v.last.accuracy = *position.Accuracy
	}
	if position.ClockOffsetSeconds != nil {
		v.clock.offset = time.Duration(*position.ClockOffsetSeconds * float64(time.Second))
	}
	if sent != nil {
		v.last.time, v.last.dated, v.last.point = earlier(v.clock.correct(sent.Time), v.alive), sent.Time, locate.Point(sent.Place)
		v.clock.previous = sent.Time
	}
}
