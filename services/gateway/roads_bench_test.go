package gateway_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// sink is a client that reads nothing.
type sink struct {
	header http.Header
	status int
}

func (s *sink) Header() http.Header          { return s.header }
func (s *sink) WriteHeader(status int)       { s.status = status }
func (*sink) Write(data []byte) (int, error) { return len(data), nil }

func startManhattan(b *testing.B) *st.Server {
	m, err := mapfile.Open(testenv.Shared(b, "data/maps/manhattan.osm.pbf"), mapfile.Options{})
	if err == nil {
		err = m.Car().Weights().FillLabels(b.Context())
	}
	if err != nil {
		b.Fatal(err)
	}
	return st.Start(b, st.Options{Map: m})
}

// BenchmarkRoads times the gateway without the network, for profiles.
func BenchmarkRoads(b *testing.B) {
	s := startManhattan(b)
	g, rng := s.Map.Car().Graph(), roadtest.Rand(1)
	request := func(path, options string, count int) (_ *http.Request, body string) {
		var pairs []string
		var places []events.Place
		for len(places) < count {
			if e := roadindex.Edge(rng.IntN(g.Edges())); g.Main(e) && g.Stoppable(e) {
				p := g.EdgePlace(e, rng.Float64(), false).Point()
				pairs, places = append(pairs, p.String()), append(places, events.At(p.Lon, p.Lat))
			}
		}
		own, ok := map[string]st.JSON{"/v1/route": {"from": places[0], "to": places[1]}, "/v1/matrix": {"sources": places, "targets": places}}[path]
		if !ok {
			return httptest.NewRequest(http.MethodGet, path+"/driving/"+strings.Join(pairs, ";")+options, nil), ""
		}
		data, _ := json.Marshal(own)
		return httptest.NewRequest(http.MethodPost, path, strings.NewReader(string(data))), string(data)
	}
	for _, c := range []struct {
		name, path, options string
		places              int
	}{
		{"route", "/v1/route", "", 2}, {"matrix", "/v1/matrix", "", 100},
		{"osrm-route", "/route/v1", "", 2}, {"osrm-steps", "/route/v1", "?steps=true", 2},
		{"osrm-table", "/table/v1", "", 100}, {"osrm-distances", "/table/v1", "?annotations=distance", 100},
	} {
		b.Run(c.name, func(b *testing.B) {
			requests, bodies := make([]*http.Request, 4000/c.places), make([]string, 4000/c.places)
			for i := range requests {
				requests[i], bodies[i] = request(c.path, c.options, c.places)
				requests[i].Header.Set("Authorization", "Bearer "+s.Admin.Token)
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i = (i + 1) % len(requests) {
				requests[i].Body = io.NopCloser(strings.NewReader(bodies[i]))
				w := sink{header: http.Header{}}
				s.Stack.Gateway.ServeHTTP(&w, requests[i])
				if w.status != http.StatusOK {
					b.Fatalf("status %d", w.status)
				}
			}
		})
	}
}

// BenchmarkSpeedFile puts a speed for every segment in force.
func BenchmarkSpeedFile(b *testing.B) {
	s := startManhattan(b)
	g, rng := s.Map.Car().Graph(), roadtest.Rand(1)
	var files [2][]byte
	for i := range 2 * g.Edges() {
		ids := g.NodeIDs(roadindex.Edge(i / 2))
		for j := range ids[1:] {
			files[i%2] = fmt.Appendf(files[i%2], "%s,%s,%d\n", ids[j], ids[j+1], 5+rng.IntN(45))
		}
	}
	for i := 0; b.Loop(); i++ {
		s.Admin.Put("/v1/traffic/feed", string(files[i%2])).OK()
	}
}
