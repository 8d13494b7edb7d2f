package table

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
)

// ErrAmbiguous is the cause of an error that a flag must settle. It ends the
// reading, since the other rows are no clearer.
var ErrAmbiguous = errors.New("can be read in two ways")

// maxLookAhead bounds the memory for looking ahead in what can be read only once.
const maxLookAhead = 128 << 20

// spelling is what is known so far of how the file writes its values.
type spelling struct {
	order    dateOrder
	orderRow int  // the row that showed the order; 0 if none did
	mark     byte // the decimal mark; 0 if not known

	serialsSought, serials bool // whether times are a spreadsheet's day numbers
}

// ambiguous ends the reading with an error that says how to settle a cell.
func (t *Reader) ambiguous(c Column, advice string) error {
	if t.err == nil {
		t.err = t.Errorf("%s is %s, which %w%s", t.Name(c), quote(t.Text(c)), ErrAmbiguous, advice)
	}
	return t.err
}

// lookAhead shows settles the fields of the rows from the current one on, until
// it returns true. The reader stays where it is.
func (t *Reader) lookAhead(settles func(cell []byte, row int) bool) {
	columns := slices.Sorted(maps.Values(t.columns))
	settled := func(in *Reader) bool {
		return in.broken == nil && slices.ContainsFunc(columns, func(c Column) bool { return settles(in.cell(c), in.row) })
	}
	if settled(t) {
		return
	}
	ahead, done, err := t.fork()
	if err != nil {
		t.err = err
		return
	}
	defer done()
	for ahead.Next() {
		if settled(ahead) {
			return
		}
	}
	t.err = ahead.err
}

// fork returns a second reader that will come to all the rows still unread, and
// to those already read if it can.
func (t *Reader) fork() (ahead *Reader, done func(), err error) {
	if t.reopenable {
		ahead, err = Open(t.file, t.schema, t.opts)
		return ahead, func() { ahead.Close() }, err
	}
	ahead = new(*t)
	ahead.records.buffer, ahead.records.cells = nil, nil
	src := t.records.src
	if src == nil {
		return ahead, func() {}, nil
	}
	seen := new(bytes.Buffer)
	ahead.records.src = io.TeeReader(io.LimitReader(src, maxLookAhead), seen)
	return ahead, func() { t.records.src = io.MultiReader(seen, src) }, nil
}
