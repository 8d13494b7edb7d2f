package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Read calls apply for each record after a sequence, and returns the end of the log.
// That lies past the last record if an append broke off, or is still under way.
func (l *Log) Read(ctx context.Context, after uint64, apply func(Record) error) (end uint64, err error) {
	first, end, err := l.Span(ctx)
	if err != nil || end <= after || end < first {
		return end, err
	}
	return end, l.consume(ctx, after, apply, func(sequence uint64) bool { return sequence < end })
}

func (l *Log) checkFormat(sequence uint64, header nats.Header) error {
	if got := header.Get(formatHeader); got != format {
		return fmt.Errorf("record %d of %s has format %q, and this version of Hailway reads format %s", sequence, l.stream, got, format)
	}
	return nil
}

// consume calls apply for each record, and passed after each message, until that returns false.
func (l *Log) consume(ctx context.Context, after uint64, apply func(Record) error, passed func(sequence uint64) bool) error {
	var parts reassembler
	return l.messages(ctx, after, func(sequence uint64, header nats.Header, data []byte) (bool, error) {
		if err := l.checkFormat(sequence, header); err != nil {
			return false, err
		}
		if data, count := parts.add(header, data); count > 0 {
			if err := apply(Record{First: sequence + 1 - uint64(count), Last: sequence, Data: data}); err != nil {
				return false, fmt.Errorf("record %d of %s: %w", sequence, l.stream, err)
			}
		}
		return passed(sequence), nil
	})
}

// heartbeat is how often a quiet consumer shows that its server is still there.
const heartbeat = 500 * time.Millisecond

// messageHandler takes the next message of a log, and says whether it wants more.
type messageHandler func(sequence uint64, header nats.Header, data []byte) (more bool, err error)

// messages calls take for each message after a sequence. Whenever the way to the log
// breaks it resumes, until ctx ends.
func (l *Log) messages(ctx context.Context, after uint64, take messageHandler) error {
	for {
		var refused error
		err := l.pull(ctx, after, func(sequence uint64, header nats.Header, data []byte) (more bool, _ error) {
			after = sequence
			more, refused = take(sequence, header, data)
			return more, refused
		})
		if err == nil || refused != nil || l.conn.IsClosed() {
			return err
		}
		if !sleep(ctx, retryPause) {
			return errors.Join(ctx.Err(), err)
		}
	}
}

// pull is messages on one consumer, which ends at the first fault.
func (l *Log) pull(ctx context.Context, after uint64, take messageHandler) error {
	opening, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	consumer, err := l.js.CreateConsumer(opening, l.stream, jetstream.ConsumerConfig{
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: after + 1,
		AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, Replicas: 1, InactiveThreshold: time.Minute,
	})
	if err != nil {
		return err
	}
	defer func() { _ = l.conn.Publish("$JS.API.CONSUMER.DELETE."+l.stream+"."+consumer.CachedInfo().Name, nil) }() // or it lapses
	messages, err := consumer.Messages(jetstream.PullMaxMessagesWithBytesLimit(128, 8<<20), jetstream.PullHeartbeat(heartbeat))
	if err != nil {
		return err
	}
	defer messages.Stop()
	for count, more := uint64(1), true; more; count++ {
		msg, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return err
		}
		meta, err := msg.Metadata()
		if err == nil && meta.Sequence.Consumer != count {
			err = errors.New("a message was lost on the way")
		}
		if err == nil {
			more, err = take(meta.Sequence.Stream, msg.Headers(), msg.Data())
		}
		if err != nil {
			return err
		}
	}
	return nil
}
