package air

import (
	"fmt"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/ends"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/subnet"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// beacon is the first packet of every cycle. A client always listens to it, since the other
// packets that it waits for may be gone from the next cycle.
var beacon = Topic{Directory, 0, 0}

// session is what a client has heard of one cycle, for one journey.
type session struct {
	Client
	queries [2]ends.Query
	cycle   uint32
	memory  meter

	topics  []Topic
	retune  bool
	current *download // the section that the last packet was of

	heading   download // the directory, while it comes in
	directory *wire.Directory
	guide     guide
	ends      [2]*ends.Finder
	refusal   error // why an end is on no road
	journey   journey
	verdicts  []verdict
	regions   []region
}

// region is what has been received of one.
type region struct {
	sections [2]download // Roads and Local
	net      *subnet.Net // once they are whole
	folded   bool
	foldRoom int // the memory that folding it is known to take
}

func newSession(c Client, queries [2]ends.Query) *session {
	return &session{Client: c, queries: queries, retune: true}
}

// startOver forgets all that was heard, since it may hold other weights.
func (s *session) startOver(cycle uint32) {
	peak := s.memory.peak
	*s = *newSession(s.Client, s.queries)
	s.cycle, s.memory.peak = cycle, peak
}

// hear takes a packet, or with no payload the news that it was lost.
func (s *session) hear(t Topic, payload []byte) error {
	switch {
	case s.directory == nil:
		return s.hearDirectory(t, payload)
	case t.Region < 0 || t.Region >= len(s.regions):
		return nil
	case t.Kind == Roads || t.Kind == Local:
		return s.hearStreets(t, payload)
	}
	s.moveTo(nil)
	s.guide.hear(t, payload)
	s.retune = true
	return nil
}

func (s *session) hearDirectory(t Topic, payload []byte) (err error) {
	if t.Kind != Directory || payload == nil {
		return nil
	}
	if !s.heading.begun() {
		s.heading.begin(int(payload[0])*(payloadBytes-1), payloadBytes-1)
	}
	s.heading.put(t.Part, payload[1:])
	if !s.heading.whole() {
		return nil
	}
	if s.directory, err = wire.ReadDirectory(s.heading.data); err != nil {
		return err
	}
	if s.guide, err = newGuide(s.directory, t.Region); err != nil {
		return err
	}
	if s.Private {
		s.guide = everything{}
	}
	s.verdicts, s.regions = make([]verdict, len(s.directory.Regions)), make([]region, len(s.directory.Regions))
	for i, q := range s.queries {
		s.ends[i] = ends.NewFinder(q, s.directory)
	}
	s.settleEnds()
	return nil
}

func (s *session) hearStreets(t Topic, payload []byte) error {
	k := int(t.Kind - Roads)
	if !s.wants(t.Region, k) {
		return nil
	}
	d := &s.regions[t.Region].sections[k]
	if !d.begun() {
		size := s.directory.Regions[t.Region].Sections[k]
		s.memory.certain += subnet.LeastBytes(size)
		s.fold(s.memory.certain)
		d.begin(size.Bytes, payloadBytes)
		s.memory.hold(size.Bytes)
	}
	s.moveTo(d)
	if payload != nil {
		d.put(t.Part, payload)
	}
	if d.whole() || t.Part == len(d.have)-1 {
		s.moveTo(nil)
		return s.assemble()
	}
	return nil
}

// moveTo notes which section is on the air. Of the one before, only the gaps are still wanted.
func (s *session) moveTo(d *download) {
	if s.current != nil && s.current != d {
		s.current.passed, s.retune = true, true
	}
	s.current = d
}

// holdsEnd reports whether the journey may begin or end in a region.
func (s *session) holdsEnd(r int) bool {
	return slices.Contains(s.journey.from, r) || slices.Contains(s.journey.to, r)
}

// wants reports whether packets of a region's section are still to be received.
func (s *session) wants(r, section int) bool {
	sections := &s.regions[r].sections
	if s.regions[r].net != nil || sections[section].whole() || s.directory.Regions[r].Sections[section].Bytes == 0 {
		return false
	}
	return s.Private || s.holdsEnd(r) || sections[1].begun() || section == 0 && (s.verdicts[r] == needed || sections[0].begun())
}

// plan lists the topics to listen to, which are none once the session has all.
func (s *session) plan() {
	s.topics, s.retune = s.topics[:0], false
	if s.directory == nil {
		s.topics = append(s.topics, Topic{Directory, Any, Any})
		return
	}
	s.topics = s.guide.decide(s.journey, s.verdicts, s.topics)
	for r := range s.regions {
		for k := range s.regions[r].sections {
			if s.wants(r, k) {
				s.topics = s.regions[r].sections[k].appendTopics(s.topics, Roads+Kind(k), r)
			}
		}
	}
	if len(s.topics) > 0 {
		s.topics = append(s.topics, beacon)
	}
}

// assemble decodes the regions that have become whole.
func (s *session) assemble() error {
	for r := range s.regions {
		if region := &s.regions[r]; region.net == nil && region.sections[0].whole() && !s.wants(r, 1) {
			if err := s.decode(r); err != nil {
				return err
			}
			return s.assemble() // an end may have left another region, which then needs no local section
		}
	}
	return nil
}

func (s *session) decode(r int) (err error) {
	var watchers []subnet.Watcher
	for _, end := range s.ends {
		if end.Awaits(r) {
			end.Enter(r)
			watchers = append(watchers, end)
		}
	}
	region := &s.regions[r]
	var sections [][]byte
	var sum wire.Size
	for k, size := range s.directory.Regions[r].Sections {
		if d := &region.sections[k]; d.whole() {
			sections = append(sections, d.data)
			sum = wire.Size{Bytes: sum.Bytes + size.Bytes, Nodes: sum.Nodes + size.Nodes, Arcs: sum.Arcs + size.Arcs}
		}
	}
	if region.net, err = subnet.Decode(sections, s.directory.Turns, sum.Nodes, watchers...); err != nil {
		return err
	}
	s.memory.certain += region.net.Bytes() + region.net.SearchBytes() - subnet.LeastBytes(sum)
	s.memory.hold(region.net.Bytes())
	s.memory.hold(-sum.Bytes)
	region.sections = [2]download{}
	s.settleEnds()
	return nil
}

// settleEnds narrows the regions of the two ends, and ties those that are found to their nets.
func (s *session) settleEnds() {
	for i, end := range s.ends {
		if err := end.Settle(); err != nil && s.refusal == nil {
			s.refusal = fmt.Errorf("%s: %w", endNames[i], err)
		}
	}
	if from := s.ends[0].Place(); from != nil && s.regions[from.Region].net.Exits == nil {
		s.regions[from.Region].net.Exits = ends.Links(from.Exits())
	}
	if to := s.ends[1].Place(); to != nil && s.regions[to.Region].net.Entries == nil {
		s.regions[to.Region].net.Entries = ends.Links(to.Entries())
	}
	s.journey, s.retune = journey{s.ends[0].Regions(), s.ends[1].Regions()}, true
}

// search returns the fastest route over the regions received.
func (s *session) search() Route {
	s.fold(max(s.memory.peak, s.memory.held+s.searchBytes()))
	var nets []*subnet.Net
	for _, r := range s.regions {
		if r.net != nil {
			nets = append(nets, r.net)
		}
	}
	s.memory.hold(s.searchBytes())
	from, to := s.ends[0].Place(), s.ends[1].Place()
	direct := from.Direct(to)
	route, line := Route{Time: direct.Time, Cycle: s.cycle, PeakBytes: s.memory.peak}, direct.Bends
	if path, ok := subnet.Fastest(nets, direct.Time); ok {
		route.Time, line = path.Time, slices.Concat(from.Exits()[path.Exit].Bends, path.Line, to.Entries()[path.Entry].Bends)
	}
	if route.Time == roadindex.Unreachable {
		return route
	}
	route.Path = append(make([]roadindex.Point, 0, len(line)+2), from.Point)
	for _, p := range line {
		route.Path = append(route.Path, p.Degrees())
	}
	route.Path = slices.Compact(append(route.Path, to.Point))
	if len(route.Path) == 1 {
		route.Path = append(route.Path, to.Point)
	}
	return route
}
