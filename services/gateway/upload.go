package gateway

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/hailway/hailway/internal/formats/unzip"
	"github.com/hailway/hailway/pkg/events"
)

// upload is the body of a request that its handler reads by itself, because it may be
// large, or one of several kinds.
type upload struct{ request *http.Request }

// Resolve implements huma.Resolver.
func (u *upload) Resolve(ctx huma.Context) []error {
	u.request, _ = humago.Unwrap(ctx)
	return nil
}

// read returns the body, unpacked if it is gzip. It may have so many bytes, before and after that.
func (u *upload) read(limit int64) ([]byte, error) {
	if u.request.ContentLength > limit {
		return nil, tooLarge(limit)
	}
	var data bytes.Buffer
	data.Grow(int(min(max(u.request.ContentLength, 0), maxBody)) + bytes.MinRead)
	_, err := data.ReadFrom(http.MaxBytesReader(nil, u.request.Body, limit))
	if packed := data.Bytes(); err == nil && unzip.Gzipped(packed) { // only then are its buffers worth making
		var src io.Reader
		if src, err = unzip.NewReader(bytes.NewReader(packed)); err == nil {
			data = bytes.Buffer{}
			_, err = data.ReadFrom(io.LimitReader(src, limit+1))
		}
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over || int64(data.Len()) > limit {
		return nil, tooLarge(limit)
	}
	if err != nil {
		return nil, events.CodeMalformed.Errorf("the body cannot be read: %v", err)
	}
	return data.Bytes(), nil
}

func tooLarge(limit int64) error {
	return events.CodeTooLarge.Errorf("the body may have at most %d MiB", limit>>20)
}

// takes documents the bodies of a route that reads an upload.
func takes(content map[string]*huma.MediaType) func(*huma.Operation) {
	return func(op *huma.Operation) {
		op.Metadata = map[string]any{uploadKey: &huma.RequestBody{Required: true, Content: content}}
	}
}

const uploadKey = "upload"

// describeUpload puts a route's upload into the OpenAPI document. Had it been there when the
// route was added, huma would read the body before the handler could.
func describeUpload(_ *huma.OpenAPI, op *huma.Operation) {
	if described, ok := op.Metadata[uploadKey].(*huma.RequestBody); ok {
		op.RequestBody = described
	}
}

var textFile = &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString}}

var byteOrderMark = []byte("\xef\xbb\xbf")

// isJSON tells an object from a table, whatever the request calls it.
func isJSON(data []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(bytes.TrimPrefix(data, byteOrderMark)), []byte("{"))
}

// decodeStrictly reads JSON in which every field must be known.
func decodeStrictly(data []byte, v any) error {
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(data, byteOrderMark)))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(v)
	if err == nil && decoder.More() {
		return events.CodeMalformed.Errorf("the body goes on after its JSON")
	}
	return describeJSONError(err)
}

// describeJSONError says what is wrong without the names of Go's types.
func describeJSONError(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		want := map[reflect.Kind]string{
			reflect.String: "a string", reflect.Bool: "true or false", reflect.Slice: "a list",
			reflect.Float64: "a number", reflect.Int: "a whole number", reflect.Struct: "an object", reflect.Map: "an object",
		}[wrong.Type.Kind()]
		if wrong.Field == "" {
			return events.Invalid("expected %s, not %s", want, wrong.Value)
		}
		return events.Invalid("%s must be %s, not %s", wrong.Field, want, wrong.Value)
	}
	if wrong, ok := errors.AsType[*time.ParseError](err); ok {
		return events.Invalid("the time %.40q must be in RFC 3339, like 2025-03-01T12:00:00Z", wrong.Value)
	}
	if _, ok := errors.AsType[*json.SyntaxError](err); ok || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return events.CodeMalformed.Errorf("the body is not JSON: %v", err)
	}
	if err != nil {
		return events.Invalid("%v", err)
	}
	return nil
}
