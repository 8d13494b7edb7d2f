package air

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/survey"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// Method is the kind of index that a cycle has.
type Method string

const (
	// NextRegion sends a small index before each region, which names the next one that a journey needs.
	NextRegion Method = "nr"
	// EllipticBoundary repeats one index of the least and most times between regions.
	EllipticBoundary Method = "eb"
	// Bare is the network alone, in one region. A client listens to all of it.
	Bare Method = "bare"
)

// methods are in the order of their numbers in a directory.
var methods = []Method{Bare, EllipticBoundary, NextRegion}

const (
	// regionsPerDirectory is how many indexes of NextRegion share a directory.
	regionsPerDirectory = 8
	// dataPerIndex holds the copies of the index of EllipticBoundary to a twentieth of the data.
	dataPerIndex = 20
)

// Options say what cycle to build.
type Options struct {
	// Method is NextRegion unless it is set.
	Method Method
	// Regions is a power of two up to 128. Zero means as many as keep the index small.
	Regions int
}

// Check returns an error for options that make no sense.
func (o Options) Check() error {
	if o.Method != "" && !slices.Contains(methods, o.Method) {
		return fmt.Errorf("the method is %q, and must be nr, eb or bare", o.Method)
	}
	if o.Regions < 0 || o.Regions > wire.MaxRegions || bits.OnesCount(uint(o.Regions)) > 1 {
		return fmt.Errorf("the number of regions is %d, and must be a power of two up to %d", o.Regions, wire.MaxRegions)
	}
	return nil
}

func (o Options) regions(g *roadindex.Graph) int {
	if o.Method == Bare {
		return 1
	}
	n := 2 // the indexes of NextRegion grow with the cube of it
	for n < wire.MaxRegions && 8*n*n*n <= g.Edges()/2 {
		n *= 2
	}
	return cmp.Or(o.Regions, n)
}

// Cycle is the packets that broadcast one set of weights. It never changes, and is safe for concurrent use.
type Cycle struct {
	packets  []byte
	sections []section
	regions  int
	number   uint32
}

// section is a run of packets that differ in their Part alone.
type section struct {
	kind       Kind
	region     int
	first, end int
}

// Build returns the cycle for some weights. It uses all processors.
func Build(ctx context.Context, w *roadindex.Weights, opts Options) (*Cycle, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	method := cmp.Or(opts.Method, NextRegion)
	partition := survey.Cut(w, opts.regions(w.Graph()))
	paths, err := survey.FindPaths(ctx, partition)
	if err != nil {
		return nil, err
	}
	d := &wire.Directory{Method: slices.Index(methods, method), Turns: partition.Turns, Splits: partition.Splits}
	var crossed [][]bool
	var bounds []byte
	if method == EllipticBoundary {
		if crossed, err = paths.Crossed(ctx); err != nil {
			return nil, err
		}
		bounds, d.Unit = boundsIndex(paths.Between)
	}
	data := encodeRegions(d, partition, crossed)
	d.Copies = copies(d, method, bounds)

	c, n := &Cycle{regions: len(data)}, len(data)
	directory := directoryPayloads(d)
	for r := range data {
		if r*d.Copies%n < d.Copies {
			c.add(Directory, r, directory)
			c.add(Index, r, bounds)
		}
		if method == NextRegion {
			c.add(Index, r, nextIndex(paths.Between, r))
		}
		c.add(Roads, r, data[r][0])
		c.add(Local, r, data[r][1])
	}
	c.seal()
	return c, nil
}

// encodeRegions returns the sections of each region, and enters them in the directory.
// If crossed is nil, there are no local sections.
func encodeRegions(d *wire.Directory, p *survey.Partition, crossed [][]bool) [][2][]byte {
	data := make([][2][]byte, len(p.Regions))
	d.Regions = make([]wire.Entry, len(p.Regions))
	for r, region := range p.Regions {
		entry := &d.Regions[r]
		entry.SouthWest, entry.NorthEast = survey.Box(region)
		if crossed != nil {
			var local wire.Region
			region, local = survey.Divide(region, crossed[r])
			data[r][1], entry.Sections[1] = wire.Encode(local, p.Turns)
		}
		data[r][0], entry.Sections[0] = wire.Encode(region, p.Turns)
	}
	return data
}

// copies returns how often a cycle has its directory: with EllipticBoundary, the m of (1, m) interleaving.
func copies(d *wire.Directory, method Method, bounds []byte) int {
	if method != EllipticBoundary {
		return max(1, len(d.Regions)/regionsPerDirectory)
	}
	data := 0
	for _, e := range d.Regions {
		data += packetsFor(e.Sections[0].Bytes) + packetsFor(e.Sections[1].Bytes)
	}
	ratio := float64(data) / float64(packetsFor(len(directoryPayloads(d)))+packetsFor(len(bounds)))
	return max(1, min(int(math.Round(math.Sqrt(ratio))), int(ratio/dataPerIndex), len(d.Regions)))
}

// directoryPayloads begins each packet of a directory with the number of them.
func directoryPayloads(d *wire.Directory) (payloads []byte) {
	parts := slices.Collect(slices.Chunk(d.Append(nil), payloadBytes-1))
	for _, part := range parts {
		payloads = append(append(payloads, byte(len(parts))), part...)
	}
	return payloads
}

func (c *Cycle) add(kind Kind, region int, data []byte) {
	first := c.Len()
	for payload := range slices.Chunk(data, payloadBytes) {
		var packet [PacketBytes]byte
		copy(packet[headerBytes:], payload)
		c.packets = append(c.packets, packet[:]...)
	}
	if len(data) > 0 {
		c.sections = append(c.sections, section{kind, region, first, c.Len()})
	}
}

// seal numbers the cycle, and gives each packet its header and its checksum.
func (c *Cycle) seal() {
	digest := sha256.Sum256(c.packets)
	c.number = binary.BigEndian.Uint32(digest[:])
	nextDirectory := c.Len()
	for _, s := range slices.Backward(c.sections) {
		for i := s.first; i < s.end; i++ {
			header{Topic{s.kind, s.region, i - s.first}, c.number, nextDirectory - i}.seal(c.packet(i))
		}
		if s.kind == Directory {
			nextDirectory = s.first
		}
	}
}

// Len returns the number of packets.
func (c *Cycle) Len() int { return len(c.packets) / PacketBytes }

// Number returns the number that each packet bears. It is a digest of the cycle's content, so
// that it tells weights apart across restarts and servers, with no counter to keep.
func (c *Cycle) Number() uint32 { return c.number }

// Regions returns the number of regions.
func (c *Cycle) Regions() int { return c.regions }

// Packet returns the packet at a position, from 0, with its topic. The caller must not change it.
func (c *Cycle) Packet(i int) (Topic, []byte) { return headerOf(c.packet(i)).Topic, c.packet(i) }

func (c *Cycle) packet(i int) []byte {
	return c.packets[i*PacketBytes : (i+1)*PacketBytes : (i+1)*PacketBytes]
}
