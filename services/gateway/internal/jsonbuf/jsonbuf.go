// Package jsonbuf writes JSON by hand, for the answers that a general encoder would take
// longer to write than they took to find: routes and matrices.
package jsonbuf

import (
	"encoding/json"
	"math"
	"net/http"
	"slices"
	"strconv"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Buffer is an answer being written. Each value, key and opening bracket puts a comma
// before itself where one is due.
type Buffer struct{ data []byte }

// keptBytes is the largest buffer that is used again.
const keptBytes = 1 << 20

var buffers = sync.Pool{New: func() any { return new(Buffer) }}

// New returns an empty buffer.
func New() *Buffer { return buffers.Get().(*Buffer) }

// Send answers a request, and ends the buffer's life. It gives the length, since some
// clients of OSRM cannot read chunks.
func (b *Buffer) Send(w http.ResponseWriter, status int) {
	b.data = append(b.data, '\n')
	w.Header()["Content-Type"] = []string{"application/json"}
	w.Header()["Content-Length"] = []string{strconv.Itoa(len(b.data))}
	w.WriteHeader(status)
	_, _ = w.Write(b.data) // the client has gone
	b.data = b.data[:0]
	if cap(b.data) <= keptBytes {
		buffers.Put(b)
	}
}

func (b *Buffer) comma() {
	if n := len(b.data); n > 0 && b.data[n-1] != '[' && b.data[n-1] != '{' && b.data[n-1] != ':' {
		b.data = append(b.data, ',')
	}
}

// Raw writes JSON as it is, such as an opening bracket, null, or a key with its colon.
func (b *Buffer) Raw(text string) *Buffer {
	b.comma()
	b.data = append(b.data, text...)
	return b
}

// Close writes closing brackets.
func (b *Buffer) Close(brackets string) *Buffer {
	b.data = append(b.data, brackets...)
	return b
}

// String writes a string.
func (b *Buffer) String(text string) *Buffer {
	b.comma()
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(text) // a string cannot fail
			b.data = append(b.data, quoted...)
			return b
		}
	}
	b.data = append(append(append(b.data, '"'), text...), '"')
	return b
}

// Int writes a whole number.
func (b *Buffer) Int(n int) *Buffer {
	b.comma()
	b.data = strconv.AppendInt(b.data, int64(n), 10)
	return b
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// Number writes a number rounded to at most 7 decimals, or null if it is not finite.
func (b *Buffer) Number(x float64, decimals int) *Buffer {
	scaled := math.Abs(x)*powersOfTen[decimals] + 0.5
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return b.Raw("null")
	}
	b.comma()
	if scaled >= 1e15 {
		b.data = strconv.AppendFloat(b.data, x, 'g', -1, 64)
		return b
	}
	n := uint64(scaled)
	if x < 0 && n > 0 {
		b.data = append(b.data, '-')
	}
	for decimals > 0 && n%10 == 0 {
		n, decimals = n/10, decimals-1
	}
	var digits [24]byte
	at := len(digits)
	for ; n > 0 || decimals >= 0; n, decimals = n/10, decimals-1 {
		if decimals == 0 && at < len(digits) {
			at--
			digits[at] = '.'
		}
		at--
		digits[at] = byte('0' + n%10)
	}
	b.data = append(b.data, digits[at:]...)
	return b
}

// Seconds writes a time in seconds, or null for Unreachable.
func (b *Buffer) Seconds(time roadindex.Millis) *Buffer {
	b.comma()
	b.data = appendSeconds(b.data, time)
	return b
}

// Matrix writes rows of Seconds.
func (b *Buffer) Matrix(rows [][]roadindex.Millis) *Buffer {
	b.Raw("[")
	for _, row := range rows {
		data := slices.Grow(b.Raw("[").data, 9*len(row))
		for i, time := range row {
			if i > 0 {
				data = append(data, ',')
			}
			data = appendSeconds(data, time)
		}
		b.data = data
		b.Close("]")
	}
	return b.Close("]")
}

func appendSeconds(data []byte, time roadindex.Millis) []byte {
	switch s := time / 1000; {
	case time == roadindex.Unreachable:
		return append(data, "null"...)
	case s >= 100 && s < 1000:
		data = append(data, byte('0'+s/100), byte('0'+s/10%10), byte('0'+s%10))
	case s >= 1000 && s < 10_000:
		data = append(data, byte('0'+s/1000), byte('0'+s/100%10), byte('0'+s/10%10), byte('0'+s%10))
	default:
		data = strconv.AppendUint(data, uint64(s), 10)
	}
	if ms := time % 1000; ms != 0 {
		data = append(data, '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10))
	}
	return data
}
