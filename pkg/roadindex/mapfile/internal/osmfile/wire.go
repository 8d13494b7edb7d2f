package osmfile

import (
	"iter"

	"google.golang.org/protobuf/encoding/protowire"
)

// wire reads protocol buffers. After a fault it gives zeros and ends every loop, so
// that its user need look only once, at the end.
type wire struct{ broken bool }

// field is the value of a field: a number, or else bytes.
type field struct {
	number uint64
	bytes  packed
}

// packed is a message, a string or a list of varints.
type packed []byte

// fields yields the fields of a message by their numbers.
func (w *wire) fields(message packed) iter.Seq2[protowire.Number, field] {
	return func(yield func(protowire.Number, field) bool) {
		for len(message) > 0 && !w.broken {
			number, kind, n := protowire.ConsumeTag(message)
			if !w.skip(&message, n) {
				return
			}
			var f field
			switch kind {
			case protowire.VarintType:
				f.number, n = protowire.ConsumeVarint(message)
			case protowire.BytesType:
				f.bytes, n = protowire.ConsumeBytes(message)
			default:
				n = protowire.ConsumeFieldValue(number, kind, message)
			}
			if !w.skip(&message, n) || !yield(number, f) {
				return
			}
		}
	}
}

// index returns the last field of each small number. It suits messages that repeat none.
func (w *wire) index(message packed) (fields [11]field) {
	for number, f := range w.fields(message) {
		if int(number) < len(fields) {
			fields[number] = f
		}
	}
	return fields
}

func (w *wire) more(list packed) bool { return len(list) > 0 && !w.broken }

func (w *wire) unsigned(list *packed) uint64 {
	x, n := protowire.ConsumeVarint(*list)
	w.skip(list, n)
	return x
}

func (w *wire) signed(list *packed) int64 { return protowire.DecodeZigZag(w.unsigned(list)) }

// skip passes n bytes; a negative n is protowire's sign of a fault.
func (w *wire) skip(p *packed, n int) bool {
	if n < 0 {
		w.broken = true
		return false
	}
	*p = (*p)[n:]
	return true
}
