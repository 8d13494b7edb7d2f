package table

import (
	"errors"
	"fmt"
	"strings"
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
