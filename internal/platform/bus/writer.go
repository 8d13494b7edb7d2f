package bus

import (
	"cmp"
	"encoding/json"
	"math"
	"strconv"
	"time"
)

// writer appends JSON values, each after a prefix. It leaves all that is unusual to encoding/json.
type writer struct {
	data []byte
	err  error
}

func (w *writer) raw(text string) *writer {
	w.data = append(w.data, text...)
	return w
}

func (w *writer) any(prefix string, v any) {
	data, err := json.Marshal(v)
	w.raw(prefix)
	w.data, w.err = append(w.data, data...), cmp.Or(w.err, err)
}

func (w *writer) text(prefix, s string) {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			w.any(prefix, s)
			return
		}
	}
	w.raw(prefix).raw(`"`).raw(s).raw(`"`)
}

func (w *writer) boolean(prefix string, b bool) { w.data = strconv.AppendBool(w.raw(prefix).data, b) }

func (w *writer) count(prefix string, n int) {
	w.data = strconv.AppendInt(w.raw(prefix).data, int64(n), 10)
}

func (w *writer) number(prefix string, x float64) {
	if size := math.Abs(x); size >= 1e-6 && size < 1e21 {
		w.data = strconv.AppendFloat(w.raw(prefix).data, x, 'f', -1, 64)
	} else {
		w.any(prefix, x)
	}
}

func (w *writer) time(prefix string, t time.Time) {
	data, err := t.AppendText(w.raw(prefix).raw(`"`).data)
	w.err = cmp.Or(w.err, err)
	if err == nil {
		w.data = data
	}
	w.raw(`"`)
}

func (w *writer) timeOrNull(prefix string, t *time.Time) {
	if t == nil {
		w.raw(prefix).raw("null")
	} else {
		w.time(prefix, *t)
	}
}

func (w *writer) ifTime(prefix string, t time.Time) {
	if !t.IsZero() {
		w.time(prefix, t)
	}
}

func (w *writer) ifAny(prefix string, words []string) {
	if len(words) > 0 {
		w.any(prefix, words)
	}
}

// ifSet writes a value unless it is zero.
func ifSet[T comparable](write func(string, T), prefix string, v T) {
	if v != *new(T) {
		write(prefix, v)
	}
}

// optional writes a value that few messages have, if this one does.
func optional[T any](w *writer, prefix string, v *T) {
	if v != nil {
		w.any(prefix, v)
	}
}

func list[T any](w *writer, items []T, write func(*T)) {
	if items == nil {
		w.raw("null")
		return
	}
	w.raw("[")
	for i := range items {
		if i > 0 {
			w.raw(",")
		}
		write(&items[i])
	}
	w.raw("]")
}
