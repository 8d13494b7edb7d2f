package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// The sorts of junction, in the bits below its step in longitude.
const (
	inner       = iota
	sameBorder  // it has the Neighbour of the last border junction
	otherBorder // its Neighbour follows
	ranked      // its Neighbour plus one follows, or 0, and then its Rank

	sortBits = 2
)

// The flags of a street, below the step to its first junction.
const (
	twoWay = 1 << iota
	mirrored
	bent
	graded
	streetFlags = iota
)

// maxEnds bounds the departures of a junction, and its arrivals.
const maxEnds = 1 << 15

// Encode returns the binary form of a section. Its streets are sorted by From. Those of a
// region's second section count its junctions on from the first's.
func Encode(section Region, turns bool) ([]byte, Size) {
	var size Size
	data := appendNumber(nil, len(section.Junctions))
	var last trail
	for _, j := range section.Junctions {
		data = appendJunction(data, &j, last, turns)
		last.pass(&j)
		size.Nodes, size.Arcs = size.Nodes+int(j.Nodes()), size.Arcs+len(j.Turns)
	}
	data = appendNumber(data, len(section.Streets))
	from := uint32(0)
	for _, s := range section.Streets {
		data, from = appendStreet(data, &s, from, turns), s.From
		for _, w := range s.Ways {
			size.Arcs += flag(w.Time() < roadindex.Unreachable, len(w.Arcs))
		}
	}
	size.Bytes = len(data)
	return data, size
}

// trail is what the junctions of a section so far leave for the next to refer to.
type trail struct {
	at        Point
	neighbour uint8
}

func (t *trail) pass(j *Junction) {
	t.at = j.At
	if j.Border {
		t.neighbour = j.Neighbour
	}
}

func appendJunction(data []byte, j *Junction, last trail, turns bool) []byte {
	sort, more := uint64(inner), []byte(nil)
	switch {
	case j.Rank > 0:
		sort, more = ranked, appendNumber(appendNumber(nil, flag(j.Border, int(j.Neighbour)+1)), j.Rank)
	case j.Border && j.Neighbour == last.neighbour:
		sort = sameBorder
	case j.Border:
		sort, more = otherBorder, appendNumber(nil, int(j.Neighbour))
	}
	step := j.At.Minus(last.at)
	data = binary.AppendUvarint(data, zigzag(step.Lon)<<sortBits|sort)
	data = append(binary.AppendUvarint(data, zigzag(step.Lat)), more...)
	if turns {
		data = appendNumber(appendNumber(appendNumber(data, j.Departures), j.Arrivals), len(j.Turns))
		for _, t := range j.Turns {
			data = appendNumber(appendNumber(data, t.Tail*j.Nodes()+t.Head), t.Time)
		}
	}
	return data
}

func appendStreet(data []byte, s *Street, lastFrom uint32, turns bool) []byte {
	mirror := false
	if len(s.Ways) == 2 {
		back := slices.Clone(s.Ways[1].Segments)
		slices.Reverse(back)
		mirror = slices.Equal(back, s.Ways[0].Segments)
	}
	flags := flag(len(s.Ways) == 2, twoWay) | flag(mirror, mirrored) | flag(len(s.Line) > 2, bent) | flag(s.Grade != MainStop, graded)
	data = appendNumber(data, int(s.From-lastFrom)<<streetFlags|flags)
	data = binary.AppendVarint(data, int64(s.To)-int64(s.From))
	if flags&graded != 0 {
		data = append(data, byte(s.Grade))
	}
	if flags&bent != 0 {
		data = AppendBends(data, s.Line)
	}
	for i, w := range s.Ways {
		if i == 0 || !mirror {
			data = appendSegments(data, w.Segments)
		}
		if turns {
			data = appendNumber(data, len(w.Arcs))
			for _, a := range w.Arcs {
				data = appendNumber(appendNumber(data, a.Tail), a.Head)
			}
		}
	}
	return data
}

func appendSegments(data []byte, segments []Segment) []byte {
	for _, s := range segments {
		if s.Closed {
			data = append(data, 0)
		}
		data = appendNumber(data, s.Time+1)
	}
	return data
}

// Walk reads the sections of a region, and shows each junction and each street in memory
// that it reuses. It keeps no junctions, so a street's Line is left to the caller to
// finish: it holds the bends alone, as seen from the first junction.
func Walk(sections [][]byte, turns bool, junction func(*Junction), street func(*Street)) error {
	var j Junction
	s := Street{Ways: make([]Way, 2)}
	junctions := 0
	for _, data := range sections {
		r := reader{data: data}
		var last trail
		s.From = 0
		for range r.count() {
			r.junction(&j, last, turns)
			if r.bad {
				return ErrMalformed
			}
			last.pass(&j)
			junction(&j)
			junctions++
		}
		for range r.count() {
			r.street(&s, turns)
			if r.bad || int64(max(s.From, s.To)) >= int64(junctions) {
				return ErrMalformed
			}
			street(&s)
		}
		if r.bad {
			return ErrMalformed
		}
	}
	return nil
}

func (r *reader) junction(j *Junction, last trail, turns bool) {
	head := r.unsigned()
	at := last.at.Plus(Point{unzigzag(head >> sortBits), r.signed()})
	*j = Junction{Name: Name{At: at}, Turns: j.Turns[:0]}
	switch head % (1 << sortBits) {
	case sameBorder:
		j.Border, j.Neighbour = true, last.neighbour
	case otherBorder:
		j.Border, j.Neighbour = true, uint8(r.below(Several+1))
	case ranked:
		if n := r.below(Several + 2); n > 0 {
			j.Border, j.Neighbour = true, uint8(n-1)
		}
		j.Rank = uint32(r.below(math.MaxInt32))
	}
	if !turns {
		return
	}
	j.Departures, j.Arrivals = uint32(r.below(maxEnds)), uint32(r.below(maxEnds))
	for range r.count() {
		pair := r.unsigned()
		if pair >= uint64(j.Nodes())*uint64(j.Nodes()) {
			r.fail()
		}
		j.Turns = append(j.Turns, Turn{Arc{uint32(pair) / j.Nodes(), uint32(pair) % j.Nodes()}, r.time()})
	}
}

func (r *reader) street(s *Street, turns bool) {
	head := r.unsigned()
	s.From += uint32(head >> streetFlags)
	s.To = s.From + uint32(r.signed())
	s.Grade, s.Line, s.Ways = MainStop, s.Line[:0], s.Ways[:1+head&twoWay]
	if head&graded != 0 {
		s.Grade = Grade(r.below(int(Hidden) + 1))
	}
	if head&bent != 0 {
		s.Line = r.bends(s.Line, Point{})
	}
	for i := range s.Ways {
		w := &s.Ways[i]
		if i == 1 && head&mirrored != 0 {
			w.Segments = append(w.Segments[:0], s.Ways[0].Segments...)
			slices.Reverse(w.Segments)
		} else {
			w.Segments = r.segments(w.Segments[:0], len(s.Line)+1)
		}
		w.Arcs = r.arcs(w.Arcs[:0], turns)
	}
}

func (r *reader) segments(segments []Segment, n int) []Segment {
	for range n {
		code := r.time()
		closed := code == 0
		if closed {
			code = r.time()
		}
		segments = append(segments, Segment{max(code, 1) - 1, closed})
	}
	return segments
}

func (r *reader) arcs(arcs []Arc, turns bool) []Arc {
	if !turns {
		return append(arcs, Arc{})
	}
	for range r.count() {
		arcs = append(arcs, Arc{uint32(r.below(2 * maxEnds)), uint32(r.below(2 * maxEnds))})
	}
	if len(arcs) == 0 {
		r.fail()
	}
	return arcs
}
