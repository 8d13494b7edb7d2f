package signature

import "encoding/binary"

// bitString is bits in order from the lowest of each byte. It ends in padding, so
// that a whole word can be read at any of them.
type bitString []byte

const (
	padding    = 8
	windowBits = 56
)

// window returns at least windowBits bits from a position on, and zeros above them.
func (s bitString) window(at uint) uint64 { return binary.LittleEndian.Uint64(s[at/8:]) >> (at % 8) }

// field returns a number of up to 32 bits.
func (s bitString) field(at, width uint) uint32 { return uint32(s.window(at) & (1<<(width%64) - 1)) }

// bitWriter makes a bitString.
type bitWriter struct {
	bytes   []byte
	pending uint64
	count   uint // of the pending bits, below 32
}

// write appends a number of up to 32 bits.
func (w *bitWriter) write(value uint32, width uint) {
	w.pending |= uint64(value) << (w.count % 64)
	w.count += width
	if w.count >= 32 {
		w.bytes = binary.LittleEndian.AppendUint32(w.bytes, uint32(w.pending))
		w.pending, w.count = w.pending>>32, w.count-32
	}
}

// align fills up the last byte, and returns the number of bytes.
func (w *bitWriter) align() int {
	for range (w.count + 7) / 8 {
		w.bytes, w.pending = append(w.bytes, byte(w.pending)), w.pending>>8
	}
	w.count = 0
	return len(w.bytes)
}

// finish returns a copy of what was written, and begins anew.
func (w *bitWriter) finish() bitString {
	s := make(bitString, w.align()+padding)
	copy(s, w.bytes)
	w.bytes = w.bytes[:0]
	return s
}
