package jsonbuf

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Point writes a valid longitude and latitude, to at most 7 decimals.
func (b *Buffer) Point(p roadindex.Point, decimals int) *Buffer {
	b.comma()
	b.data = appendPoint(b.data, p, decimals)
	return b
}

// LineString writes a line as GeoJSON.
func (b *Buffer) LineString(line []roadindex.Point, decimals int) *Buffer {
	data := slices.Grow(b.Raw(`{"type":"LineString","coordinates":[`).data, 28*len(line))
	for i, p := range line {
		if i > 0 {
			data = append(data, ',')
		}
		data = appendPoint(data, p, decimals)
	}
	b.data = data
	return b.Close("]}")
}

func appendPoint(data []byte, p roadindex.Point, decimals int) []byte {
	data = appendDegrees(append(data, '['), p.Lon, decimals)
	return append(appendDegrees(append(data, ','), p.Lat, decimals), ']')
}

// appendDegrees is Number for a coordinate, of which a line has hundreds.
func appendDegrees(data []byte, degrees float64, decimals int) []byte {
	const perDegree = 100_000_000
	n := int64(math.Abs(degrees)*powersOfTen[decimals]+0.5) * int64(powersOfTen[8-decimals])
	if degrees < 0 && n > 0 {
		data = append(data, '-')
	}
	whole, fraction := uint32(n/perDegree), uint64(n%perDegree)
	if whole >= 100 {
		data = append(data, byte('0'+whole/100))
	}
	if whole >= 10 {
		data = append(data, byte('0'+whole/10%10))
	}
	data = append(data, byte('0'+whole%10))
	if fraction == 0 {
		return data
	}
	digits := eightDigits(fraction)
	data = binary.LittleEndian.AppendUint64(append(data, '.'), digits|0x30303030_30303030)
	return data[:len(data)-bits.LeadingZeros64(digits)/8] // without the zeros at its end
}

// eightDigits returns the digits of a number, the first in the lowest byte. It splits all
// parts of a word at once: into fours, twos and ones.
func eightDigits(n uint64) uint64 {
	fours := n/10_000 | n%10_000<<32
	hundreds := fours * 10_486 >> 20 & 0x0000007f_0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f000f_000f000f
	return tens | (twos-10*tens)<<8
}

// Polyline writes a line as a string in Google's encoding, to so many decimals.
func (b *Buffer) Polyline(line []roadindex.Point, decimals int) *Buffer {
	data := b.Raw(`"`).data
	var last [2]int64
	for _, p := range line {
		for i, degrees := range [...]float64{p.Lat, p.Lon} {
			at := int64(math.Round(degrees * powersOfTen[decimals]))
			step := at - last[i]
			code := uint64(step<<1 ^ step>>63)
			for last[i] = at; code >= 32; code >>= 5 {
				data = append(data, byte(code%32+32+63))
			}
			data = append(data, byte(code+63))
			if code+63 == '\\' {
				data = append(data, '\\')
			}
		}
	}
	b.data = data
	return b.Close(`"`)
}
