package table

import "strings"

// Point returns a cell of the current row that holds WKT, as in POINT (-73.99 40.75).
func (t *Reader) Point(c Column) (lon, lat float64, err error) {
	if t.broken != nil {
		return 0, 0, t.broken
	}
	lon, lat, ok := ParsePoint(t.Text(c))
	if !ok {
		return 0, 0, t.badCell(c, "a point like POINT (-73.99 40.75)")
	}
	return lon, lat, nil
}

// ParsePoint reads a WKT point. It ignores a height, and PostGIS's SRID prefix.
func ParsePoint(text string) (lon, lat float64, ok bool) {
	if _, rest, found := strings.Cut(text, ";"); found {
		text = rest
	}
	kind, rest, _ := strings.Cut(text, "(")
	rest, closed := strings.CutSuffix(strings.TrimSpace(rest), ")")
	numbers := strings.Fields(rest)
	if !closed || len(numbers) < 2 || len(numbers) > 4 || strings.TrimRight(fold(kind), "zm") != "point" {
		return 0, 0, false
	}
	var xy [2]float64
	for i := range xy {
		number := []byte(strings.TrimSuffix(numbers[i], ","))
		mark, _ := decimalMark(number)
		if xy[i], ok = parseFloat(number, mark); !ok {
			return 0, 0, false
		}
	}
	return xy[0], xy[1], true
}
