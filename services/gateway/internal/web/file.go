package web

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
)

// File is an answer that never changes. It is sent packed, and only to a client that lacks it.
// It is always sent whole: http.ServeContent would refuse a bad range in plain text, with no code.
type File struct {
	mediaType string
	tag       string
	plain     []byte
	packed    func() []byte
}

// NewFile keeps data, which must not be changed afterwards.
func NewFile(mediaType string, data []byte) *File {
	digest := sha256.Sum256(data)
	return &File{mediaType: mediaType, tag: fmt.Sprintf(`W/"%x"`, digest[:12]), plain: data, packed: sync.OnceValue(func() []byte {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write(data) // to memory
		_ = w.Close()
		return packed.Bytes()
	})}
}

func (f *File) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header, data := w.Header(), f.plain
	header.Set("Content-Type", f.mediaType)
	header.Set("Cache-Control", "private, no-cache")
	header.Set("ETag", f.tag)
	header.Add("Vary", "Accept-Encoding")
	if strings.Contains(r.Header.Get("If-None-Match"), strings.TrimPrefix(f.tag, "W/")) {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	if strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		header.Set("Content-Encoding", "gzip")
		data = f.packed()
	}
	header.Set("Content-Length", strconv.Itoa(len(data)))
	_, _ = w.Write(data) // the client has gone
}
