package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// otherFormats are what users take for tables, by their first bytes.
var otherFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "a ZIP archive or an Excel workbook; unpack it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
	{"PAR1", "a Parquet file; save it as CSV"},
	{"BZh9", "packed with bzip2; unpack it"},
	{"\xfd7zXZ", "packed with xz; unpack it"},
	{"\x28\xb5\x2f\xfd", "packed with zstd; unpack it"},
	{"\x1f\x8b", "gzipped twice; unpack it"},
}

// narrow returns src in an encoding that extends ASCII. Whether that is UTF-8 or
// Windows-1252 may not show until the last row, so decode tells cell by cell.
func narrow(src *bufio.Reader) (io.Reader, error) {
	head, err := src.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	for _, format := range otherFormats {
		if starts(format.magic) {
			return nil, fmt.Errorf("is %s", format.advice)
		}
	}
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch mostly := len(head) / 4; {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(src), nil
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > mostly && zeros[0] <= zeros[1]/8:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM).NewDecoder().Reader(src), nil
	case zeros[0] > mostly && zeros[1] <= zeros[0]/8:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM).NewDecoder().Reader(src), nil
	case zeros[0]+zeros[1] > 1:
		return nil, errors.New("is not text; a table is a CSV file")
	}
	return src, nil
}

// decode reads a cell as UTF-8 if it can be, and else as Windows-1252.
func decode(cell []byte) string {
	if utf8.Valid(cell) {
		return string(cell)
	}
	runes := make([]rune, len(cell))
	for i, b := range cell {
		runes[i] = charmap.Windows1252.DecodeByte(b)
	}
	return string(runes)
}

// trim drops the spaces and the invisible marks around a cell.
func trim(cell []byte) []byte {
	plain := func(b byte) bool { return b > ' ' && b < utf8.RuneSelf }
	if len(cell) == 0 || plain(cell[0]) && plain(cell[len(cell)-1]) {
		return cell
	}
	if !utf8.Valid(cell) {
		cell = []byte(decode(cell))
	}
	return bytes.TrimFunc(cell, func(r rune) bool {
		return r <= ' ' || unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)
	})
}

// quote shows a value in a message.
func quote(value string) string {
	const most = 60
	if runes := []rune(value); len(runes) > most {
		value = string(runes[:most]) + "…"
	}
	return strconv.Quote(value)
}
