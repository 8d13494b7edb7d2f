// Package unzip reads streams that may be gzipped, which it knows by content,
// and guards their readers against input that never ends: a gzip that expands
// out of all proportion, and a line with no end.
package unzip

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
)

// Real maps and tables shrink to between a third and a thirtieth of their size,
// and deflate's limit is a thousandth. Below graceBytes any ratio is harmless.
const (
	maxRatio   = 200
	graceBytes = 8 << 20
)

// The ways in which a gzipped stream is refused.
var (
	ErrExpands = fmt.Errorf("the gzip expands to over %d times its size, as real data does not; if you trust it, unpack it first", maxRatio)
	ErrCutOff  = errors.New("the gzip is cut off; download or pack it again")
	ErrDamaged = errors.New("the gzip is damaged; download or pack it again")
)

// A Reader gives the plain content of a stream. It is buffered, so that callers
// can Peek at the content to tell its format.
type Reader struct {
	*bufio.Reader
	// Gzipped tells whether the content is being unpacked.
	Gzipped bool
	file    *os.File
}

// Open returns the content of the file at path. Its errors name the path; those
// of later reads do not.
func Open(path string) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, fmt.Errorf("%s: is a folder; name a file in it", path)
	}
	r, err := NewReader(file)
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	r.file = file
	return r, nil
}

// NewReader returns the content of src.
func NewReader(src io.Reader) (*Reader, error) {
	const bufferSize = 64 << 10
	packed := &counter{src: src}
	buffered := bufio.NewReaderSize(packed, bufferSize)
	magic, err := buffered.Peek(2)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !Gzipped(magic) {
		return &Reader{Reader: buffered}, nil
	}
	g := &guard{packed: packed}
	if g.plain.src, err = gzip.NewReader(buffered); err != nil {
		return nil, g.explain(err)
	}
	return &Reader{Reader: bufio.NewReaderSize(g, bufferSize), Gzipped: true}, nil
}

// Gzipped reports whether data begins as a gzip does.
func Gzipped(data []byte) bool { return len(data) >= 2 && data[0] == 0x1f && data[1] == 0x8b }

// Close closes the file, if Open opened one.
func (r *Reader) Close() error {
	if r.file == nil {
		return nil
	}
	return r.file.Close()
}

type counter struct {
	src   io.Reader
	bytes int64
	err   error // of the last read
}

func (c *counter) Read(p []byte) (n int, err error) {
	n, c.err = c.src.Read(p)
	c.bytes += int64(n)
	return n, c.err
}

// A guard compares what comes out of a gzip with what went in.
type guard struct {
	packed *counter
	plain  counter
}

func (g *guard) Read(p []byte) (int, error) {
	if g.plain.bytes > graceBytes+maxRatio*g.packed.bytes {
		return 0, ErrExpands
	}
	n, err := g.plain.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = g.explain(err)
	}
	return n, err
}

func (g *guard) explain(err error) error {
	switch {
	case g.packed.err != nil && !errors.Is(g.packed.err, io.EOF):
		return g.packed.err // the source failed, not the format
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return ErrCutOff
	default:
		return ErrDamaged
	}
}
