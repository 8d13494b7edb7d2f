package unzip_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/hailway/hailway/internal/formats/unzip"
)

func pack(text string) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	io.WriteString(w, text) //nolint:errcheck // a buffer takes all
	w.Close()
	return packed.Bytes()
}

func unpack(src io.Reader) ([]byte, error) {
	r, err := unzip.NewReader(src)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

func TestContentIsTheSamePackedOrNot(t *testing.T) {
	for _, text := range []string{"", "a", "lon,lat\n1,2\n"} {
		for _, file := range [][]byte{[]byte(text), pack(text)} {
			if got, err := unpack(bytes.NewReader(file)); err != nil || string(got) != text {
				t.Errorf("got %q, %v; want %q", got, err, text)
			}
		}
	}
}

// endless repeats one gzip member, which makes a valid stream with no end.
type endless struct {
	member []byte
	at     int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.member[e.at:])
	e.at = (e.at + n) % len(e.member)
	return n, nil
}

func TestGzipThatExpandsWithoutEndIsRefused(t *testing.T) {
	got, err := unpack(&endless{member: pack(strings.Repeat("1,2\n", 1<<18))})
	if !errors.Is(err, unzip.ErrExpands) || len(got) > 32<<20 {
		t.Errorf("got %v after %d bytes", err, len(got))
	}
}

func TestFaultsAreToldApart(t *testing.T) {
	whole := pack("lon,lat\n1,2\n")
	damaged := bytes.Clone(whole)
	damaged[len(damaged)-6] ^= 1
	errDisk := errors.New("disk failed")
	for want, src := range map[error]io.Reader{
		unzip.ErrCutOff:  bytes.NewReader(whole[:len(whole)-12]),
		unzip.ErrDamaged: bytes.NewReader(damaged),
		errDisk:          io.MultiReader(bytes.NewReader(whole[:14]), iotest.ErrReader(errDisk)),
	} {
		if _, err := unpack(src); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
