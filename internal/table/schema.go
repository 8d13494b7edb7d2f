package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Options holds the text of the flags with which users settle what a file
// leaves open. The zero value settles nothing.
type Options struct {
	// Columns (--columns) gives fields their columns, as in
	// "pickup_time=Start,pickup_lon=X1". One value may serve several tables: each
	// ignores the fields that it lacks, and a field may be given more than once.
	Columns string
	// DateOrder (--date-order) is "dmy" or "mdy".
	DateOrder string
	// Decimal (--decimal) is "point" or "comma".
	Decimal string
}

// Validate reports a flag whose text makes no sense. Opening a table does so too.
func (o Options) Validate() error {
	_, columnsErr := o.mapping()
	_, orderErr := o.dateOrder()
	_, markErr := o.decimalMark()
	return errors.Join(columnsErr, orderErr, markErr)
}

// Maps tells whether the user chose the column of the named field.
func (o Options) Maps(field string) bool {
	mapping, _ := o.mapping() // a malformed flag maps nothing
	return len(mapping[fold(field)]) > 0
}

// mapping returns the column names of each folded field name.
func (o Options) mapping() (map[string][]string, error) {
	mapping := map[string][]string{}
	for pair := range strings.SplitSeq(o.Columns, ",") {
		if strings.TrimSpace(pair) == "" {
			continue
		}
		field, column, _ := strings.Cut(pair, "=")
		field, column = fold(field), strings.TrimSpace(column)
		if field == "" || column == "" {
			return nil, fmt.Errorf("--columns: %q is not FIELD=COLUMN, as in pickup_time=Start,pickup_lon=X1", pair)
		}
		mapping[field] = append(mapping[field], column)
	}
	return mapping, nil
}

func (o Options) dateOrder() (dateOrder, error) {
	switch fold(o.DateOrder) {
	case "":
		return anyOrder, nil
	case "dmy":
		return dayFirst, nil
	case "mdy":
		return monthFirst, nil
	}
	return anyOrder, fmt.Errorf("--date-order is %q; it must be dmy or mdy", o.DateOrder)
}

func (o Options) decimalMark() (byte, error) {
	switch strings.ToLower(strings.TrimSpace(o.Decimal)) {
	case "":
		return 0, nil
	case "point", ".":
		return '.', nil
	case "comma", ",":
		return ',', nil
	}
	return 0, fmt.Errorf("--decimal is %q; it must be point or comma", o.Decimal)
}

// A Field is something that the caller wants from a table. Names are compared
// by their letters and digits alone, in any case.
type Field struct {
	// Name is the field's name in messages and in --columns, and its best column name.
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
	mapping, err := opts.mapping()
	if err != nil {
		return nil, err
	}
	h := matchHeader(file, names, fields, mapping)
	return h, h.check(fields, mapping)
}

func matchHeader(file string, names []string, fields []Field, mapping map[string][]string) *Header {
	h := &Header{file: file, names: names, columns: map[string]Column{}}
	folded := make([]string, len(names))
	for i, name := range names {
		folded[i] = fold(name)
	}
	claim := func(field string, candidates []string, share bool) {
		for _, candidate := range candidates {
			i := slices.Index(names, candidate)
			if key := fold(candidate); i < 0 && key != "" {
				i = slices.Index(folded, key)
			}
			if i >= 0 && (share || !h.holdsField(Column(i))) {
				h.columns[field] = Column(i)
				return
			}
		}
	}
	for _, f := range fields {
		claim(f.Name, mapping[fold(f.Name)], true)
	}
	for _, f := range fields {
		if len(mapping[fold(f.Name)]) == 0 {
			claim(f.Name, append([]string{f.Name}, f.Aliases...), false)
		}
	}
	return h
}

func (h *Header) check(fields []Field, mapping map[string][]string) error {
	var missing []string
	for _, f := range fields {
		if h.Column(f.Name) != Absent {
			continue
		}
		if chosen := mapping[fold(f.Name)]; len(chosen) > 0 {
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
