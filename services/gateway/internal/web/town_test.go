package web_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// town is a server on a grid as roadtest.Grid makes it, but with names, and a browser beside it.
type town struct {
	*st.Server
	t       *testing.T
	browser context.Context
}

// startTown names the roads "Street Y" and "Avenue X", each followed by a suffix.
func startTown(t *testing.T, suffix string, o st.Options) *town {
	t.Helper()
	t.Parallel() // much of the time is spent waiting for the next frame
	browser := startBrowser(t)
	const side = 10
	var b roadindex.Builder
	join := func(from, to roadindex.Vertex, name string) {
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{from, to}, Time: 10_000, Name: name + suffix})
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{to, from}, Time: 10_000, Name: name + suffix})
	}
	for y := range side {
		for x := range side {
			v := b.AddVertex(fmt.Sprintf("%d_%d", x, y), roadtest.At(100*float64(x), 100*float64(y)))
			if x > 0 {
				join(v-1, v, fmt.Sprint("Street ", y))
			}
			if y > 0 {
				join(v-side, v, fmt.Sprint("Avenue ", x))
			}
		}
	}
	var err error
	if o.Graph, err = b.Build(); err != nil {
		t.Fatal(err)
	}
	return &town{st.Start(t, o), t, browser}
}

func (w *town) desktop() *tab { return newTab(w.browser, w.t, w.URL, 1440, 900) }

func (w *town) phone() *tab { return newTab(w.browser, w.t, w.URL, 390, 844) }

// dashboard signs in as an admin, by a link.
func (w *town) dashboard(p *tab) *tab {
	w.t.Helper()
	p.visit("/#token=" + w.Admin.Token)
	p.see("#connection", "Live")
	p.see(".surface[data-loaded]")
	return p
}

// driversPage opens the page of the vehicle "cab", on a phone that stands 500 m east and some metres north of the corner.
func (w *town) driversPage(north float64) *tab {
	w.t.Helper()
	p := w.phone()
	p.standAt(500, north)
	p.visit("/driver#token=" + w.Driver("cab").Token)
	return p
}

func (w *town) onlyRide() events.Ride {
	w.t.Helper()
	rides := st.Read[events.RideList](w.Dispatcher.Get("/v1/rides")).Rides
	if len(rides) != 1 {
		w.t.Fatalf("there are %d rides, want one", len(rides))
	}
	return rides[0]
}

// wantAt checks that a place is within a few pixels of some metres east and north of the corner.
func wantAt(t *testing.T, what string, p events.Place, east, north float64) {
	t.Helper()
	if off := roadtest.At(east, north).MetersTo(roadindex.Point{Lon: *p.Lon, Lat: *p.Lat}); off > 10 {
		t.Errorf("%s is %.0f m from %v, %v", what, off, east, north)
	}
}

var autoAccept = st.JSON{"auto_accept": true}
