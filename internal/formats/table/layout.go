package table

import "fmt"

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

// better prefers the header that names more fields. Where that says little it
// prefers the wider one, which is the one to show in a message.
func (l layout) better(other layout) bool {
	if other.header == nil {
		return true
	}
	if a, b := l.known(), other.known(); a != b {
		return a > b
	}
	return l.known() == 0 && l.width() > other.width() || len(other.header.names) == 1 && l.width() > 1
}

// known counts the fields that the header names.
func (l layout) known() int {
	if l.header == nil {
		return 0
	}
	return len(l.header.columns)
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
	m, err := newMatcher(file, t.schema.Fields, t.opts)
	if err != nil {
		return err
	}
	if len(firstLine(t.records.text)) > maxRecordBytes {
		return fmt.Errorf("%s: %w", file, errLongLine)
	}
	best := t.guessLayout(m)
	named := best.known() > 0 && m.check(best.header) == nil
	if t.schema.Headerless && !named {
		t.takeFieldsInOrder(file)
		return nil
	}
	if best.header == nil {
		return fmt.Errorf("%s: is empty; a table needs a header and rows", file)
	}
	t.Header = best.header
	t.records.text, t.records.delimiter, t.records.width = best.rows, best.delimiter, len(best.header.names)
	for t.records.width > 1 && t.names[t.records.width-1] == "" {
		t.records.width--
	}
	return m.check(t.Header)
}

func (t *Reader) guessLayout(m matcher) (best layout) {
	for _, delimiter := range []byte(delimiters) {
		trial := records{text: t.records.text, delimiter: delimiter}
		for range maxTitleLines {
			if trial.next() != nil || t.records.src != nil && len(trial.text) == 0 {
				break // at the end of the file, or of the part that is buffered
			}
			names := make([]string, len(trial.cells))
			for i, cell := range trial.cells {
				names[i] = decode(trim(cell))
			}
			guess := layout{delimiter, m.match(names), trial.text}
			if delimiter == ' ' && guess.known() < len(names) {
				break // the words of a title must not pass for names
			}
			if guess.better(best) {
				best = guess
			}
		}
	}
	return best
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
