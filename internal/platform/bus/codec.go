package bus

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go"
	fastjson "github.com/segmentio/encoding/json"

	"github.com/hailway/hailway/pkg/events"
)

// Encode returns a message in its binary form if it has one, and else as JSON.
func Encode(v any) ([]byte, error) {
	if b, ok := v.(encoding.BinaryMarshaler); ok {
		return b.MarshalBinary()
	}
	return marshal(v)
}

// Decode reads a message of Hailway's own making, in either form. An empty one leaves v as it is.
// Such messages are most of what the services read, and this decoder is several times faster.
func Decode(data []byte, v any) error { return decode(data, v, fastjson.Unmarshal) }

func decode(data []byte, v any, unmarshalJSON func([]byte, any) error) error {
	if b, ok := v.(encoding.BinaryUnmarshaler); ok && events.IsBinary(data) {
		return b.UnmarshalBinary(data)
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return nil
	}
	return unmarshalJSON(data, v)
}

// Publish sends a message that wants no answer.
func Publish(conn *nats.Conn, subject string, message any) error {
	data, err := Encode(message)
	if err != nil {
		return err
	}
	return conn.Publish(subject, data)
}

// partHeader numbers the messages of something too large for one, as in "2/5".
const partHeader = "Hailway-Part"

// partBytes leaves room for headers within the 1 MiB that NATS takes by default.
const partBytes = 1<<20 - 4096

// split returns the messages that carry data.
func split(subject string, data []byte) []*nats.Msg {
	if len(data) <= partBytes {
		return []*nats.Msg{{Subject: subject, Data: data}}
	}
	parts := make([]*nats.Msg, (len(data)+partBytes-1)/partBytes)
	for i := range parts {
		parts[i] = nats.NewMsg(subject)
		parts[i].Header.Set(partHeader, fmt.Sprintf("%d/%d", i+1, len(parts)))
		parts[i].Data = data[i*partBytes : min((i+1)*partBytes, len(data))]
	}
	return parts
}

// reassembler puts parts together again. It drops a run of them that breaks off.
type reassembler struct {
	data  []byte
	parts int
}

// add takes the next message, and returns the data and its number of parts once it is whole.
func (j *reassembler) add(header nats.Header, data []byte) (whole []byte, parts int) {
	label := header.Get(partHeader)
	if label == "" {
		*j = reassembler{}
		return data, 1
	}
	var part, of int
	if _, err := fmt.Sscanf(label, "%d/%d", &part, &of); err != nil || part != j.parts+1 {
		*j = reassembler{}
		if part != 1 {
			return nil, 0
		}
	}
	j.data, j.parts = append(j.data, data...), part
	if part < of {
		return nil, 0
	}
	whole, *j = j.data, reassembler{}
	return whole, part
}

// errorBody is the answer to a call that failed.
type errorBody struct {
	Error *events.Error `json:"error"`
}

func errorMessage(subject string, err error) *nats.Msg {
	body := errorBody{events.AsError(err)}
	msg := nats.NewMsg(subject)
	msg.Header.Set(events.ErrorHeader, strconv.Itoa(body.Error.Status))
	msg.Data, _ = json.Marshal(body) // a number and two strings
	return msg
}
