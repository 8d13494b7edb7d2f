package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

// Every message of a log names the version of the format of its record.
const (
	formatHeader = "Hailway-Format"
	format       = "1"
)

const streamPrefix = "hailway_"

// ErrDropped is the error for a record that a log no longer holds.
var ErrDropped = errors.New("the record has been dropped")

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

	name     string
	observer *telemetry.Observer
}

// Record is what one append stored.
type Record struct {
	First, Last uint64 // the sequences of its messages
	Data        []byte
}

func newLog(conn *nats.Conn, region events.Region, name string) (*Log, error) {
	js, err := jetstream.New(conn)
	return &Log{
		conn: conn, js: js, name: name,
		stream:  streamPrefix + string(region) + "_" + name,
		subject: region.Subject("log", name),
		head:    region.Subject("head", name),
	}, err
}

// OpenLog opens a log of a region, and makes it, on disk, if there is none.
func OpenLog(ctx context.Context, conn *nats.Conn, region events.Region, name string) (*Log, error) {
	l, err := newLog(conn, region, name)
	l.observer = telemetry.From(ctx)
	if err == nil {
		err = ensure(ctx, conn, func(ctx context.Context, replicas int) error {
			_, err := l.js.Stream(ctx, l.stream)
			if errors.Is(err, jetstream.ErrStreamNotFound) {
				_, err = l.js.CreateStream(ctx, jetstream.StreamConfig{Name: l.stream, Subjects: []string{l.subject}, Replicas: replicas})
			}
			return err
		})
	}
	if err != nil {
		return nil, fmt.Errorf("opening the %s log: %w", name, err)
	}
	return l, nil
}

// ensure reads or makes something in JetStream. In a cluster that gets three replicas, and is
// tried for a while, as the servers may be finding each other or electing a leader.
func ensure(ctx context.Context, conn *nats.Conn, open func(ctx context.Context, replicas int) error) error {
	if !Clustered(conn) {
		return open(ctx, 1)
	}
	for giveUp := time.Now().Add(time.Minute); ; {
		attempt, cancel := context.WithTimeout(ctx, 2*time.Second)
		err := open(attempt, 3)
		cancel()
		if err == nil || time.Now().After(giveUp) || !sleep(ctx, retryPause) {
			return err
		}
	}
}

const retryPause = 100 * time.Millisecond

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
	defer l.observer.Appended(l.name, time.Now())
	ctx, done := whileWritable(ctx, l.conn)
	defer done()
	for _, msg := range split(l.subject, data) {
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		if msg.Header == nil {
			msg.Header = nats.Header{}
		}
		msg.Header.Set(formatHeader, format)
		ack, err := l.js.PublishMsg(ctx, msg, jetstream.WithExpectLastSequence(after))
		if isWrongSequence(err) {
			return 0, ErrBehind
		} else if err != nil {
			return 0, cmp.Or(context.Cause(ctx), err)
		}
		after = ack.Sequence
	}
	// This reaches each follower's connection before whatever the writer causes next.
	return after, l.conn.Publish(l.head, strconv.AppendUint(nil, after, 10))
}

// AppendAtEnd is Append for a record that does not depend on those before it. It returns the sequences of its messages.
func (l *Log) AppendAtEnd(ctx context.Context, data []byte) (first, last uint64, err error) {
	_, end, err := l.Span(ctx)
	if err == nil {
		last, err = l.Append(ctx, end, data)
	}
	return end + 1, last, err
}

// Get returns the record in the messages from first to last.
func (l *Log) Get(ctx context.Context, first, last uint64) (data []byte, err error) {
	stream, err := l.js.Stream(ctx, l.stream)
	for sequence := first; err == nil && sequence <= last; sequence++ {
		var msg *jetstream.RawStreamMsg
		if msg, err = stream.GetMsg(ctx, sequence); err == nil {
			data, err = append(data, msg.Data...), l.checkFormat(sequence, msg.Header)
		}
	}
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, ErrDropped
	}
	return data, err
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
	err = ensure(ctx, l.conn, func(ctx context.Context, replicas int) error {
		stream, err := l.js.Stream(ctx, l.stream)
		if err != nil {
			return err
		}
		info := stream.CachedInfo()
		if replicas > 1 && info.Cluster != nil && info.Cluster.Leader == "" { // any replica answers then, however far behind
			return errors.New("its NATS servers are electing a leader")
		}
		first, last = info.State.FirstSeq, info.State.LastSeq
		return nil
	})
	return first, last, err
}
