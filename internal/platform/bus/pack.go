package bus

import (
	"context"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// Neither can fail with these options.
var (
	packer = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
		return encoder
	})
	unpacker = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil)
		return decoder
	})
)

// Pack is Encode for a large record that is seldom read: it is compressed with Zstandard.
func Pack(v any) ([]byte, error) {
	data, err := Encode(v)
	return packer().EncodeAll(data, nil), err
}

// Unpack reads what Pack has made.
func Unpack(packed []byte, v any) error {
	data, err := unpacker().DecodeAll(packed, nil)
	if err != nil {
		return err
	}
	return Decode(data, v)
}

// UnpackLast reads the last record of a log of packed records. If there is none it leaves v as it is.
func (l *Log) UnpackLast(ctx context.Context, v any) error {
	var last []byte
	_, err := l.Read(ctx, 0, func(r Record) error {
		last = r.Data
		return nil
	})
	if err != nil || last == nil {
		return err
	}
	return Unpack(last, v)
}
