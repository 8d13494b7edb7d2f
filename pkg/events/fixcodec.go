package events

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"
)

// The first byte of the binary form, with which no JSON begins. A batch has the second only if it holds a clock offset.
const (
	binaryFixes       = 0x01
	binaryWithOffsets = 0x02
)

// The bits of a fix's flags. Its five numbers come first, each with its own.
const (
	numberFields = 5
	hasTime      = 1 << numberFields
	hasRoad      = hasTime << 1
	hasOffset    = hasRoad << 1
)

func (f *Fix) numbers() [numberFields]**float64 {
	return [...]**float64{&f.Lon, &f.Lat, &f.Heading, &f.Speed, &f.Accuracy}
}

// MarshalBinary writes the binary form, which docs/nats.md describes.
func (b Fixes) MarshalBinary() ([]byte, error) {
	data := append(make([]byte, 0, 8+64*len(b.Fixes)), binaryFixes)
	data = binary.AppendUvarint(data, uint64(len(b.Fixes)))
	for i := range b.Fixes {
		f := &b.Fixes[i]
		data = appendText(appendText(data, f.Vehicle), string(f.Node))
		flags := len(data)
		data = append(data, 0)
		put := func(flag byte, value uint64) {
			data[flags] |= flag
			data = binary.LittleEndian.AppendUint64(data, value)
		}
		for bit, number := range f.numbers() {
			if *number != nil {
				put(1<<bit, math.Float64bits(**number))
			}
		}
		if !f.Time.IsZero() {
			put(hasTime, uint64(f.Time.UnixMicro()))
		}
		if f.Road != 0 {
			put(hasRoad, f.Road)
		}
		if f.ClockOffsetSeconds != nil {
			data[0] = binaryWithOffsets
			put(hasOffset, math.Float64bits(*f.ClockOffsetSeconds))
		}
	}
	return data, nil
}

func appendText(data []byte, text string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

// IsBinary tells a message in binary form from one in JSON.
func IsBinary(data []byte) bool {
	return len(data) > 0 && (data[0] == binaryFixes || data[0] == binaryWithOffsets)
}

// UnmarshalBinary reads the binary form. All the fixes share a few blocks of memory,
// so copy what is to be kept for long.
func (b *Fixes) UnmarshalBinary(data []byte) error {
	if !IsBinary(data) {
		return errors.New("not a binary batch of fixes")
	}
	r := fixReader{data: data, text: string(data), at: 1}
	count := r.length()
	if count > MaxFixes {
		return fmt.Errorf("%d fixes are more than the %d of one batch", count, MaxFixes)
	}
	b.Fixes = make([]Fix, count)
	numbers := make([]float64, 0, count*numberFields)
	for i := range b.Fixes {
		f := &b.Fixes[i]
		f.Vehicle = r.take(r.length())
		f.Node = NodeID(r.take(r.length()))
		flags := r.byte()
		for bit, number := range f.numbers() {
			if flags&(1<<bit) != 0 {
				numbers = append(numbers, math.Float64frombits(r.word()))
				*number = &numbers[len(numbers)-1]
			}
		}
		if flags&hasTime != 0 {
			f.Time = time.UnixMicro(int64(r.word())).UTC()
		}
		if flags&hasRoad != 0 {
			f.Road = r.word()
		}
		if flags&hasOffset != 0 && data[0] == binaryWithOffsets {
			f.ClockOffsetSeconds = new(math.Float64frombits(r.word()))
		}
	}
	if r.short || r.at != len(data) {
		return errors.New("the binary batch of fixes does not end where its last fix does")
	}
	return nil
}

// fixReader returns zeros once it has run out of data.
type fixReader struct {
	data  []byte
	text  string // the same bytes, so that ids need no memory of their own
	at    int
	short bool
}

func (r *fixReader) skip(n int) bool {
	r.short = r.short || n > len(r.data)-r.at
	if !r.short {
		r.at += n
	}
	return !r.short
}

func (r *fixReader) length() int {
	value, size := binary.Uvarint(r.data[r.at:])
	r.short = r.short || size <= 0 || value > uint64(len(r.data))
	if r.short {
		return 0
	}
	r.at += size
	return int(value)
}

func (r *fixReader) take(n int) string {
	if !r.skip(n) {
		return ""
	}
	return r.text[r.at-n : r.at]
}

func (r *fixReader) byte() byte {
	if !r.skip(1) {
		return 0
	}
	return r.data[r.at-1]
}

func (r *fixReader) word() uint64 {
	if !r.skip(8) {
		return 0
	}
	return binary.LittleEndian.Uint64(r.data[r.at-8:])
}
