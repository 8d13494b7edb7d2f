package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator"
)

// addDemoPlaces gives a demo the directories "chargers" and "ranks", at seeded places.
func addDemoPlaces(ctx context.Context, link simulator.Services, g *roadindex.Graph, seed uint64) error {
	client, err := bus.NewClient(link.Conn, link.Region)
	if err != nil {
		return err
	}
	defer client.Close()
	rng := rand.New(rand.NewPCG(seed, 0))
	chargers, ranks := []byte("id,lon,lat,name,kw,state\n"), []byte("id,lon,lat,name,spaces\n")
	for i, p := range kerbs(g, rng, 40) {
		kw, state := []int{11, 22, 50, 150}[rng.IntN(4)], []string{"free", "free", "busy"}[rng.IntN(3)]
		chargers = fmt.Appendf(chargers, "c%d,%v,Charger %[1]d,%[3]d,%s\n", i+1, p, kw, state)
	}
	for i, p := range kerbs(g, rng, 25) {
		ranks = fmt.Appendf(ranks, "r%d,%v,Rank %[1]d,%[3]d\n", i+1, p, 2+rng.IntN(9))
	}
	for _, upload := range []events.DirectoryUpload{{Name: "chargers", Data: chargers}, {Name: "ranks", Data: ranks}} {
		if _, err := bus.Ask(ctx, client, events.PutDirectory, events.Caller{Role: events.Admin, ID: "demo"}, upload); err != nil {
			return fmt.Errorf("adding the demo's %s: %w", upload.Name, err)
		}
	}
	return nil
}

// kerbs returns up to count points at which a vehicle may stop.
func kerbs(g *roadindex.Graph, rng *rand.Rand, count int) (points []roadindex.Point) {
	for _, i := range rng.Perm(g.Edges()) {
		if e := roadindex.Edge(i); len(points) < count && g.Main(e) && g.Stoppable(e) {
			points = append(points, g.EdgePlace(e, 0.5, false).Point())
		}
	}
	return points
}
