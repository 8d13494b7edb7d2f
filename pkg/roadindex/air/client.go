package air

import (
	"context"
	"errors"
	"fmt"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/ends"
)

// Channel is a client's ear on a broadcast.
type Channel interface {
	// Tune replaces the topics that the channel listens to. It sleeps through all others,
	// and must not keep the slice.
	Tune(topics []Topic) error
	// Receive waits for the next packet of those topics, which is the caller's until the next
	// call. It may be damaged. If the channel knows that it has missed one, it returns that
	// one's topic and no packet.
	Receive(ctx context.Context) (Topic, []byte, error)
}

// Client finds routes from a broadcast, one at a time. It keeps nothing between them.
type Client struct {
	Channel Channel
	// MemoryBound folds each region, once it is received, into the paths across it. That
	// takes more computing, and never more memory.
	MemoryBound bool
	// Private listens to every region, so that the topics say nothing about the journey.
	Private bool
}

// Route is a client's answer.
type Route struct {
	// Time is Unreachable if there is no way.
	Time roadindex.Millis
	// Path is the line of the route, from and to its places on the road. It has two points at least.
	Path []roadindex.Point
	// Cycle is the Number of the one cycle from which the answer comes.
	Cycle uint32
	// PeakBytes is the most memory that the client held at once in packets, regions and
	// search labels. Its queue and its notes, some kilobytes, come on top.
	PeakBytes int
}

// Route returns a fastest route between the roads nearest to two points. These are chosen as
// by Graph.Snap, or among all roads if none is near on which a vehicle may stop.
//
// It listens until it has an answer or ctx ends. For a point with no road near, the error
// wraps roadindex.ErrOffMap. With roadindex.ErrNoWay, the route has all but its Path.
func (c Client) Route(ctx context.Context, from, to roadindex.Point) (Route, error) {
	for i, p := range []roadindex.Point{from, to} {
		if !p.Valid() {
			return Route{}, fmt.Errorf("%s: %v is not a longitude and a latitude, and so %w", endNames[i], p, roadindex.ErrOffMap)
		}
	}
	return c.route(ctx, [2]ends.Query{ends.Near(from), ends.Near(to)})
}

// RouteNodes is Route between two nodes of the map on the air, by their ids in its file,
// with no snapping. The map only serves to look up where they lie.
func (c Client) RouteNodes(ctx context.Context, g *roadindex.Graph, from, to string) (Route, error) {
	var queries [2]ends.Query
	for i, id := range []string{from, to} {
		var err error
		if queries[i], err = ends.Node(g, id); err != nil {
			return Route{}, fmt.Errorf("%s: %w", endNames[i], err)
		}
	}
	return c.route(ctx, queries)
}

var endNames = [2]string{"from", "to"}

func (c Client) route(ctx context.Context, queries [2]ends.Query) (Route, error) {
	s := newSession(c, queries)
	err := s.listen(ctx)
	asleep := c.Channel.Tune(nil)
	if err == nil {
		err = asleep
	}
	if err != nil {
		return Route{}, err
	}
	route := s.search()
	if route.Time == roadindex.Unreachable {
		return route, fmt.Errorf("%w from %v to %v", roadindex.ErrNoWay, s.ends[0].Place().Point, s.ends[1].Place().Point)
	}
	return route, nil
}

// listen receives packets until the session has all that it needs from one cycle.
func (s *session) listen(ctx context.Context) error {
	for {
		if s.retune {
			s.plan()
			if len(s.topics) == 0 {
				return s.refusal
			}
			if err := s.Channel.Tune(s.topics); err != nil {
				return err
			}
		}
		topic, packet, err := s.Channel.Receive(ctx)
		if err != nil {
			return err
		}
		h, payload, err := open(packet)
		switch {
		case errors.Is(err, errDamaged):
			h.Topic = topic
		case err != nil:
			return err
		case h.cycle != s.cycle:
			s.startOver(h.cycle)
		}
		if err := s.hear(h.Topic, payload); err != nil {
			return err
		}
		if s.refusal != nil && !s.Private { // leaving early would tell near which region the point lies
			return s.refusal
		}
	}
}
