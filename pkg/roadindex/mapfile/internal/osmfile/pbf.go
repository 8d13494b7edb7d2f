package osmfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
)

// The format's own limits; see https://wiki.openstreetmap.org/wiki/PBF_Format.
const (
	maxHeaderBytes = 64 << 10
	maxBlockBytes  = 32 << 20
)

// Real blocks shrink to about a third of their size. Below graceBytes any ratio is harmless.
const (
	maxRatio   = 200
	graceBytes = 8 << 20
)

var (
	errCutOff  = errors.New("the file is cut off; download it again")
	errDamaged = errors.New("the file is damaged; download it again")
	errExpands = fmt.Errorf("the data expands to over %d times its size, as no real map does", maxRatio)
)

// IsPBF reports whether the head of a file is that of OSM PBF.
func IsPBF(head []byte) bool {
	return len(head) > 4 && head[0] == 0 && bytes.Contains(head[4:min(len(head), 256)], []byte("\x0a\x09OSMHeader"))
}

// ScanPBF visits the elements of OSM PBF.
func ScanPBF(src io.Reader, v Visitor) error {
	r := blobReader{src: src}
	b := block{Visitor: v}
	for {
		start := r.offset
		kind, data, err := r.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case kind == "OSMHeader":
			err = checkFeatures(data)
		case kind == "OSMData":
			err = b.scan(data)
		default:
			err = errDamaged
		}
		if err != nil {
			return fmt.Errorf("block at byte %d: %w", start, err)
		}
	}
}

func checkFeatures(header packed) error {
	const requiredFeature = 4
	var w wire
	for number, f := range w.fields(header) {
		if number != requiredFeature {
			continue
		}
		switch string(f.bytes) {
		case "OsmSchema-V0.6", "DenseNodes":
		case "HistoricalInformation":
			return errors.New("the file holds the map's history; make a snapshot with `osmium time-filter`")
		default:
			return fmt.Errorf("the file needs the feature %.40q; convert it with `osmium cat`", f.bytes)
		}
	}
	if w.broken {
		return errDamaged
	}
	return nil
}

// blobReader takes a file apart into its blocks.
type blobReader struct {
	src              io.Reader
	offset, inflated int64
	stored, plain    []byte
}

// next returns the type and the content of a block, which holds until the next call, or io.EOF.
func (r *blobReader) next() (kind string, data packed, err error) {
	const headerType, headerSize = 1, 3
	start := r.offset
	if data, err = r.read(4, 4); err != nil {
		if r.offset == start && errors.Is(err, errCutOff) {
			err = io.EOF
		}
		return "", nil, err
	}
	if data, err = r.read(uint64(binary.BigEndian.Uint32(data)), maxHeaderBytes); err != nil {
		return "", nil, err
	}
	var w wire
	header := w.index(data)
	if w.broken {
		return "", nil, errDamaged
	}
	kind = string(header[headerType].bytes)
	if data, err = r.read(header[headerSize].number, maxBlockBytes); err != nil {
		return "", nil, err
	}
	data, err = r.unpack(data)
	return kind, data, err
}

func (r *blobReader) read(size, limit uint64) ([]byte, error) {
	if size > limit {
		return nil, overLimit(size, limit)
	}
	r.stored = slices.Grow(r.stored[:0], int(size))[:size]
	n, err := io.ReadFull(r.src, r.stored)
	r.offset += int64(n)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCutOff
	}
	return r.stored, err
}

func (r *blobReader) unpack(data packed) (packed, error) {
	const raw, rawSize, zlibData = 1, 2, 3
	var w wire
	blob := w.index(data)
	size := blob[rawSize].number
	switch {
	case w.broken:
		return nil, errDamaged
	case blob[raw].bytes != nil:
		return blob[raw].bytes, nil
	case blob[zlibData].bytes == nil:
		return nil, errors.New("the block is not packed with zlib; convert the file with `osmium cat`")
	case size > maxBlockBytes:
		return nil, overLimit(size, maxBlockBytes)
	}
	r.inflated += int64(size)
	if r.inflated > graceBytes+maxRatio*r.offset {
		return nil, errExpands
	}
	z, err := zlib.NewReader(bytes.NewReader(blob[zlibData].bytes))
	if err != nil {
		return nil, errDamaged
	}
	r.plain = slices.Grow(r.plain[:0], int(size))[:size]
	if _, err := io.ReadFull(z, r.plain); err != nil {
		return nil, errDamaged
	}
	// Only a read at the end verifies the checksum.
	if n, err := io.ReadFull(z, make([]byte, 1)); n > 0 || !errors.Is(err, io.EOF) {
		return nil, errDamaged
	}
	return r.plain, nil
}

func overLimit(size, limit uint64) error {
	return fmt.Errorf("it claims %d bytes, where PBF allows %d: %w", size, limit, errDamaged)
}
