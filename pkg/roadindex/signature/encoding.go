package signature

import (
	"math/bits"

	"github.com/hailway/hailway/pkg/roadindex"
)

// A node's signature is stored as its form and then its categories. Its links lie
// in the trees of the objects.

// form is how the categories of one signature are written.
type form uint32

const (
	raw        form = iota // three bits each, which bounds the size of the index
	encoded                // by reverse zero padding
	compressed             // a flag each, and a code only where the flag is 0

	formBits = 2
)

// codeBits is the length of each category's code, which is some zeros and then a one.
var codeBits = [noWay + 1]uint{7, 6, 5, 4, 3, 2, 1, 8}

// signature is one node's signature, unpacked. An object's place in it is its slot.
type signature struct {
	categories []category
	links      []uint32
	flagged    []bool
	closest    []int // by link: the slot of the first object in the lowest category, or -1
}

func (s *signature) resize(slots int) {
	if len(s.categories) != slots {
		s.categories, s.links, s.flagged = make([]category, slots), make([]uint32, slots), make([]bool, slots)
	}
}

// findClosest looks among the objects that are not flagged. Since the closest never
// are, it finds the same before compression and after.
func (s *signature) findClosest() {
	for link := range s.closest {
		s.closest[link] = -1
	}
	for slot, link := range s.links {
		if u := s.closest[link]; !s.flagged[slot] && (u < 0 || s.categories[slot] < s.categories[u]) {
			s.closest[link] = slot
		}
	}
}

// implied returns the category that follows from the closest object behind the same link.
func (x *Index) implied(s *signature, slot int) category {
	u := s.closest[s.links[slot]]
	return s.categories[u].plus(x.apart[u*len(x.ids)+slot])
}

// chooseForm flags what compression can leave out, and returns the form to write.
func (x *Index) chooseForm(s *signature) form {
	clear(s.flagged)
	s.findClosest()
	var whole, kept uint
	for slot, c := range s.categories {
		whole += codeBits[c]
		s.flagged[slot] = x.implied(s, slot) == c && s.closest[s.links[slot]] != slot
		if !s.flagged[slot] {
			kept += codeBits[c]
		}
	}
	slots := uint(len(s.categories))
	switch plain := min(whole, slots*categoryBits); {
	case 4*(slots+kept) <= 3*plain: // it is slow to read, so it must save a quarter
		return compressed
	case plain == whole:
		return encoded
	}
	return raw
}

// encode writes the categories in s as those of a node.
func (x *Index) encode(w *bitWriter, s *signature, n roadindex.Node) {
	x.readLinks(s, n)
	f := x.chooseForm(s)
	w.write(uint32(f), formBits)
	for slot, c := range s.categories {
		switch length := codeBits[c]; {
		case f == raw:
			w.write(uint32(c), categoryBits)
		case f == encoded:
			w.write(1<<(length-1), length)
		case s.flagged[slot]:
			w.write(1, 1)
		default:
			w.write(1<<length, length+1)
		}
	}
}

// decode reads the categories of a node into s, and may overwrite the rest.
func (x *Index) decode(s *signature, n roadindex.Node) {
	s.resize(len(x.ids))
	at := 8 * uint(x.start[n])
	switch f := form(x.signatures.field(at, formBits)); f {
	case raw:
		for slot := range s.categories {
			s.categories[slot] = category(x.signatures.field(at+formBits+uint(slot)*categoryBits, categoryBits))
		}
	case encoded:
		x.signatures.runsOfZeros(s.categories, at+formBits)
		for slot, zeros := range s.categories {
			s.categories[slot] = withZeros(zeros)
		}
	case compressed: // a flag of 0 reads as one more zero of the code
		x.signatures.runsOfZeros(s.categories, at+formBits)
		for slot, zeros := range s.categories {
			s.categories[slot], s.flagged[slot] = withZeros(zeros-1), zeros == 0
		}
		x.readLinks(s, n)
		s.findClosest()
		for slot, flagged := range s.flagged {
			if flagged {
				s.categories[slot] = x.implied(s, slot)
			}
		}
	}
}

// withZeros returns the category whose code has so many zeros.
func withZeros(zeros category) category { return (farthest - zeros) % (noWay + 1) }

// runsOfZeros fills runs with the number of zeros before each one, from a position on.
func (s bitString) runsOfZeros(runs []category, at uint) {
	var ones uint64
	base, next, end := at, at, at // of the window, of the current run, and past the window
	for i := range runs {
		for ones == 0 {
			base, ones, end = end, s.window(end)&(1<<windowBits-1), end+windowBits
		}
		one := base + uint(bits.TrailingZeros64(ones))
		runs[i], next, ones = category(one-next), one+1, ones&(ones-1)
	}
}

// readLinks numbers the links of a node from 0. To have none counts as one more.
func (x *Index) readLinks(s *signature, n roadindex.Node) {
	first, end := x.g.Out(n)
	s.closest = sized(s.closest, int(end-first)+1)
	for slot := range s.links {
		s.links[slot] = uint32(min(x.trees[slot].link(first, end), end) - first)
	}
}
