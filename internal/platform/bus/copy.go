package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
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

// Message is a message of a log, which is a record or a part of one. If it names a File, it is
// the next part of that, from the log's shelf.
type Message struct {
	Sequence uint64 `json:"sequence,omitempty"`
	Format   string `json:"format,omitempty"`
	Part     string `json:"part,omitempty"`
	File     string `json:"file,omitempty"`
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

var errChanged = errors.New("something was removed while it was copied; try again")

// Copy calls put for each message that a log holds now, and then for those of its shelf, or fails.
func Copy(ctx context.Context, conn *nats.Conn, name LogName, put func(Message) error) error {
	l, err := OpenLog(ctx, conn, name.Region, name.Name)
	if err != nil {
		return err
	}
	if _, err := l.js.Stream(ctx, l.stream+shelfSuffix); errors.Is(err, jetstream.ErrStreamNotFound) {
		return l.copy(ctx, put)
	}
	shelf, err := OpenShelf(ctx, conn, name.Region, name.Name)
	if err != nil {
		return err
	}
	// The records name files that were there before them, or have come since.
	files, err := shelf.list(ctx)
	if err != nil {
		return err
	}
	if err := l.copy(ctx, put); err != nil {
		return err
	}
	later, err := shelf.list(ctx)
	maps.Copy(files, later)
	for _, id := range slices.Sorted(maps.Keys(files)) {
		if err == nil {
			err = shelf.copy(ctx, id, files[id], put)
		}
	}
	return err
}

func (s *Shelf) copy(ctx context.Context, id string, parts uint64, put func(Message) error) error {
	next := uint64(1)
	for range parts {
		msg, err := s.stream.GetMsg(ctx, next, jetstream.WithGetMsgSubject(s.prefix+id))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return errChanged
		} else if err != nil {
			return err
		}
		if err := put(Message{File: id, Data: msg.Data}); err != nil {
			return err
		}
		next = msg.Sequence + 1
	}
	return nil
}

func (l *Log) copy(ctx context.Context, put func(Message) error) error {
	first, last, err := l.Span(ctx)
	if err != nil || last < max(first, 1) {
		return err
	}
	next := first
	return l.messages(ctx, first-1, func(sequence uint64, header nats.Header, data []byte) (bool, error) {
		if sequence != next {
			return false, errChanged
		}
		next++
		return sequence < last, put(Message{Sequence: sequence, Format: header.Get(formatHeader), Part: header.Get(partHeader), Data: data})
	})
}

// Paste returns a function that stores the messages which Copy has given, in a log that is not there yet.
func Paste(ctx context.Context, conn *nats.Conn, name LogName) (put func(Message) error, err error) {
	if err := cmp.Or(events.CheckID("its region", string(name.Region)), events.CheckID("its name", name.Name)); err != nil {
		return nil, err
	}
	var log *Log
	var shelf *Shelf
	return func(m Message) (err error) {
		switch {
		case m.File != "" && shelf == nil:
			shelf, err = OpenShelf(ctx, conn, name.Region, name.Name)
		case m.File == "" && log == nil:
			log, err = makeLog(ctx, conn, name, m.Sequence)
		}
		if err != nil {
			return err
		} else if m.File != "" {
			return shelf.Extend(ctx, m.File, m.Data)
		}
		return log.put(ctx, m)
	}, nil
}

// makeLog makes an empty log whose first message will have the given sequence.
func makeLog(ctx context.Context, conn *nats.Conn, name LogName, first uint64) (*Log, error) {
	l, err := newLog(conn, name.Region, name.Name)
	if err != nil {
		return nil, err
	}
	return l, ensure(ctx, conn, func(ctx context.Context, replicas int) error {
		_, err := l.js.CreateStream(ctx, jetstream.StreamConfig{Name: l.stream, Subjects: []string{l.subject}, Replicas: replicas, FirstSeq: first})
		return err
	})
}

func (l *Log) put(ctx context.Context, m Message) error {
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
