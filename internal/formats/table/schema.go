package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A Field is something that the caller wants from a table. Names are compared
// by their letters and digits alone, in any case.
type Field struct {
	// Name is the field's name in messages and in --columns. It is also its best
	// column name, unless Aliases gives it another rank.
	Name string
	// Aliases are other column names, the best first.
	Aliases []string
	// Optional fields may have no column. Where one of several will do, make them
	// all optional, and report the lack with Header.Missing.
	Optional bool
}

// A Schema says what a table holds.
type Schema struct {
	Fields []Field
	// Headerless tables hold the fields in order, and perhaps more after them. If
	// the first row does name the fields, it is a header all the same.
	Headerless bool
}

// A Column is a position in a row, from 0.
type Column int

// Absent is the Column of a field that the table lacks. Its cells are empty.
const Absent Column = -1

// A Header knows the names of a table's columns, and which field each holds.
type Header struct {
	file    string
	names   []string
	columns map[string]Column // by field name, without the absent ones
}

// NewHeader finds the fields among the column names of a file. It is for tables
// that are not text; a Reader has a Header of its own.
func NewHeader(file string, names []string, fields []Field, opts Options) (*Header, error) {
	m, err := newMatcher(file, fields, opts)
	if err != nil {
		return nil, err
	}
	h := m.match(names)
	return h, m.check(h)
}

// A matcher finds fields among column names.
type matcher struct {
	file   string
	fields []Field
	chosen map[string][]string // by field name, the column names from --columns
	usual  map[string][]string // by field name, the folded column names of the others
}

func newMatcher(file string, fields []Field, opts Options) (matcher, error) {
	mapping, err := opts.mapping()
	m := matcher{file, fields, map[string][]string{}, map[string][]string{}}
	for _, f := range fields {
		m.chosen[f.Name] = mapping[fold(f.Name)]
		if m.chosen[f.Name] == nil {
			names := f.Aliases
			if !slices.Contains(names, f.Name) {
				names = append([]string{f.Name}, names...)
			}
			for _, name := range names {
				m.usual[f.Name] = append(m.usual[f.Name], fold(name))
			}
		}
	}
	return m, err
}

func (m matcher) match(names []string) *Header {
	h := &Header{file: m.file, names: names, columns: map[string]Column{}}
	folded := map[string]Column{}
	for i, name := range slices.Backward(names) {
		folded[fold(name)] = Column(i)
	}
	delete(folded, "")
	for field, chosen := range m.chosen {
		for _, name := range slices.Backward(chosen) {
			if i := slices.Index(names, name); i >= 0 {
				h.columns[field] = Column(i)
			} else if c, ok := folded[fold(name)]; ok {
				h.columns[field] = c
			}
		}
	}
	for _, f := range m.fields {
		for _, name := range m.usual[f.Name] {
			if c, ok := folded[name]; ok && !h.holdsField(c) {
				h.columns[f.Name] = c
				break
			}
		}
	}
	return h
}

// check fails if h lacks a field that it must have.
func (m matcher) check(h *Header) error {
	var missing []string
	for _, f := range m.fields {
		if h.Column(f.Name) != Absent {
			continue
		}
		if chosen := m.chosen[f.Name]; len(chosen) > 0 {
			return fmt.Errorf("%s: --columns looks for %s in the column %q, but the columns are %s", h.file, f.Name, chosen[0], h.list())
		}
		if !f.Optional {
			missing = append(missing, f.Name)
		}
	}
	if len(missing) > 0 {
		return h.Missing(missing...)
	}
	return nil
}

// Column returns the column of the named field, or Absent.
func (h *Header) Column(field string) Column {
	if c, ok := h.columns[field]; ok {
		return c
	}
	return Absent
}

// Name returns the name of a column as the file spells it.
func (h *Header) Name(c Column) string {
	if c < 0 || int(c) >= len(h.names) {
		return "a missing column"
	}
	return h.names[c]
}

// Others returns the columns that have a name and hold no field, in order.
func (h *Header) Others() []Column {
	var others []Column
	for i, name := range h.names {
		if name != "" && !h.holdsField(Column(i)) {
			others = append(others, Column(i))
		}
	}
	return others
}

// Missing returns the error for a table that has no columns for these fields.
func (h *Header) Missing(fields ...string) error {
	return fmt.Errorf("%s: no column for %s among %s; name yours with --columns %s=NAME",
		h.file, strings.Join(fields, ", "), h.list(), strings.Join(fields, "=NAME,"))
}

func (h *Header) holdsField(c Column) bool {
	for _, held := range h.columns {
		if held == c {
			return true
		}
	}
	return false
}

func (h *Header) list() string {
	const most = 30
	var quoted []string
	for _, name := range h.names[:min(len(h.names), most)] {
		quoted = append(quoted, quote(name))
	}
	if len(h.names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// fold reduces a name to its letters and digits, in lower case.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
