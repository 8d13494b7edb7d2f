// Package table reads CSV files as people and spreadsheets save them: gzipped or
// not; in UTF-8, UTF-16 or Windows-1252; with any usual delimiter, line end and
// decimal mark; with titles above the header and blank rows; with names in any
// case and spacing; and with dates in their usual spellings.
//
// The caller lists the Fields that it wants in a Schema, and a Reader streams
// the rows:
//
//	t, err := table.Open(path, schema, opts)
//	...
//	defer t.Close()
//	lon := t.Column("lon")
//	for t.Next() {
//		x, err := t.Degrees(lon) // err is "nodes.csv, row 412: lon is ..."
//		...
//	}
//	return t.Err()
//
// A fault in one row is a RowError and leaves the others readable. What a value
// leaves open (03/04/2013; 1,234) is settled by any other row of the file, or by
// the user's Options; failing both, reading stops with an error that names the flag.
package table

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/hailway/hailway/internal/formats/unzip"
)

// A RowError is a fault in one row.
type RowError struct {
	File string
	Row  int // from 1; titles, the header and blank lines are not rows
	Err  error
}

func (e *RowError) Error() string { return fmt.Sprintf("%s, row %d: %v", e.File, e.Row, e.Err) }
func (e *RowError) Unwrap() error { return e.Err }

// Cause returns the text of err without the file and row of a RowError.
func Cause(err error) string {
	if inRow, ok := errors.AsType[*RowError](err); ok {
		return inRow.Err.Error()
	}
	return err.Error()
}

// A Reader streams the rows of a table.
type Reader struct {
	*Header
	schema     Schema
	opts       Options
	source     *unzip.Reader
	reopenable bool // the file can be read a second time
	records    records
	headerless bool
	needed     int // cells that a row must have
	spelling   spelling

	row    int
	broken error
	err    error
}

// Open starts to read the table in the file at path.
func Open(path string, schema Schema, opts Options) (*Reader, error) {
	source, err := unzip.Open(path)
	if err != nil {
		return nil, err
	}
	t, err := start(source, path, schema, opts)
	if err != nil {
		source.Close()
		return nil, err
	}
	info, err := os.Stat(path)
	t.reopenable = err == nil && info.Mode().IsRegular()
	return t, nil
}

// NewReader starts to read the table in src, which messages call by name.
func NewReader(src io.Reader, name string, schema Schema, opts Options) (*Reader, error) {
	source, err := unzip.NewReader(src)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return start(source, name, schema, opts)
}

func start(source *unzip.Reader, name string, schema Schema, opts Options) (*Reader, error) {
	t := &Reader{schema: schema, opts: opts, source: source}
	var err error
	if t.spelling.order, err = opts.dateOrder(); err != nil {
		return nil, err
	}
	if t.spelling.mark, err = opts.decimalMark(); err != nil {
		return nil, err
	}
	if t.records.src, err = narrow(source.Reader); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err := t.readHeader(name); err != nil {
		return nil, err
	}
	for _, f := range schema.Fields {
		if !f.Optional {
			t.needed = max(t.needed, int(t.Column(f.Name))+1)
		}
	}
	return t, nil
}

// Close closes the file, if Open opened one.
func (t *Reader) Close() error { return t.source.Close() }

// Next moves to the next row, broken or not. After it returns false, see Err.
func (t *Reader) Next() bool {
	for t.err == nil {
		err := t.records.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			t.err = fmt.Errorf("%s, after row %d: %w", t.file, t.row, err)
		} else if !t.repeatsHeader() && !t.isDecoration() {
			t.row++
			t.broken = t.checkShape()
			return true
		}
	}
	return false
}

// Err returns what stopped the reading before the end of the table.
func (t *Reader) Err() error { return t.err }

// HasHeader tells whether the file names its columns, which that of a Headerless schema need not.
func (t *Reader) HasHeader() bool { return !t.headerless }

// Row returns the number of the current row, from 1.
func (t *Reader) Row() int { return t.row }

// Broken returns a RowError if the current row has a stray quote, too many cells,
// or too few for the fields that are not optional. Its cells may be out of place,
// so reading a number or a point from such a row gives this error too.
func (t *Reader) Broken() error { return t.broken }

// Short returns a RowError if the current row has fewer cells than the header. That
// alone does not break it, since some programs leave out the empty cells at the end.
func (t *Reader) Short() error {
	if len(t.records.cells) >= t.records.width {
		return nil
	}
	return t.Errorf("has only %d of %d fields", len(t.records.cells), t.records.width)
}

// Errorf returns a RowError for the current row.
func (t *Reader) Errorf(format string, args ...any) error {
	return &RowError{File: t.file, Row: t.row, Err: fmt.Errorf(format, args...)}
}

// Text returns a cell of the current row, without the spaces around it.
func (t *Reader) Text(c Column) string { return decode(t.cell(c)) }

// Empty tells whether a cell of the current row is blank, or holds one of the
// words with which programs write a missing value, such as NULL or NaN.
func (t *Reader) Empty(c Column) bool {
	switch string(t.cell(c)) {
	case "", "NULL", "null", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NaT", "None", `\N`:
		return true
	}
	return false
}

func (t *Reader) cell(c Column) []byte {
	if c < 0 || int(c) >= len(t.records.cells) {
		return nil
	}
	return trim(t.records.cells[c])
}

// repeatsHeader finds the later headers of files that were joined.
func (t *Reader) repeatsHeader() bool {
	if t.headerless {
		return false
	}
	for i, name := range t.names {
		if string(t.cell(Column(i))) != name {
			return false
		}
	}
	return true
}

// isDecoration finds a rule or a row of unit signs under the header, and the fence
// that ends a table pasted from Markdown.
func (t *Reader) isDecoration() bool {
	if len(t.records.cells) == 1 && t.Text(0) == "```" {
		return true
	}
	return t.row == 0 && !t.headerless && !slices.ContainsFunc(t.records.cells, func(cell []byte) bool {
		return strings.Trim(decode(cell), " -=:$€£%°") != ""
	})
}

func (t *Reader) checkShape() error {
	switch count := len(t.records.cells); {
	case t.records.unclosed:
		return t.Errorf("a quote is not closed")
	case count < t.needed:
		return t.Short()
	case count > len(t.names) && !t.headerless && !t.dropSpareCells():
		return t.Errorf("has %d fields under %d names; a value that holds %q needs quotes", count, len(t.names), t.records.delimiter)
	}
	return nil
}

// dropSpareCells mends a row with extra delimiters, if there is but one way to:
// they are at its end, or they lengthen its only run of empty cells.
func (t *Reader) dropSpareCells() bool {
	filled := func(cell []byte) bool { return len(trim(cell)) > 0 }
	cells := t.records.cells
	if !slices.ContainsFunc(cells[len(t.names):], filled) {
		return true
	}
	var empty []int
	for i, cell := range cells {
		if !filled(cell) {
			empty = append(empty, i)
		}
	}
	spare := len(cells) - len(t.names)
	if len(empty) <= spare || empty[len(empty)-1]-empty[0] != len(empty)-1 {
		return false
	}
	t.records.cells = slices.Delete(cells, empty[0], empty[0]+spare)
	return true
}

// badCell returns the error for a cell that is not what it should be.
func (t *Reader) badCell(c Column, want string) error {
	switch {
	case int(c) >= len(t.records.cells) && t.Short() != nil:
		return t.Short()
	case len(t.cell(c)) == 0:
		return t.Errorf("%s is empty", t.Name(c))
	}
	return t.Errorf("%s is %s, which is not %s", t.Name(c), quote(t.Text(c)), want)
}
