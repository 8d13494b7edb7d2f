// Package backup copies all of Hailway's logs into one file, and back.
//
// The file is JSON, a value to a line, in one or more gzip members. Each member begins with its
// version and ends with a line that says so. Between them lie files of the data folder, or logs,
// each followed by its messages and by the files of its shelf.
package backup

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
)

const version = 1

// line has one of its fields.
type line struct {
	Version int          `json:"hailway_backup,omitempty"`
	File    *File        `json:"file,omitempty"`
	Log     *bus.LogName `json:"log,omitempty"`
	Message *bus.Message `json:"message,omitempty"`
	End     string       `json:"end,omitempty"` // of "files" or of "logs"
}

// File is a small file of the data folder.
type File struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

func writeMember(w io.Writer, what string, body func(write func(line) error) error) error {
	zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	encoder := json.NewEncoder(zipped)
	write := func(l line) error { return encoder.Encode(l) }
	if err := write(line{Version: version}); err != nil {
		return err
	}
	if err := body(write); err != nil {
		return err
	}
	return errors.Join(write(line{End: what}), zipped.Close())
}

// WriteFiles begins a backup with files. WriteLogs must follow.
func WriteFiles(w io.Writer, files []File) error {
	return writeMember(w, "files", func(write func(line) error) (err error) {
		for i := 0; err == nil && i < len(files); i++ {
			err = write(line{File: &files[i]})
		}
		return err
	})
}

// WriteLogs writes the logs of all regions, which may be in use. It takes them in the order of their
// names, which is such that a log comes before those that its records refer to.
func WriteLogs(ctx context.Context, w io.Writer, conn *nats.Conn) error {
	names, err := bus.Logs(ctx, conn)
	if err != nil {
		return err
	}
	return writeMember(w, "logs", func(write func(line) error) error {
		for _, name := range names {
			err := write(line{Log: &name})
			if err == nil {
				err = bus.Copy(ctx, conn, name, func(m bus.Message) error { return write(line{Message: &m}) })
			}
			if err != nil {
				return fmt.Errorf("the %s log of region %s: %w", name.Name, name.Region, err)
			}
		}
		return nil
	})
}

// Check reads a backup to its end, and returns its files.
func Check(r io.Reader) (files []File, err error) {
	err = read(r, func(l line) error {
		if l.File != nil {
			files = append(files, *l.File)
		}
		return nil
	})
	return files, err
}

// Restore makes the logs of a backup. It stops at a region that has any already.
func Restore(ctx context.Context, r io.Reader, conn *nats.Conn) error {
	present, err := bus.Logs(ctx, conn)
	if err != nil {
		return err
	}
	var name bus.LogName
	put := func(bus.Message) error { return errors.New("the backup is damaged") }
	return read(r, func(l line) (err error) {
		switch {
		case l.Log != nil:
			name = *l.Log
			if slices.ContainsFunc(present, func(other bus.LogName) bool { return other.Region == name.Region }) {
				return fmt.Errorf("region %s has logs already; restore into servers that have none, before Hailway starts", name.Region)
			}
			put, err = bus.Paste(ctx, conn, name)
		case l.Message != nil:
			err = put(*l.Message)
		}
		if err != nil {
			return fmt.Errorf("the %s log of region %s: %w", name.Name, name.Region, err)
		}
		return nil
	})
}

func read(r io.Reader, take func(line) error) error {
	unzipped, err := gzip.NewReader(r)
	if err != nil {
		return errors.New("it is not a backup of Hailway")
	}
	decoder := json.NewDecoder(unzipped)
	for count, whole := 0, false; ; count++ {
		var l line
		err := decoder.Decode(&l)
		switch {
		case errors.Is(err, io.EOF) && whole:
			return nil
		case count == 0 && l.Version == 0:
			return errors.New("it is not a backup of Hailway")
		case err != nil:
			return fmt.Errorf("the backup is cut off or damaged: %w", err)
		case l.Version > version:
			return fmt.Errorf("the backup has format %d, and this version of Hailway reads format %d", l.Version, version)
		}
		if err := take(l); err != nil {
			return err
		}
		whole = l.End == "logs"
	}
}
