package roam

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// byLabels finds the shortest route through the area. It takes the area's clusters
// from the most promising on, and skips those that cannot beat the best so far.
func (j *journey) byLabels(spreads *spreads) bool {
	j.offerDirect(j.roads.Time(j.From, j.To))
	if j.direct == roadindex.Unreachable {
		return false
	}
	if j.Area.box.overlaps(boxAt(j.From.Point()).with(j.To.Point())) && j.passesAnyway() {
		return true
	}
	cs, best := j.Area.clusters, j.limit+1
	j.clusters.Clear()
	j.clusters.Push(wholeMap, j.direct)
	for j.clusters.Least() < best {
		id, least := j.clusters.Pop()
		if c := &cs.all[id]; c.isLeaf() {
			best = j.tryJunctions(cs.sitesOf(c), best)
			continue
		}
		for _, half := range id.halves() {
			if cs.all[half].overlaps(j.Area.box) {
				j.clusters.Push(half, max(least, j.leastThrough(half, spreads)))
			}
		}
	}
	if best > j.limit {
		return false
	}
	exit, _ := j.timeTo(j.via)
	entry, _ := j.timeFrom(j.via)
	j.path = j.roads.AppendPath(j.roads.AppendPath(append(j.path[:0], exit), exit, j.via), j.via, entry)
	return true
}

// passesAnyway reports whether a fastest route enters the area, and leaves it in path.
func (j *journey) passesAnyway() bool {
	for _, exit := range j.ends[forward] {
		entry, rest := j.timeFrom(exit.Node)
		if exit.Time+rest != j.direct {
			continue
		}
		j.path = j.roads.AppendPath(append(j.path[:0], exit.Node), exit.Node, entry)
		i := slices.IndexFunc(j.path, j.Area.holdsNode)
		j.via = j.path[max(i, 0)]
		return i >= 0
	}
	return false
}

// leastThrough bounds the time of any way through a cluster: one through its hub takes
// at most the spread longer. A spread costs a pass over the cluster when first asked
// for, so those of clusters much larger than the area are done without.
func (j *journey) leastThrough(id clusterID, spreads *spreads) roadindex.Millis {
	c, area := &j.Area.clusters.all[id], j.Area.box
	if c.hub == noNode || c.width()+c.height() > 2*(area.width()+area.height()) {
		return 0
	}
	spread := spreads.of(id)
	if spread == roadindex.Unreachable {
		return 0
	}
	_, there := j.timeTo(c.hub)
	if there > j.limit+spread {
		return there - spread
	}
	_, onward := j.timeFrom(c.hub)
	return max(there.Plus(onward), spread) - spread
}

// tryJunctions returns the time through the best of some junctions, and sets via, if that beats best.
// It tries the nodes at which they are reached: a route that starts in the area passes anyway.
func (j *journey) tryJunctions(sites []site, best roadindex.Millis) roadindex.Millis {
	for _, s := range sites {
		if !j.Area.holds(s.Point) {
			continue
		}
		j.room = j.roads.Entries(j.room[:0], j.roads.Graph().JunctionPlace(s.junction))
		for _, arrival := range j.room {
			if _, there := j.timeTo(arrival.Node); there < best {
				if _, onward := j.timeFrom(arrival.Node); there+onward < best {
					best, j.via = there+onward, arrival.Node
				}
			}
		}
	}
	return best
}

// timeTo returns the time from the start to a node, and the exit by which it is reached.
func (j *journey) timeTo(n roadindex.Node) (exit roadindex.Node, time roadindex.Millis) {
	time = roadindex.Unreachable
	for _, l := range j.ends[forward] {
		if t := l.Time + j.roads.NodeTime(l.Node, n); t < time {
			exit, time = l.Node, t
		}
	}
	return exit, time
}

// timeFrom returns the time from a node to the end, and the entry by which that is reached.
func (j *journey) timeFrom(n roadindex.Node) (entry roadindex.Node, time roadindex.Millis) {
	time = roadindex.Unreachable
	for _, l := range j.ends[backward] {
		if t := j.roads.NodeTime(n, l.Node) + l.Time; t < time {
			entry, time = l.Node, t
		}
	}
	return entry, time
}
