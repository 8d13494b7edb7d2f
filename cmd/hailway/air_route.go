package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/airnats"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

type airRouteFlags struct {
	nats          natsFlags
	token, region string
	from, to      position
	client        air.Client
	wait, timeout time.Duration
}

// airRoute is what the command prints.
type airRoute struct {
	Seconds         float64           `json:"seconds"`
	Cycle           uint32            `json:"cycle"`
	PacketsReceived int               `json:"packets_received"`
	PeakBytes       int               `json:"peak_bytes"`
	Geometry        events.LineString `json:"geometry"`
}

func airRouteCommand() *cobra.Command {
	var f airRouteFlags
	cmd := &cobra.Command{
		Use:     "route",
		Short:   "Listen to a server's broadcast, and print a route as JSON",
		Example: "  hailway air route --nats nats://127.0.0.1:4222 --token $TOKEN --from -73.9855,40.758 --to -74.009,40.706",
		Args:    cobra.NoArgs,
		RunE:    action(f.check, f.run),
	}
	flags := cmd.Flags()
	flags.StringVar(&f.nats.url, "nats", "", "the server's --nats-listen address, or the NATS of its cluster")
	flags.StringVar(&f.nats.ca, "nats-ca", "", "the certificate authority of --nats, if the system does not know it")
	flags.StringVar(&f.token, "token", "", "a token of any role")
	flags.StringVar(&f.region, "region", string(events.DefaultRegion), "the server's --region")
	flags.Var(&f.from, "from", "where the route begins")
	flags.Var(&f.to, "to", "where it ends")
	addClientFlags(flags, &f.client)
	durationVar(flags, &f.wait, "wait", 10*time.Second, "how long to wait for a first packet")
	durationVar(flags, &f.timeout, "timeout", 5*time.Minute, "how long to listen in all")
	return cmd
}

func (f *airRouteFlags) check() error {
	return cmp.Or(need("nats", f.nats.url), need("from", f.from.String()), need("to", f.to.String()), events.CheckID("--region", f.region),
		between("wait", f.wait, time.Millisecond, 24*time.Hour), between("timeout", f.timeout, time.Millisecond, 24*time.Hour))
}

func (f *airRouteFlags) run(cmd *cobra.Command, _ []string) error {
	ctx, giveUp := context.WithCancelCause(cmd.Context())
	defer giveUp(nil)
	conn, err := f.connect(giveUp)
	if err != nil {
		return err
	}
	defer conn.Close()
	channel := airnats.NewChannel(conn, events.Region(f.region))
	defer time.AfterFunc(f.wait, func() {
		if channel.Received() == 0 {
			giveUp(fmt.Errorf("nothing was on the air in region %s for %v; does the server run with --air?", f.region, f.wait))
		}
	}).Stop()
	defer time.AfterFunc(f.timeout, func() {
		giveUp(fmt.Errorf("no route after %v and %d packets; a slow broadcast needs a longer --timeout", f.timeout, channel.Received()))
	}).Stop()

	f.client.Channel = channel
	route, err := f.client.Route(ctx, *f.from.Point, *f.to.Point)
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return json.NewEncoder(cmd.OutOrStdout()).Encode(airRoute{
		route.Time.Seconds(), route.Cycle, channel.Received(), route.PeakBytes, locate.Line(route.Path),
	})
}

// connect logs in. The broker's refusal of a subscription comes later, and goes to refused.
func (f *airRouteFlags) connect(refused func(error)) (*nats.Conn, error) {
	conn, err := nats.Connect(f.nats.url, append(f.nats.options(), nats.Token(f.token), nats.Timeout(10*time.Second),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) {
				refused(fmt.Errorf("the token may not listen in region %s; is that the server's --region? (%w)", f.region, err))
			}
		}))...)
	if errors.Is(err, nats.ErrAuthorization) {
		return nil, errors.New("NATS refused the login: --token is missing, has expired, or is another server's")
	} else if err != nil {
		return nil, fmt.Errorf("connecting to NATS: %w", err)
	}
	return conn, nil
}

// position is a flag that takes "lon,lat". Its Point is nil until then.
type position struct{ *roadindex.Point }

func (p *position) Set(text string) error {
	lon, lat, _ := strings.Cut(text, ",")
	x, badLon := strconv.ParseFloat(strings.TrimSpace(lon), 64)
	y, badLat := strconv.ParseFloat(strings.TrimSpace(lat), 64)
	p.Point = (&roadindex.Point{Lon: x, Lat: y})
	if badLon != nil || badLat != nil || !p.Valid() {
		return errors.New("it must be a longitude and a latitude, like -73.9855,40.758")
	}
	return nil
}

func (p *position) String() string {
	if p.Point == nil {
		return ""
	}
	return p.Point.String()
}

func (*position) Type() string { return "lon,lat" }
