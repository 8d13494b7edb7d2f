package airnats_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/airnats"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

// A device finds a route from a server that runs with --air nr --nats-listen :4222.
func Example() {
	conn, err := nats.Connect("nats://127.0.0.1:4222", nats.Token(os.Getenv("HAILWAY_TOKEN")))
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()

	device := air.Client{Channel: airnats.NewChannel(conn, events.DefaultRegion)}
	route, err := device.Route(ctx, roadindex.Point{Lon: -73.9855, Lat: 40.758}, roadindex.Point{Lon: -74.009, Lat: 40.706})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(route.Time.Duration(), route.Path)
}
