package nearby

import "math"

// Filter lets an object pass if it meets all the conditions. A nil Filter lets all pass.
type Filter []Condition

// Condition is a demand on one attribute, from [OneOf] or [Between]. An object
// without that attribute does not meet it.
type Condition struct {
	name   string
	column uint16

	values map[value]bool // nil for a range
	bits   uint64         // of the values that may meet it

	numeric     bool // only a number between least and most meets it
	least, most float64
	first, last string // bounds on text, where not empty
}

// OneOf demands one of some values. "2", "2.0" and " 02" are the same value.
func OneOf(name string, values ...string) Condition {
	c := Condition{name: name, column: columnOf(name), values: make(map[value]bool, len(values))}
	c.numeric, c.least, c.most = true, math.Inf(1), math.Inf(-1)
	for _, text := range values {
		v := read(text)
		c.values[v] = true
		c.bits |= v.bit()
		c.numeric = c.numeric && v.isNumber
		c.least, c.most = min(c.least, v.number), max(c.most, v.number)
	}
	return c
}

// Between demands a value from least to most, both included. An empty bound is open.
// A bound that reads as a number is met by numbers alone. Any other compares as text,
// byte by byte, which suits ISO dates. An empty value is in no range.
func Between(name, least, most string) Condition {
	c := Condition{name: name, column: columnOf(name), bits: math.MaxUint64, least: math.Inf(-1), most: math.Inf(1)}
	low, high := read(least), read(most)
	c.numeric, c.first, c.last = low.isNumber || high.isNumber, low.text, high.text
	if low.isNumber {
		c.least = low.number
	}
	if high.isNumber {
		c.most = high.number
	}
	return c
}

// Match reports whether an object with these attributes passes.
func (f Filter) Match(a Attributes) bool {
	for i := range f {
		if text, ok := a.Get(f[i].name); !ok || !f[i].metBy(text) {
			return false
		}
	}
	return true
}

func (c *Condition) metBy(text string) bool {
	v := read(text)
	if c.values != nil {
		return c.values[v]
	}
	if c.numeric && (!v.isNumber || v.number < c.least || v.number > c.most) {
		return false
	}
	return text != "" && text >= c.first && (c.last == "" || text <= c.last)
}
