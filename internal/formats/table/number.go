package table

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Float returns a cell of the current row as a finite number. It may have a
// decimal point or comma, and marks between its thousands.
func (t *Reader) Float(c Column) (float64, error) {
	if t.broken != nil {
		return 0, t.broken
	}
	cell := usualSigns(t.cell(c))
	mark, sure := decimalMark(cell)
	switch {
	case sure && t.spelling.mark == 0:
		t.spelling.mark = mark
	case !sure && mark != 0:
		mark = t.settleMark(mark)
		if mark == 0 {
			return 0, t.ambiguous(c, ", and no other row settles it; pass --decimal point or --decimal comma")
		}
	}
	if x, ok := parseFloat(cell, mark); ok {
		return x, nil
	}
	return 0, t.badCell(c, "a number")
}

// Int returns a cell of the current row as a whole number. 3.0 is one.
func (t *Reader) Int(c Column) (int64, error) {
	if t.broken != nil {
		return 0, t.broken
	}
	if n, err := strconv.ParseInt(string(t.cell(c)), 10, 64); err == nil {
		return n, nil
	}
	x, err := t.Float(c)
	if err != nil {
		return 0, err
	}
	if x != math.Trunc(x) || math.Abs(x) > 1<<53 {
		return 0, t.badCell(c, "a whole number")
	}
	return int64(x), nil
}

// Degrees returns a cell of the current row as a longitude or latitude, whose
// range it does not check. Unlike Float it never takes a lone mark for one of
// thousands, and it reads 73.99° W.
func (t *Reader) Degrees(c Column) (float64, error) {
	if t.broken != nil {
		return 0, t.broken
	}
	cell, sign := usualSigns(t.cell(c)), 1.0
	if n := len(cell); n > 0 && !isDigit(cell[n-1]) {
		text := decode(cell)
		if strings.HasSuffix(text, "W") || strings.HasSuffix(text, "S") {
			text, sign = strings.TrimPrefix(text, "-"), -1
		}
		cell = []byte(strings.TrimRight(text, "NSEW° "))
	}
	mark, _ := decimalMark(cell)
	if x, ok := parseFloat(cell, mark); ok {
		return sign * x, nil
	}
	return 0, t.badCell(c, "a number of degrees")
}

// settleMark returns the file's decimal mark, or 0 if nothing shows it, on
// meeting a number like 1,234 that has the mark seen.
func (t *Reader) settleMark(seen byte) byte {
	if t.spelling.mark != 0 {
		return t.spelling.mark
	}
	if seen == '.' && t.records.delimiter == ',' {
		return '.'
	}
	t.lookAhead(func(cell []byte, _ int) bool {
		if mark, sure := decimalMark(cell); sure {
			if _, ok := parseFloat(cell, mark); ok {
				t.spelling.mark = mark
			}
		}
		return t.spelling.mark != 0
	})
	if t.spelling.mark == 0 && seen == '.' && t.records.delimiter != ';' {
		t.spelling.mark = '.' // only semicolons hint at a land of decimal commas
	}
	return t.spelling.mark
}

// usualSigns rewrites the full-width digits of East Asian keyboards, and the
// negative numbers of accounting formats: (5) and 5-.
func usualSigns(number []byte) []byte {
	if len(number) == 0 || isDigit(number[len(number)-1]) {
		return number
	}
	text := width.Narrow.String(decode(number))
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		text = "-" + text[1:len(text)-1]
	} else if digits, ok := strings.CutSuffix(text, "-"); ok {
		text = "-" + digits
	}
	return []byte(text)
}

// decimalMark returns the decimal mark that a number implies, or 0. It is not
// sure if the mark could as well stand between thousands.
func decimalMark(number []byte) (mark byte, sure bool) {
	at := bytes.LastIndexAny(number, ".,")
	if at < 0 {
		return 0, false
	}
	mark = number[at]
	whole := bytes.TrimLeft(number[:at], "+-−")
	if bytes.IndexByte(whole, mark) >= 0 {
		return '.' + ',' - mark, true // a mark that repeats is not the decimal one
	}
	thousands := len(number)-at == 4 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' &&
		!bytes.ContainsAny(number[at:], "eE")
	return mark, !thousands
}

// parseFloat reads a finite number that has the given decimal mark, if any.
func parseFloat(number []byte, mark byte) (float64, bool) {
	text := string(number)
	plain := !bytes.ContainsFunc(number, func(r rune) bool { return (r < '0' || r > '9') && r != '-' && (r != '.' || mark != '.') })
	if !plain {
		var ok bool
		if text, ok = respell(decode(number), rune(mark)); !ok {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// respell writes a number as Go does.
func respell(number string, mark rune) (string, bool) {
	var out []rune
	fraction := false
	runes := []rune(number)
	for i, r := range runes {
		switch {
		case '0' <= r && r <= '9', strings.ContainsRune("+-eE", r):
			out = append(out, r)
		case r == '−' || r == '–':
			out = append(out, '-')
		case r == mark && mark != 0:
			out, fraction = append(out, '.'), true
		case strings.ContainsRune(".,' ’\u00a0\u202f", r) && i > 0 && !fraction && leadingDigits(runes[i+1:]) == 3:
		default:
			return "", false
		}
	}
	return string(out), true
}

func leadingDigits(runes []rune) int {
	for i, r := range runes {
		if r < '0' || r > '9' {
			return i
		}
	}
	return len(runes)
}
