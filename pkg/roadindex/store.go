package roadindex

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
)

// storeHeader opens a stored index. Its number must rise with any change to the
// layout below, or to what a Builder makes of the same roads.
const storeHeader = "hailway index 2\n"

// ErrStale is the error for a stored index that is damaged, or of another version.
var ErrStale = errors.New("the stored index is damaged, or of another version")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Store appends the graph and the order of its nodes, which is what takes long to
// find, for Restore. Traffic and labels are not stored.
func (x *Index) Store(data []byte) []byte {
	start := len(data)
	c := codec{data: append(data, storeHeader...)}
	order := x.hierarchy.Order()
	c.index(x.graph, &order)
	return binary.LittleEndian.AppendUint32(c.data, crc32.Checksum(c.data[start:], castagnoli))
}

// Restore returns the index that Store wrote, as Prepare would, or ErrStale. Its
// checksum tells accidents and not forgeries, so data must come from a trusted place.
func Restore(data []byte, opts Options) (*Index, error) {
	end := len(data) - crc32.Size
	if end < len(storeHeader) || !bytes.HasPrefix(data, []byte(storeHeader)) ||
		crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, ErrStale
	}
	c := codec{data: data[len(storeHeader):end], reading: true}
	g := new(Graph)
	var order []uint32
	c.index(g, &order)
	if c.short || len(c.data) > 0 {
		return nil, ErrStale
	}
	g.derive()
	return newIndex(g, order, opts)
}

// codec writes values as little-endian words or reads them back, so that one
// description of the layout serves both.
type codec struct {
	data    []byte
	reading bool
	short   bool // the data ended too soon
}

func (c *codec) index(g *Graph, order *[]uint32) {
	list(c, &g.points, func(p *fixedPoint) {
		word(c, &p.lon)
		word(c, &p.lat)
	})
	c.texts(&g.ids)
	word(c, &g.junctions)
	words(c, &g.firstSegment)
	words(c, &g.edgeName)
	list(c, &g.noStopping, c.flag)
	words(c, &g.forms)
	c.flag(&g.keepsLeft)
	c.texts(&g.names)
	list(c, &g.segments, func(s *segment) {
		word(c, &s.from)
		word(c, &s.to)
		c.float(&s.meters)
	})
	words(c, &g.times)

	words(c, &g.firstOut)
	words(c, &g.tail)
	words(c, &g.head)
	words(c, &g.arcEdge)
	words(c, &g.turnTime)
	words(c, &g.firstNode)
	words(c, &g.firstArrival)

	words(c, order)
}

func word[T ~uint8 | ~uint32 | int32 | int](c *codec, x *T) {
	if !c.reading {
		c.data = binary.LittleEndian.AppendUint32(c.data, uint32(*x))
		return
	}
	b := c.take(4)
	if !c.short {
		*x = T(binary.LittleEndian.Uint32(b))
	}
}

func words[T ~uint8 | ~uint32](c *codec, xs *[]T) { list(c, xs, func(x *T) { word(c, x) }) }

// list codes a length, and then each item, which takes a word at least.
func list[T any](c *codec, items *[]T, item func(*T)) {
	n := uint32(len(*items))
	word(c, &n)
	c.short = c.short || c.reading && uint64(n) > uint64(len(c.data)/4)
	if c.short {
		return
	}
	if c.reading && n > 0 {
		*items = make([]T, n)
	}
	for i := range *items {
		item(&(*items)[i])
	}
}

func (c *codec) flag(b *bool) {
	bit := 0
	if *b {
		bit = 1
	}
	word(c, &bit)
	if c.reading {
		*b = bit == 1
	}
}

func (c *codec) float(x *float32) {
	bits := math.Float32bits(*x)
	word(c, &bits)
	if c.reading {
		*x = math.Float32frombits(bits)
	}
}

func (c *codec) texts(t *texts) {
	words(c, &t.ends)
	n := uint32(len(t.joined))
	word(c, &n)
	if c.reading {
		t.joined = string(c.take(n))
	} else {
		c.data = append(c.data, t.joined...)
	}
}

func (c *codec) take(n uint32) (taken []byte) {
	c.short = c.short || uint64(n) > uint64(len(c.data))
	if !c.short {
		taken, c.data = c.data[:n], c.data[n:]
	}
	return taken
}
