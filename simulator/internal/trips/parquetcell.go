package trips

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/hailway/hailway/internal/formats/table"
)

func (p *parquetRows) Empty(c table.Column) bool {
	switch v := p.value(c); v.Kind() {
	case parquet.Double:
		return math.IsNaN(v.Double())
	case parquet.ByteArray:
		return p.Text(c) == ""
	default:
		return v.IsNull()
	}
}

func (p *parquetRows) Text(c table.Column) string {
	if x, ok := p.number(c); ok {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	if v := p.value(c); !v.IsNull() {
		return strings.TrimSpace(v.String())
	}
	return ""
}

func (p *parquetRows) Float(c table.Column) (float64, error) {
	x, ok := p.number(c)
	if !ok {
		var err error
		x, err = strconv.ParseFloat(p.Text(c), 64)
		ok = err == nil
	}
	if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, p.badCell(c, "a number")
	}
	return x, nil
}

func (p *parquetRows) Degrees(c table.Column) (float64, error) { return p.Float(c) }

func (p *parquetRows) Int(c table.Column) (int64, error) {
	x, err := p.Float(c)
	if err != nil || x != math.Trunc(x) || math.Abs(x) > 1<<53 {
		return 0, p.badCell(c, "a whole number")
	}
	return int64(x), nil
}

func (p *parquetRows) Point(c table.Column) (lon, lat float64, err error) {
	lon, lat, ok := table.ParsePoint(p.Text(c))
	if !ok {
		return 0, 0, p.badCell(c, "a point like POINT (-73.99 40.75)")
	}
	return lon, lat, nil
}

func (p *parquetRows) Time(c table.Column) (time.Time, error) {
	v := p.value(c)
	if v.IsNull() {
		return time.Time{}, p.badCell(c, "a time")
	}
	switch logical := p.logicalType(c).(type) {
	case *format.TimestampType:
		perSecond := int64(time.Second / logical.Unit.Value.Duration())
		at := time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond))
		if logical.IsAdjustedToUTC {
			return at.In(time.FixedZone("", 0)), nil
		}
		return at.UTC(), nil
	case *format.DateType:
		return time.Unix(v.Int64()*secondsPerDay, 0).UTC(), nil
	case *format.TimeType:
		return midnightOfNoDate.Add(time.Duration(v.Int64()) * logical.Unit.Value.Duration()), nil
	}
	if v.Kind() == parquet.Int96 { // nanoseconds and a Julian day, as Spark and Hive write
		const julianDayOf1970 = 2440588
		words := v.Int96()
		return time.Unix((int64(words[2])-julianDayOf1970)*secondsPerDay, int64(words[1])<<32|int64(words[0])).UTC(), nil
	}
	at, err := table.ParseTime(p.Text(c), p.opts)
	if errors.Is(err, table.ErrAmbiguous) {
		p.opts.DateOrder = p.findDateOrder(c)
		if p.opts.DateOrder != "" {
			return p.Time(c)
		}
		p.err = p.errorf("%s: %w", p.header.Name(c), err)
		return time.Time{}, p.err
	}
	if err != nil {
		return time.Time{}, p.badCell(c, "a time like 2013-11-18 16:00:00")
	}
	return at, nil
}

// findDateOrder looks through a column of text for a date that has but one order.
func (p *parquetRows) findDateOrder(c table.Column) string {
	all, _, err := openParquet(p.path, nil, table.Options{})
	if err != nil {
		return ""
	}
	defer all.Close()
	for all.Next() {
		_, notDMY := table.ParseTime(all.Text(c), table.Options{DateOrder: "dmy"})
		_, notMDY := table.ParseTime(all.Text(c), table.Options{DateOrder: "mdy"})
		switch {
		case notDMY == nil && notMDY != nil:
			return "dmy"
		case notDMY != nil && notMDY == nil:
			return "mdy"
		}
	}
	return ""
}

// number returns a cell of any numeric type.
func (p *parquetRows) number(c table.Column) (x float64, ok bool) {
	v := p.value(c)
	if v.IsNull() {
		return 0, false
	}
	decimal, isDecimal := p.logicalType(c).(*format.DecimalType)
	switch kind := v.Kind(); {
	case kind == parquet.Double:
		return v.Double(), true
	case kind == parquet.Float:
		return float64(v.Float()), true
	case kind == parquet.Int32:
		x = float64(v.Int32())
	case kind == parquet.Int64:
		x = float64(v.Int64())
	case isDecimal && len(v.Bytes()) > 0: // big-endian two's complement
		data := v.Bytes()
		n := new(big.Int).SetBytes(data)
		if data[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
		x, _ = n.Float64()
	default:
		return 0, false
	}
	if isDecimal {
		x /= math.Pow10(int(decimal.Scale))
	}
	return x, true
}

func (p *parquetRows) logicalType(c table.Column) format.LogicalTypeValue {
	if logical := p.columns[c].Type().LogicalType(); logical != nil {
		return logical.Value
	}
	return nil
}

func (p *parquetRows) badCell(c table.Column, want string) error {
	if p.Empty(c) {
		return p.errorf("%s is empty", p.header.Name(c))
	}
	return p.errorf("%s is %.60q, which is not %s", p.header.Name(c), p.Text(c), want)
}

func (p *parquetRows) errorf(format string, args ...any) error {
	return &table.RowError{File: p.path, Row: p.row, Err: fmt.Errorf(format, args...)}
}
