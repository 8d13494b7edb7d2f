package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// speedFile returns OSRM's speed CSV, with random speeds for up to so many segments.
func (h *httpLab) speedFile(most int) (file []byte, segments int) {
	g := h.roads.Graph()
	for _, e := range h.rng.Perm(g.Edges()) {
		ids := g.NodeIDs(roadindex.Edge(e))
		for i := 1; i < len(ids) && segments < most; i, segments = i+1, segments+1 {
			file = fmt.Appendf(file, "%s,%s,%d\n", ids[i-1], ids[i], 5+h.rng.IntN(45))
		}
	}
	return file, segments
}

func (h *httpLab) timeTraffic(ctx context.Context) error {
	const rounds, usual, all = 7, 1000, 1 << 30
	h.table(fmt.Sprintf("A speed file is sent, stored on disk and put in force, and a route is answered under it. The median of %d.", rounds),
		"Segments", "Until the route", "Until full speed")
	defer h.end()
	c := &webConn{server: h.ours}
	defer c.close()
	for _, size := range []int{usual, all} {
		var answered, filled []time.Duration
		var file []byte
		var segments int
		for range rounds {
			file, segments = h.speedFile(size)
			put, route := h.ours.encodeRequest(webCall{"PUT", "/v1/traffic/feed", file}), h.ours.encodeRequest(osrmCall("route", "", h.points(2)))
			began := time.Now()
			if err := cmp.Or(c.expect(put), c.expect(route)); err != nil {
				return err
			}
			answered = append(answered, time.Since(began))
			if err := h.roads.Weights().FillLabels(ctx); err != nil {
				return err
			}
			filled = append(filled, time.Since(began))
		}
		slices.Sort(answered)
		slices.Sort(filled)
		h.row(segments, answered[rounds/2], filled[rounds/2])
		if size == usual && *speedsSaved != "" {
			if err := os.WriteFile(*speedsSaved, file, 0o600); err != nil {
				return err
			}
		}
	}
	return nil
}
