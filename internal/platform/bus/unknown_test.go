package bus

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

// answering returns a function that makes calls, which are answered after their handler has returned, as the matcher's are.
func answering(t *testing.T, handlers Handlers) func(verb, request string) *nats.Msg {
	conn := connect(startServer(t))
	admin := events.Caller{Role: events.Admin, ID: "root"}
	subject := func(verb string) string { return events.Endpoint{Service: "parrot", Verb: verb}.Subject(region, admin) }
	must(conn.Subscribe(subject("*"), func(msg *nats.Msg) {
		answer, err := handlers.Answer(msg)
		go Reply(conn, region, msg, answer, err)
	}))
	return func(verb, request string) *nats.Msg {
		return must(conn.Request(subject(verb), []byte(request), 10*time.Second))
	}
}

func echo[Q, A any](call events.Call[Q, A]) Handler {
	return Handle(events.Call[Q, Q](call), func(_ events.Caller, q Q) (Q, error) { return q, nil })
}

func TestAnAnswerNamesTheFieldsThatWereNotKnown(t *testing.T) {
	call := answering(t, Handlers{
		echo(events.PutVehicle), echo(events.BookRide), echo(events.PutFence), echo(events.ListFences), echo(events.CompleteTask),
		Handle(events.SendFixes, func(_ events.Caller, q events.Fixes) (events.FixesTaken, error) {
			return events.FixesTaken{Accepted: len(q.Fixes)}, nil
		}),
		Handle(events.GetRide, func(events.Caller, events.Ref) (events.Ride, error) { return events.Ride{}, events.NotFound("no") }),
	})
	for _, c := range []struct{ verb, request, unknown, holds string }{
		{"put-vehicle", `{"seat": 2, "tags": ["van"]}`, "seat", `"van"`},
		{"put-vehicle", `{"SEATS": 2} `, "", `"seats":2`},
		{"put-vehicle", ``, "", `{`},
		{"put-vehicle", `{"destination": {"node": 7, "name": "home"}, "big": 1e999}`, "big destination.name", `"node":"7"`},
		{"put-vehicle", `{"a\r\nb": null}`, "a\r\nb", `{`},
		{"put-vehicle", `{"seats": 2} {}`, "", "cannot be read"},
		{"put-vehicle", `{"seats": "two"}`, "", "cannot be read"},
		{"book", `{"pickup": {"lng": 1, "lat": 2}, "extra": {"deep": 1}}`, "extra pickup.lng", `"lat":2`},
		{"fixes", `{"fixes": [{"lon": 1, "batt": 80}, {"lat": 2, "batt": 79, "Road": 1}]}`, "fixes.Road fixes.batt", `"accepted":2`},
		{"put-fence", `{"geometry": {"anything": [{"goes": 1}]}, "colour": "red"}`, "colour", `"goes"`},
		{"complete-task", `{"result": {"anything": 1}}`, "", `"anything"`},
		{"list-fences", `{"limit": 1}`, "limit", `{"unknown_fields"`},
		{"get-ride", `{"ride": "7"}`, "ride", `"not_found"`},
	} {
		answer := call(c.verb, c.request)
		var body struct {
			Unknown []string `json:"unknown_fields"`
		}
		if err := json.Unmarshal(answer.Data, &body); err != nil || strings.Join(body.Unknown, " ") != c.unknown || !strings.Contains(string(answer.Data), c.holds) {
			t.Errorf("%s %s is answered with %s", c.verb, c.request, answer.Data)
		}
		var header []string
		_ = json.Unmarshal([]byte(answer.Header.Get(events.UnknownFieldsHeader)), &header)
		if !slices.Equal(header, body.Unknown) {
			t.Errorf("%s %s is answered with the header %v", c.verb, c.request, answer.Header)
		}
	}
}

func TestTheListOfUnknownFieldsIsBounded(t *testing.T) {
	request := map[string]int{strings.Repeat("<", 10_000): 1}
	for i := range 5000 {
		request[fmt.Sprint("field", i)] = i
	}
	answer := answering(t, Handlers{echo(events.ListFences)})("list-fences", string(must(json.Marshal(request))))
	if size := len(answer.Data); size < mostUnknownBytes/2 || size > mostUnknownBytes+32 || !json.Valid(answer.Data) {
		t.Errorf("the answer is %s", answer.Data)
	}
}

// BenchmarkReadingFixes compares a request whose fields are all known with reading it unchecked.
func BenchmarkReadingFixes(b *testing.B) {
	const fix = `{"vehicle":"cab-7","lon":-73.9855,"lat":40.758,"heading":90,"speed":8,"accuracy":5,"time":"2030-01-07T08:00:00Z"}`
	for _, count := range []int{1, 100} {
		for _, c := range [][2]string{{"unchecked", ""}, {"checked", "inbox"}} {
			msg := &nats.Msg{Reply: c[1], Data: []byte(`{"fixes":[` + strings.Repeat(fix+",", count-1) + fix + `]}`)}
			b.Run(fmt.Sprint(count, "/", c[0]), func(b *testing.B) {
				for b.Loop() {
					if err := readRequest(msg, new(events.Fixes)); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
