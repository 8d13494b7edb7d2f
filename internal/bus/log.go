package bus

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/hailway/hailway/pkg/events"
)

// Every message of a log names the version of the format of its record.
const (
	formatHeader = "Hailway-Format"
	format       = "1"
)

// ErrBehind is the error of an append to a log that has grown since the writer read it.
var ErrBehind = errors.New("the log has records that the writer has not seen")

// Log is a JetStream stream of records. A record may be of any size, and is read
// whole or not at all.
type Log struct {
	conn    *nats.Conn
	js      jetstream.JetStream
	stream  string
	subject string
	head    string // where each append is announced
}

// Record is what one append stored.
type Record struct {
	First, Last uint64 // the sequences of its messages
	Data        []byte
}

func newLog(conn *nats.Conn, region events.Region, name string) (*Log, error) {
	js, err := jetstream.New(conn)
	return &Log{
		conn: conn, js: js,
		stream:  "hailway_" + string(region) + "_" + name,
		subject: region.Subject("log", name),
		head:    region.Subject("head", name),
	}, err
}

// OpenLog opens a log of a region, and makes it, on disk, if there is none.
func OpenLog(ctx context.Context, conn *nats.Conn, region events.Region, name string) (*Log, error) {
	l, err := newLog(conn, region, name)
	if err == nil {
		_, err = l.js.Stream(ctx, l.stream)
	}
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		_, err = l.js.CreateStream(ctx, jetstream.StreamConfig{Name: l.stream, Subjects: []string{l.subject}})
	}
	if err != nil {
		return nil, fmt.Errorf("opening the %s log: %w", name, err)
	}
	return l, nil
}

// MakeMemoryLog makes a log that keeps only its newest records, in memory. It is for
// simulations, whose services never restart.
func MakeMemoryLog(ctx context.Context, conn *nats.Conn, region events.Region, name string, maxBytes int64) error {
	l, err := newLog(conn, region, name)
	if err == nil {
		_, err = l.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: l.stream, Subjects: []string{l.subject}, Storage: jetstream.MemoryStorage, MaxBytes: maxBytes,
		})
	}
	return err
}

// Append stores a record if the log still ends at the sequence after, and else fails
// with ErrBehind. It returns the new end. After any other error the record may be there.
func (l *Log) Append(ctx context.Context, after uint64, data []byte) (uint64, error) {
	for _, msg := range split(l.subject, data) {
		if msg.Header == nil {
			msg.Header = nats.Header{}
		}
		msg.Header.Set(formatHeader, format)
		ack, err := l.js.PublishMsg(ctx, msg, jetstream.WithExpectLastSequence(after))
		if isWrongSequence(err) {
			return 0, ErrBehind
		} else if err != nil {
			return 0, err
		}
		after = ack.Sequence
	}
	// This reaches each follower's connection before whatever the writer causes next.
	return after, l.conn.Publish(l.head, strconv.AppendUint(nil, after, 10))
}

func isWrongSequence(err error) bool {
	const inACluster = 10164
	var api *jetstream.APIError
	return errors.As(err, &api) && (api.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence || api.ErrorCode == inACluster)
}

// DropBefore removes the messages before a sequence.
func (l *Log) DropBefore(ctx context.Context, sequence uint64) error {
	stream, err := l.js.Stream(ctx, l.stream)
	if err != nil {
		return err
	}
	return stream.Purge(ctx, jetstream.WithPurgeSequence(sequence))
}

// Span returns the sequences of the first and the last message that the log holds.
func (l *Log) Span(ctx context.Context) (first, last uint64, err error) {
	stream, err := l.js.Stream(ctx, l.stream)
	if err != nil {
		return 0, 0, err
	}
	state := stream.CachedInfo().State
	return state.FirstSeq, state.LastSeq, nil
}

// Read calls apply for each record after a sequence, and returns the end of the log.
// That lies past the last record if an append broke off, or is still under way.
func (l *Log) Read(ctx context.Context, after uint64, apply func(Record) error) (end uint64, err error) {
	first, end, err := l.Span(ctx)
	if err != nil || end <= after || end < first {
		return end, err
	}
	return end, l.consume(ctx, after, apply, func(sequence uint64) bool { return sequence < end })
}

// consume calls apply for each record, and passed after each message, until that returns false.
func (l *Log) consume(ctx context.Context, after uint64, apply func(Record) error, passed func(sequence uint64) bool) error {
	consumer, err := l.js.OrderedConsumer(ctx, l.stream, jetstream.OrderedConsumerConfig{
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: after + 1,
	})
	if err != nil {
		return err
	}
	messages, err := consumer.Messages(jetstream.PullMaxBytes(16 << 20))
	if err != nil {
		return err
	}
	defer messages.Stop()
	var parts joiner
	for {
		msg, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return err
		}
		meta, err := msg.Metadata()
		if err != nil {
			return err
		}
		sequence := meta.Sequence.Stream
		if got := msg.Headers().Get(formatHeader); got != format {
			return fmt.Errorf("record %d of %s has format %q, and this version of Hailway reads format %s", sequence, l.stream, got, format)
		}
		if data, count := parts.add(msg.Headers(), msg.Data()); count > 0 {
			if err := apply(Record{First: sequence + 1 - uint64(count), Last: sequence, Data: data}); err != nil {
				return fmt.Errorf("record %d of %s: %w", sequence, l.stream, err)
			}
		}
		if !passed(sequence) {
			return nil
		}
	}
}
