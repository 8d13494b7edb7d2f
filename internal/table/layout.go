package table

import (
	"errors"
	"fmt"
	"io"
)

// delimiters are in order of preference: a comma may be a decimal mark.
const delimiters = "\t;,| "

// maxTitleLines is how far down a header is looked for.
const maxTitleLines = 50

// A layout is one guess at a table's delimiter and header.
type layout struct {
	delimiter byte
	header    *Header
	rows      []byte // the text below the header
}

// better prefers the header that names more fields and then the wider one, which
// is the one to show if no name is known.
func (l layout) better(other layout) bool {
	if other.header == nil {
		return true
	}
	if a, b := len(l.header.columns), len(other.header.columns); a != b {
		return a > b
	}
	return l.delimiter != ' ' && l.width() > other.width()
}

// width counts the cells that could be names.
func (l layout) width() int {
	n := 0
	for _, name := range l.header.names {
		if name != "" && !startsNumber([]byte(name)) {
			n++
		}
	}
	return n
}

// readHeader finds the delimiter and the header, and moves to the rows.
func (t *Reader) readHeader(file string) error {
	if err := t.records.fill(); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	mapping, err := t.opts.mapping()
	if err != nil {
		return err
	}
	best, err := t.guessLayout(file, mapping)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", file, err)
	case t.schema.Headerless && (best.header == nil || len(best.header.columns) == 0 || best.header.check(t.schema.Fields, mapping) != nil):
		t.takeFieldsInOrder(file)
		return nil
	case best.header == nil:
		return fmt.Errorf("%s: is empty; a table needs a header and rows", file)
	}
	t.Header = best.header
	t.records.text, t.records.delimiter, t.records.width = best.rows, best.delimiter, len(best.header.names)
	for t.records.width > 1 && t.names[t.records.width-1] == "" {
		t.records.width--
	}
	return t.check(t.schema.Fields, mapping)
}

func (t *Reader) guessLayout(file string, mapping map[string][]string) (best layout, err error) {
	for _, delimiter := range []byte(delimiters) {
		if delimiter == ' ' && best.header != nil && len(best.header.columns) > 0 {
			break // or the words of a title could pass for names
		}
		trial := records{text: t.records.text, delimiter: delimiter}
		for line := range maxTitleLines {
			if err := trial.next(); err != nil {
				if line == 0 && !errors.Is(err, io.EOF) {
					return layout{}, err
				}
				break
			}
			if t.records.src != nil && len(trial.text) == 0 {
				break // the line may go on beyond the buffer
			}
			names := make([]string, len(trial.cells))
			for i, cell := range trial.cells {
				names[i] = decode(trim(cell))
			}
			guess := layout{delimiter, matchHeader(file, names, t.schema.Fields, mapping), trial.text}
			if guess.better(best) && (delimiter != ' ' || line == 0 && len(guess.header.columns) == len(names)) {
				best = guess
			}
			if len(trial.cells) > 1 && guess.width() == 0 && best.header != nil && len(best.header.columns) > 1 {
				break // the rows have begun
			}
		}
	}
	return best, nil
}

// takeFieldsInOrder sets up a table that has no header.
func (t *Reader) takeFieldsInOrder(file string) {
	t.Header = &Header{file: file, columns: map[string]Column{}}
	t.headerless = true
	for i, f := range t.schema.Fields {
		t.names = append(t.names, f.Name)
		t.columns[f.Name] = Column(i)
		if !f.Optional {
			t.records.width = i + 1
		}
	}
	t.records.delimiter = ','
	for _, delimiter := range []byte(delimiters) {
		trial := records{text: t.records.text, delimiter: delimiter}
		if trial.next() == nil && len(trial.cells) >= max(2, t.records.width) && startsNumber(trial.cells[1]) {
			t.records.delimiter = delimiter
			return
		}
	}
}
