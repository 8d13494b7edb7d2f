package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/hailway/hailway/pkg/events"
)

// LogName names a log.
type LogName struct {
	Region events.Region `json:"region"`
	Name   string        `json:"name"`
}

// Message is a message of a log, which is a record or a part of one.
type Message struct {
	Sequence uint64 `json:"sequence"`
	Format   string `json:"format"`
	Part     string `json:"part,omitempty"`
	Data     []byte `json:"data"`
}

// Logs returns the logs of all regions, in the order of their names.
func Logs(ctx context.Context, conn *nats.Conn) ([]LogName, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	var names []LogName
	list := js.ListStreams(ctx, jetstream.WithStreamListSubject(events.Region("*").Subject("log", "*")))
	for info := range list.Info() {
		tokens := strings.Split(info.Config.Subjects[0], ".")
		if strings.HasPrefix(info.Config.Name, streamPrefix) && len(tokens) == 5 {
			names = append(names, LogName{Region: events.Region(tokens[2]), Name: tokens[4]})
		}
	}
	slices.SortFunc(names, func(a, b LogName) int { return cmp.Or(cmp.Compare(a.Region, b.Region), cmp.Compare(a.Name, b.Name)) })
	return names, list.Err()
}

// Copy calls put for each message that the log holds now, or fails.
func (l *Log) Copy(ctx context.Context, put func(Message) error) error {
	first, last, err := l.Span(ctx)
	if err != nil || last < max(first, 1) {
		return err
	}
	next := first
	return l.messages(ctx, first-1, func(sequence uint64, header nats.Header, data []byte) (bool, error) {
		if sequence != next {
			return false, errors.New("it was compacted meanwhile; try again")
		}
		next++
		return sequence < last, put(Message{sequence, header.Get(formatHeader), header.Get(partHeader), data})
	})
}

// RecreateLog makes an empty log whose first message will have the given sequence.
func RecreateLog(ctx context.Context, conn *nats.Conn, name LogName, first uint64) (*Log, error) {
	if err := cmp.Or(events.CheckID("its region", string(name.Region)), events.CheckID("its name", name.Name)); err != nil {
		return nil, err
	}
	l, err := newLog(conn, name.Region, name.Name)
	if err != nil {
		return nil, err
	}
	if _, err := l.js.Stream(ctx, l.stream); err == nil {
		return nil, errors.New("it exists already")
	}
	return l, ensure(ctx, conn, func(ctx context.Context, replicas int) error {
		_, err := l.js.CreateStream(ctx, jetstream.StreamConfig{Name: l.stream, Subjects: []string{l.subject}, Replicas: replicas, FirstSeq: first})
		return err
	})
}

// Put stores a message that Copy has given.
func (l *Log) Put(ctx context.Context, m Message) error {
	msg := &nats.Msg{Subject: l.subject, Data: m.Data, Header: nats.Header{formatHeader: {m.Format}}}
	if m.Part != "" {
		msg.Header.Set(partHeader, m.Part)
	}
	ack, err := l.js.PublishMsg(ctx, msg)
	if err == nil && ack.Sequence != m.Sequence {
		err = fmt.Errorf("message %d of %s was stored as %d", m.Sequence, l.stream, ack.Sequence)
	}
	return err
}
