package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/hailway/hailway/pkg/events"
)

// filePartBytes is small enough that calls on the same connection hardly wait for a part.
const filePartBytes = 256 << 10

// shelfSuffix makes the name of a shelf's stream of that of its log.
const shelfSuffix = "-files"

// Shelf keeps files that never change, beside a log whose records name them. Many may be
// written at once, and none holds up the log. Unlike JetStream's object store, it keeps
// nothing of a removed file.
type Shelf struct {
	js     jetstream.JetStream
	stream jetstream.Stream
	prefix string // of the subjects, of which each file has one
}

// OpenShelf opens the shelf of a log, and makes it, on disk, if there is none.
func OpenShelf(ctx context.Context, conn *nats.Conn, region events.Region, log string) (*Shelf, error) {
	s, name := &Shelf{prefix: region.Subject("file", log, "")}, streamPrefix+string(region)+"_"+log+shelfSuffix
	var err error
	if s.js, err = jetstream.New(conn); err == nil {
		err = ensure(ctx, conn, func(ctx context.Context, replicas int) (err error) {
			if s.stream, err = s.js.Stream(ctx, name); errors.Is(err, jetstream.ErrStreamNotFound) {
				s.stream, err = s.js.CreateStream(ctx, jetstream.StreamConfig{Name: name, Subjects: []string{s.prefix + "*"}, Replicas: replicas})
			}
			return err
		})
	}
	if err != nil {
		return nil, fmt.Errorf("opening the files of the %s log: %w", log, err)
	}
	return s, nil
}

// Put stores a file. What a failed Put leaves behind is for Sweep.
func (s *Shelf) Put(ctx context.Context, data []byte) (events.StoredFile, error) {
	file := events.StoredFile{ID: uuid.Must(uuid.NewV7()).String(), Bytes: len(data)}
	for part := range slices.Chunk(data, filePartBytes) {
		if err := s.Extend(ctx, file.ID, part); err != nil {
			return file, events.Unavailable("the file could not be stored: %v", err)
		}
	}
	return file, nil
}

// Extend stores the next part of a file.
func (s *Shelf) Extend(ctx context.Context, id string, part []byte) error {
	ctx, done := whileWritable(ctx, s.js.Conn())
	defer done()
	err := cmp.Or(events.CheckID("a file's id", id), context.Cause(ctx))
	if err == nil {
		_, err = s.js.Publish(ctx, s.prefix+id, part)
	}
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

// Get returns a whole file.
func (s *Shelf) Get(ctx context.Context, file events.StoredFile) ([]byte, error) {
	if err := events.CheckID("a file's id", file.ID); err != nil {
		return nil, err
	}
	var parts [][]byte
	for next, left := uint64(1), file.Bytes; left > 0; {
		msg, err := s.stream.GetMsg(ctx, next, jetstream.WithGetMsgSubject(s.prefix+file.ID))
		if err != nil {
			return nil, events.Unavailable("the stored file %s cannot be read: %v", file.ID, err)
		}
		parts, next, left = append(parts, msg.Data), msg.Sequence+1, left-len(msg.Data)
	}
	return slices.Concat(parts...), nil
}

// Remove removes the file with an id that Put gave.
func (s *Shelf) Remove(ctx context.Context, id string) error {
	return s.stream.Purge(ctx, jetstream.WithPurgeSubject(s.prefix+id))
}

// list returns how many parts each file has.
func (s *Shelf) list(ctx context.Context) (map[string]uint64, error) {
	stream, err := s.js.Stream(ctx, s.stream.CachedInfo().Config.Name) // Info changes its handle
	if err != nil {
		return nil, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(s.prefix+"*"))
	if err != nil {
		return nil, err
	}
	files := map[string]uint64{}
	for subject, parts := range info.State.Subjects {
		files[strings.TrimPrefix(subject, s.prefix)] = parts
	}
	return files, nil
}

// Sweep removes the files that were begun before a time, and are not wanted.
func (s *Shelf) Sweep(ctx context.Context, before time.Time, wanted func(id string) bool) error {
	files, err := s.list(ctx)
	for id := range files {
		if stamp, bad := uuid.Parse(id); bad == nil && time.Unix(stamp.Time().UnixTime()).Before(before) && !wanted(id) {
			err = errors.Join(err, s.Remove(ctx, id))
		}
	}
	return err
}
