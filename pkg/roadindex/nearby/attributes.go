package nearby

import (
	"encoding/binary"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Attributes are the named values of an object. Every value is text, and text that
// reads as a decimal number compares as one. The zero value has none.
type Attributes struct {
	names  []string
	values string // each after its length, so that an object costs one allocation
}

// NewAttributes pairs distinct names with values, as far as both go. It keeps names,
// so that the rows of a table can share them; the caller must not change them.
func NewAttributes(names, values []string) Attributes {
	names = names[:min(len(names), len(values))]
	packed := make([]byte, 0, 256)
	for _, value := range values[:len(names)] {
		packed = append(binary.AppendUvarint(packed, uint64(len(value))), value...)
	}
	return Attributes{names, string(packed)}
}

// All yields each name and its value, in the order given.
func (a Attributes) All() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		rest := a.values
		for _, name := range a.names {
			length, start := binary.Uvarint([]byte(rest[:min(len(rest), binary.MaxVarintLen32)]))
			end := start + int(length)
			if !yield(name, rest[start:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

// Get returns the value of an attribute, if the object has it.
func (a Attributes) Get(name string) (value string, ok bool) {
	for other, value := range a.All() {
		if other == name {
			return value, true
		}
	}
	return "", false
}

func (a Attributes) equal(b Attributes) bool {
	return a.values == b.values && slices.Equal(a.names, b.names)
}

// value is an attribute's value as it compares: a number, or else text.
type value struct {
	text     string
	number   float64
	isNumber bool
}

func read(text string) value {
	digits := strings.TrimSpace(text)
	if digits == "" || strings.ContainsFunc(digits, notInNumber) {
		return value{text: text}
	}
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return value{text: text}
	}
	if number == 0 {
		number = 0 // and not -0, whose bits differ
	}
	return value{number: number, isNumber: true}
}

// notInNumber keeps out what else ParseFloat would take: "Inf", "nan", "0x1p4".
func notInNumber(r rune) bool {
	return (r < '0' || r > '9') && r != '.' && r != '-' && r != '+' && r != 'e' && r != 'E'
}

// bit returns the value's place in a Bloom filter of one word.
func (v value) bit() uint64 {
	if v.isNumber {
		return 1 << (scramble(math.Float64bits(v.number)) % 64)
	}
	return 1 << (hash(v.text) % 64)
}

func hash(text string) uint64 {
	var h uint64
	for i := range len(text) {
		h = h*131 + uint64(text[i])
	}
	return scramble(h)
}

func scramble(x uint64) uint64 { return (x ^ x>>32) * 0x9e3779b97f4a7c15 >> 40 }
