package bus

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

// Bounds of the list of unknown fields, which must fit in the room that partBytes leaves for headers.
const (
	mostUnknownBytes = 2048
	mostNameRunes    = 100
)

// readRequest reads what anyone may have sent, and notes on the message the fields that request has
// no place for. The message carries them to Reply, however much later that is called.
func readRequest(msg *nats.Msg, request any) error {
	if msg.Reply == "" { // nobody would hear of them
		return decode(msg.Data, request, json.Unmarshal)
	}
	return decode(msg.Data, request, func(data []byte, request any) error {
		if unmarshalExactly(data, request) {
			return nil
		}
		reflect.ValueOf(request).Elem().SetZero()
		if err := json.Unmarshal(data, request); err != nil {
			return err
		}
		noteUnknownFields(msg, unknownFields(data, reflect.TypeOf(request)))
		return nil
	})
}

// strictDecoder refuses unknown fields. It is used again, as growing a buffer would add a quarter to each request's cost.
type strictDecoder struct {
	*json.Decoder
	input bytes.Reader
}

var strictDecoders = sync.Pool{New: func() any {
	d := new(strictDecoder)
	d.Decoder = json.NewDecoder(&d.input)
	d.DisallowUnknownFields()
	return d
}}

// unmarshalExactly reports whether data is one JSON value, all of which it has read into v.
func unmarshalExactly(data []byte, v any) bool {
	data = bytes.Trim(data, " \t\r\n")
	d := strictDecoders.Get().(*strictDecoder)
	d.input.Reset(data)
	end := d.InputOffset() + int64(len(data))
	if d.Decode(v) != nil || d.InputOffset() != end {
		return false // and the decoder, which may hold a part of data, is dropped
	}
	strictDecoders.Put(d)
	return true
}

// unknownFields returns in order the paths, such as "pickup.lng", of the fields that a type lacks. The items of a list share its path.
func unknownFields(data []byte, t reflect.Type) []string {
	var value any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()        // as an unknown field's may be too large for a float
	_ = decoder.Decode(&value) // it has been read once already
	search := fieldSearch{fields: map[reflect.Type]map[string]reflect.Type{}, unknown: map[string]bool{}}
	search.visit("", value, t)
	return slices.Sorted(maps.Keys(search.unknown))
}

// fieldSearch walks a JSON value beside the type that it was read into.
type fieldSearch struct {
	fields  map[reflect.Type]map[string]reflect.Type // of the structs met so far, as a list repeats them
	unknown map[string]bool
}

func (s *fieldSearch) visit(prefix string, value any, t reflect.Type) {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() == reflect.Interface || reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()) {
		return // it takes what it likes
	}
	switch value := value.(type) {
	case []any:
		if t.Kind() == reflect.Array { // what is past its end was not read, and may be of any type
			value = value[:min(len(value), t.Len())]
		}
		for _, item := range value {
			s.visit(prefix, item, t.Elem())
		}
	case map[string]any:
		for name, member := range value {
			memberType := s.typeOf(t, name)
			switch {
			case memberType == nil:
				s.unknown[prefix+name] = true
			case isCompound(member):
				s.visit(prefix+name+".", member, memberType)
			}
		}
	}
}

func isCompound(value any) bool {
	switch value.(type) {
	case []any, map[string]any:
		return true
	}
	return false
}

// typeOf returns the type of a member of a map or a struct, or nil. Like encoding/json, it ignores case.
func (s *fieldSearch) typeOf(t reflect.Type, name string) reflect.Type {
	if t.Kind() == reflect.Map {
		return t.Elem()
	}
	if s.fields[t] == nil {
		s.fields[t] = jsonFields(t)
	}
	for known, fieldType := range s.fields[t] {
		if strings.EqualFold(known, name) {
			return fieldType
		}
	}
	return nil
}

// jsonFields returns the types of a struct's fields, with those that it embeds, by their names in JSON.
func jsonFields(t reflect.Type) map[string]reflect.Type {
	fields, own := map[string]reflect.Type{}, map[string]reflect.Type{}
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		inner := field.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		switch {
		case name == "" && field.Anonymous && inner.Kind() == reflect.Struct:
			maps.Copy(fields, jsonFields(inner))
		case field.IsExported() && name != "-":
			own[cmp.Or(name, field.Name)] = field.Type
		}
	}
	maps.Copy(fields, own)
	return fields
}

// noteUnknownFields puts as many names as fit on a call, as a JSON list.
func noteUnknownFields(call *nats.Msg, names []string) {
	var list []byte
	for _, name := range names {
		quoted, _ := json.Marshal(fmt.Sprintf("%.*s", mostNameRunes, name)) // a string
		if len(list)+len(quoted) > mostUnknownBytes {
			break
		}
		list = append(append(list, ','), quoted...)
	}
	if list == nil {
		return
	}
	if call.Header == nil {
		call.Header = nats.Header{}
	}
	call.Header.Set(notedHeader, "["+string(list[1:])+"]")
}

// notedHeader is where a call holds its unknown fields. No caller can send it, as a header's name ends at its colon.
const notedHeader = ":unknown-fields"

// withUnknownFields adds a call's unknown fields to its answer, if that is a JSON object.
func withUnknownFields(answer []byte, call *nats.Msg) []byte {
	list := call.Header.Get(notedHeader)
	if list == "" || !bytes.HasPrefix(answer, []byte("{")) {
		return answer
	}
	members := answer[:len(answer)-1]
	comma := ","
	if len(members) == 1 {
		comma = ""
	}
	return slices.Concat(members, []byte(comma+`"unknown_fields":`+list+"}"))
}

// labelUnknownFields names a call's unknown fields in the header of a message of its answer.
func labelUnknownFields(answer, call *nats.Msg) {
	list := call.Header.Get(notedHeader)
	if list == "" {
		return
	}
	if answer.Header == nil {
		answer.Header = nats.Header{}
	}
	answer.Header.Set(events.UnknownFieldsHeader, list)
}
