package bus

import (
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

// Pooled returns the handler for Serve to run on several goroutines, and so in no order.
// If backlog calls are waiting for one of these, the next gets a 429.
func (h Handler) Pooled(workers, backlog int) Handler {
	h.workers, h.backlog = workers, backlog
	return h
}

// pools are the goroutines of the pooled handlers of one Serve.
type pools struct {
	stopping chan struct{}
	stopped  time.Time
	running  sync.WaitGroup
}

// start returns a function that has one of a handler's workers call answer.
func (p *pools) start(conn *nats.Conn, region events.Region, h Handler, queue *poolQueue, answer nats.MsgHandler) nats.MsgHandler {
	waiting := make(chan *nats.Msg, h.backlog)
	queue.waiting = waiting
	for range h.workers {
		p.running.Go(func() {
			for {
				select {
				case msg := <-waiting:
					answer(msg)
				case <-p.stopping:
					if len(waiting) == 0 || time.Since(p.stopped) > drainFor {
						return
					}
				}
			}
		})
	}
	busy := events.CodeOverloaded.Errorf("too many %s calls are waiting; try again in a moment", h.Verb)
	return func(msg *nats.Msg) {
		select {
		case waiting <- msg:
		default:
			queue.refused.Add(1)
			Reply(conn, region, msg, nil, busy)
		}
	}
}

// stop returns once the calls under way have been answered, and for a while those that wait.
func (p *pools) stop() {
	p.stopped = time.Now()
	close(p.stopping)
	p.running.Wait()
}
