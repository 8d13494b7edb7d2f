package tracker

import (
	"context"
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// A vehicle enters a fence with its first fix inside. It leaves only with one that is
	// leaveMeters outside, or three times its accuracy up to mostLeaveMeters, so that jitter is no news.
	// A coarse fix crosses either way only if it is its whole accuracy past the boundary.
	leaveMeters     = 30
	mostLeaveMeters = 150

	// maxUnlogged bounds the crossings that wait for the matcher.
	maxUnlogged      = 100_000
	crossingsPerCall = 1000
)

// crossFences notes the fences that a vehicle's last fix has entered or left.
func (s *Service) crossFences(v *vehicle) {
	if len(s.fences) == 0 && len(v.inside) == 0 {
		return
	}
	s.forgetRemovedFences(v)
	at := orb.Point{v.last.point.Lon, v.last.point.Lat}
	margin := min(max(leaveMeters, 3*v.last.accuracy), mostLeaveMeters)
	margin = max(margin, v.last.accuracy)
	v.inside = slices.DeleteFunc(v.inside, func(id string) bool {
		shape := s.fences[id].shape
		return !shape.Contains(at) && shape.MetersToBoundary(at) > margin && s.cross(v, events.Crossing{Fence: id})
	})
	if s.fenceGrid == nil {
		s.fenceGrid = newFenceGrid(s.config.Map.Car().Graph(), s.fences)
	}
	for _, f := range s.fenceGrid.near(at) {
		if !slices.Contains(v.inside, f.id) && f.surelyHolds(at, v.last.accuracy) && s.cross(v, events.Crossing{Fence: f.id, Inside: true}) {
			v.inside = append(v.inside, f.id)
		}
	}
}

func (f *fence) surelyHolds(at orb.Point, accuracy float64) bool {
	return f.shape.Contains(at) && (accuracy <= coarseMeters || f.shape.MetersToBoundary(at) >= accuracy)
}

func (s *Service) forgetRemovedFences(v *vehicle) {
	v.inside = slices.DeleteFunc(v.inside, func(id string) bool {
		if s.fences[id] == nil {
			s.cross(v, events.Crossing{Fence: id, Removed: true})
		}
		return s.fences[id] == nil
	})
}

// cross queues a crossing for the log. If the queue is full, a later fix finds it again.
func (s *Service) cross(v *vehicle, c events.Crossing) bool {
	if len(s.unlogged) >= maxUnlogged {
		return false
	}
	c.Vehicle, c.Place, c.Time = v.ID, events.At(v.last.point.Lon, v.last.point.Lat), v.last.time.UTC()
	s.unlogged, v.tracked = append(s.unlogged, c), true
	return true
}

// logCrossings hands the matcher, which alone writes the log, the crossings that wait.
func (s *Service) logCrossings(ctx context.Context) {
	for ctx.Err() == nil && s.leads() {
		s.mu.Lock()
		batch := slices.Clone(s.unlogged[:min(len(s.unlogged), crossingsPerCall)])
		s.mu.Unlock()
		if len(batch) == 0 {
			return
		}
		call, cancel := context.WithTimeout(ctx, logTimeout)
		err := bus.Send(s.client, events.LogCrossings, events.Caller{Role: events.Admin, ID: events.Tracker}, events.Crossings{Crossings: batch}).Done(call)
		cancel()
		if err != nil {
			return // they are sent again
		}
		s.mu.Lock()
		s.unlogged = s.unlogged[len(batch):]
		s.mu.Unlock()
	}
}

// fenceCells is the number of cells along each side of a fenceGrid.
const fenceCells = 32

// fenceGrid lists, for each cell of the map's bounds, the fences that may reach into it.
type fenceGrid struct {
	low, high roadindex.Point
	cells     [fenceCells][fenceCells][]*fence
}

func newFenceGrid(g *roadindex.Graph, fences map[string]*fence) *fenceGrid {
	grid := new(fenceGrid)
	grid.low, grid.high = g.Bounds()
	for _, id := range slices.Sorted(maps.Keys(fences)) {
		f := fences[id]
		west, south := grid.cell(f.shape.Bound().Min)
		east, north := grid.cell(f.shape.Bound().Max)
		for x := west; x <= east; x++ {
			for y := south; y <= north; y++ {
				grid.cells[x][y] = append(grid.cells[x][y], f)
			}
		}
	}
	return grid
}

func (g *fenceGrid) cell(p orb.Point) (x, y int) {
	along := func(v, low, high float64) int { return int(min(max((v-low)/(high-low+1e-9), 0), 0.999) * fenceCells) }
	return along(p.Lon(), g.low.Lon, g.high.Lon), along(p.Lat(), g.low.Lat, g.high.Lat)
}

func (g *fenceGrid) near(p orb.Point) []*fence {
	x, y := g.cell(p)
	return g.cells[x][y]
}
