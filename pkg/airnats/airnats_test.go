package airnats_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/test"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/airnats"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

// studio is a channel, with a connection on which to publish to it.
type studio struct {
	*airnats.Channel
	t    *testing.T
	conn *nats.Conn
}

func newStudio(t *testing.T) studio {
	server := test.RunRandClientPortServer()
	t.Cleanup(server.Shutdown)
	conn, err := nats.Connect(server.ClientURL(), nats.Timeout(time.Minute))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return studio{airnats.NewChannel(conn, "town"), t, conn}
}

func (s studio) tune(topics ...air.Topic) {
	if err := s.Tune(topics); err != nil {
		s.t.Fatal(err)
	}
}

// publish returns once the channel has been given what it is tuned to.
func (s studio) publish(tails ...string) {
	var err error
	for _, tail := range tails {
		err = errors.Join(err, s.conn.Publish("hailway.v1.town.air."+tail, []byte(tail)))
	}
	if err = errors.Join(err, s.conn.FlushTimeout(time.Minute)); err != nil {
		s.t.Fatal(err)
	}
}

func (s studio) want(topic air.Topic, packet string) {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(s.t.Context(), time.Minute)
	defer cancel()
	if got, data, err := s.Receive(ctx); got != topic || string(data) != packet {
		s.t.Fatalf("got %v, %q and %v, want %v and %q", got, data, err, topic, packet)
	}
}

func roads(region, part int) air.Topic { return air.Topic{Kind: air.Roads, Region: region, Part: part} }

func TestAChannelHearsItsTopicsAloneAndInOrder(t *testing.T) {
	s := newStudio(t)
	s.tune(roads(3, air.Any), air.Topic{Kind: air.Index, Region: air.Any, Part: 2})
	s.publish("roads.2.0", "roads.3.7", "local.3.0", "index.4.1", "roads.3.junk", "index.4.2", "roads.3.8")
	s.want(roads(3, 7), "roads.3.7")
	s.want(air.Topic{Kind: air.Index, Region: 4, Part: 2}, "index.4.2")
	s.want(roads(3, 8), "roads.3.8")
	if s.Received() != 3 {
		t.Errorf("it counts %d packets", s.Received())
	}
}

func TestNothingIsLeftOverForTheNextRoute(t *testing.T) {
	s := newStudio(t)
	s.tune(roads(3, air.Any))
	s.publish("roads.3.0")
	s.tune()
	s.publish("roads.3.1")
	s.tune(roads(3, air.Any))
	s.publish("roads.3.2")
	s.want(roads(3, 2), "roads.3.2")
}

func TestManyGapsOfOneSectionTakeOneSubscription(t *testing.T) {
	s := newStudio(t)
	gaps := []air.Topic{roads(1, 5), roads(1, 9)}
	for part := range 500 {
		gaps = append(gaps, roads(2, part))
	}
	s.tune(gaps...)
	if s.conn.NumSubscriptions() != 3 {
		t.Errorf("it has %d subscriptions", s.conn.NumSubscriptions())
	}
	s.publish("roads.1.6", "roads.1.9", "roads.2.499")
	s.want(roads(1, 9), "roads.1.9")
	s.want(roads(2, 499), "roads.2.499")
}
