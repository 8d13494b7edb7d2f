package air

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

// PacketBytes is the length of every packet.
const PacketBytes = 128

const (
	version      = 1
	headerBytes  = 13
	checksumAt   = PacketBytes - crc32.Size
	payloadBytes = checksumAt - headerBytes
)

// Kind is what a section of the cycle holds.
type Kind uint8

const (
	// Directory says where the regions lie.
	Directory Kind = iota
	// Index says which regions a journey needs.
	Index
	// Roads are a region's streets, or with EllipticBoundary those that lead across it.
	Roads
	// Local are the streets that only a journey from or to the region needs.
	Local
)

// String returns the kind in lower case.
func (k Kind) String() string {
	if k > Local {
		return fmt.Sprintf("kind%d", k)
	}
	return [...]string{"directory", "index", "roads", "local"}[k]
}

// Any stands for every region, or every part, in a Topic to tune in to.
const Any = -1

// Topic is the address of a packet within a cycle.
type Topic struct {
	Kind Kind
	// Region is the one whose streets the packet holds, or before which a directory or an index is sent.
	Region int
	// Part counts the packets of a section from 0.
	Part int
}

// header is what every packet says of itself.
type header struct {
	Topic
	cycle uint32
	// untilDirectory is how many packets on the next directory begins.
	untilDirectory int
}

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errDamaged = errors.New("the packet is damaged")
)

// seal writes the header and the checksum around a packet's payload.
func (h header) seal(packet []byte) {
	packet[0], packet[1], packet[2] = version, byte(h.Kind), byte(h.Region)
	put24(packet[3:], h.Part)
	binary.BigEndian.PutUint32(packet[6:], h.cycle)
	put24(packet[10:], h.untilDirectory)
	binary.BigEndian.PutUint32(packet[checksumAt:], crc32.Checksum(packet[:checksumAt], castagnoli))
}

// open checks a packet, and returns its header and its payload.
func open(packet []byte) (header, []byte, error) {
	end := len(packet) - crc32.Size
	if end < 1 || binary.BigEndian.Uint32(packet[end:]) != crc32.Checksum(packet[:end], castagnoli) {
		return header{}, nil, errDamaged
	}
	if packet[0] != version {
		return header{}, nil, fmt.Errorf("the broadcast is in version %d of its format, and this client reads version %d", packet[0], version)
	}
	if len(packet) != PacketBytes {
		return header{}, nil, errDamaged
	}
	return headerOf(packet), packet[headerBytes:checksumAt], nil
}

func headerOf(packet []byte) header {
	return header{Topic{Kind(packet[1]), int(packet[2]), get24(packet[3:])}, binary.BigEndian.Uint32(packet[6:]), get24(packet[10:])}
}

func put24(b []byte, n int) { b[0], b[1], b[2] = byte(n>>16), byte(n>>8), byte(n) }

func get24(b []byte) int { return int(b[0])<<16 | int(b[1])<<8 | int(b[2]) }

// packetsFor returns how many packets some bytes fill.
func packetsFor(bytes int) int { return (bytes + payloadBytes - 1) / payloadBytes }
