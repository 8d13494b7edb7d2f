package unzip

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// ErrLongLine is the cause of the error of a reader from LimitLines.
var ErrLongLine = errors.New("a line is too long")

// LimitLines returns a reader that fails once more than limit bytes of src have
// passed without a CR or an LF.
func LimitLines(src io.Reader, limit int) io.Reader {
	return &lineLimiter{src: src, limit: limit}
}

type lineLimiter struct {
	src    io.Reader
	limit  int
	length int // of the line so far
}

func (l *lineLimiter) Read(p []byte) (int, error) {
	if l.length <= l.limit {
		// With reads this short, a line that is too long cannot end inside one.
		n, err := l.src.Read(p[:min(len(p), l.limit-l.length+1)])
		if end := bytes.LastIndexAny(p[:n], "\r\n"); end >= 0 {
			l.length = n - end - 1
		} else {
			l.length += n
		}
		if l.length <= l.limit {
			return n, err
		}
	}
	return 0, fmt.Errorf("%w (over %d bytes); is this the right file?", ErrLongLine, l.limit)
}
