package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

const (
	maxRecordBytes = 1 << 20
	maxRecordLines = 1000
)

var errLongLine = fmt.Errorf("a line is longer than %d MiB; is this the right file?", maxRecordBytes>>20)

// records splits text into records of cells, after RFC 4180. It departs from it
// (and from encoding/csv) so that a stray quote spoils its own line only, and in
// that CR alone ends a line. It never writes to text, so a copy can read ahead.
type records struct {
	src       io.Reader // nil once it is used up
	buffer    []byte
	text      []byte // the unread end of buffer
	delimiter byte
	width     int // cells in a sound record; 0 if not known

	cells    [][]byte // of the current record
	unclosed bool     // the current record has a quote that does not close
}

// fill makes sure that text holds a whole record, or all that is left.
func (r *records) fill() error {
	for r.src != nil && len(r.text) <= maxRecordBytes {
		if size := len(r.buffer); size < 4*maxRecordBytes {
			r.buffer = make([]byte, max(16<<10, 4*size))
		}
		n := copy(r.buffer, r.text)
		for n < len(r.buffer) && r.src != nil {
			more, err := r.src.Read(r.buffer[n:])
			n += more
			if errors.Is(err, io.EOF) {
				r.src = nil
			} else if err != nil {
				return err
			}
		}
		r.text = r.buffer[:n]
	}
	return nil
}

// next moves to the next record that is not blank. It returns io.EOF at the end.
func (r *records) next() error {
	for {
		if err := r.fill(); err != nil {
			return err
		}
		if len(r.text) == 0 {
			return io.EOF
		}
		if r.text[0] == '\n' || r.text[0] == '\r' {
			r.text = r.text[1:]
			continue
		}
		// A byte order mark starts each part of files that were joined.
		r.text = bytes.TrimPrefix(r.text, []byte(byteOrderMark))
		length := r.split(r.text[:min(len(r.text), maxRecordBytes+1)])
		if length > maxRecordBytes {
			return errLongLine
		}
		r.text = r.text[length:]
		for _, cell := range r.cells {
			if len(trim(cell)) > 0 {
				return nil
			}
		}
	}
}

// split finds the cells of the record that starts text, and returns its length.
func (r *records) split(text []byte) int {
	r.unclosed = false
	cells, start, delimiter := r.cells[:0], 0, r.delimiter
	end := len(text)
	for i, b := range text {
		if b == delimiter {
			cells, start = append(cells, text[start:i]), i+1
		} else if b <= '"' {
			if b == '"' {
				return r.splitQuoted(text)
			}
			if b == '\n' || b == '\r' {
				end = i
				break
			}
		}
	}
	cells = append(cells, text[start:end])
	r.cells = cells
	return end
}

func (r *records) splitQuoted(text []byte) int {
	line := firstLine(text)
	if _, ok := r.scan(line, false); ok {
		return len(line)
	}
	if length, ok := r.scan(text, false); ok && length <= maxRecordBytes && !r.swallowsRows(text[:length]) {
		return length
	}
	if _, ok := r.scan(line, true); !ok {
		r.cells, r.unclosed = bytes.Split(line, []byte{r.delimiter}), true
		for i, cell := range r.cells {
			r.cells[i] = bytes.Trim(cell, `"`)
		}
	}
	return len(line)
}

// scan splits a record whose cells may be quoted. If lenient, a quoted cell may
// hold quotes that are not doubled.
func (r *records) scan(text []byte, lenient bool) (length int, ok bool) {
	r.cells = r.cells[:0]
	for i, lines := 0, 0; ; i++ {
		start := i
		i = r.skipSpaces(text, i)
		if i < len(text) && text[i] == '"' {
			start = i + 1
			if i, ok = r.closingQuote(text, start, lenient); !ok {
				return 0, false
			}
			cell := text[start:i]
			lines += max(bytes.Count(cell, []byte("\n")), bytes.Count(cell, []byte("\r")))
			if lines > maxRecordLines {
				return 0, false
			}
			if bytes.Contains(cell, []byte(`""`)) {
				cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
			}
			r.cells = append(r.cells, cell)
			i = r.skipSpaces(text, i+1)
		} else {
			for !r.endsCell(text, i) {
				i++
			}
			r.cells = append(r.cells, text[start:i])
		}
		if i == len(text) || text[i] != r.delimiter {
			return i, true
		}
	}
}

func (r *records) closingQuote(text []byte, i int, lenient bool) (at int, ok bool) {
	for ; i < len(text); i++ {
		switch {
		case text[i] != '"':
		case r.endsCell(text, r.skipSpaces(text, i+1)):
			return i, true
		case lenient:
		case text[i+1] == '"':
			i++
		default:
			return 0, false
		}
	}
	return 0, false
}

func (r *records) skipSpaces(text []byte, i int) int {
	for i < len(text) && text[i] == ' ' && r.delimiter != ' ' {
		i++
	}
	return i
}

func (r *records) endsCell(text []byte, i int) bool {
	return i == len(text) || text[i] == r.delimiter || text[i] == '\n' || text[i] == '\r'
}

// swallowsRows tells two stray quotes that happen to pair up from a cell with
// line breaks: the second line is then a whole row, with numbers where the first
// has them.
func (r *records) swallowsRows(record []byte) bool {
	line := firstLine(record)
	first := bytes.Split(line, []byte{r.delimiter})
	second := bytes.Split(firstLine(bytes.TrimLeft(record[len(line):], "\r\n")), []byte{r.delimiter})
	if len(second) < r.width || len(first) < r.width && len(r.cells) == r.width {
		return false
	}
	for i := range min(len(first), len(second)) {
		if startsNumber(first[i]) && startsNumber(second[i]) {
			return true
		}
	}
	return false
}

func startsNumber(cell []byte) bool {
	cell = bytes.TrimLeft(cell, `" -`)
	return len(cell) > 0 && isDigit(cell[0])
}

func firstLine(text []byte) []byte {
	for i, b := range text {
		if b == '\n' || b == '\r' {
			return text[:i]
		}
	}
	return text
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
