package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"time"

	"github.com/pkg/browser"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway"
	"github.com/hailway/hailway/simulator"
)

const demoTokenLife = 30 * 24 * time.Hour

// tileFlags put an operator's own map under the pages.
type tileFlags struct{ gateway.Tiles }

func (f *tileFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.URL, "tiles", "", "XYZ tiles to draw under the roads, as https://HOST/{z}/{x}/{y}.png")
	flags.StringVar(&f.Credit, "tiles-credit", "", "whom the map credits for the tiles")
}

func (f *tileFlags) check() error {
	if err := f.Check(); err != nil {
		return fmt.Errorf("--tiles: %w", err)
	}
	return nil
}

// demoFleet lets the gateway's users drive the simulator's vehicles.
type demoFleet struct {
	*simulator.Takeovers
	key *auth.Key
}

func (d demoFleet) TakeOver(vehicle string) (string, error) {
	d.Take(vehicle)
	return d.key.Sign(events.Caller{Role: events.Driver, ID: vehicle}, demoTokenLife)
}

// browsable returns an address at which a browser on this machine finds a listener.
func browsable(address net.Addr) string {
	if tcp, ok := address.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		return fmt.Sprintf("localhost:%d", tcp.Port)
	}
	return address.String()
}

// openLink shows a link in the browser of a user who sits at the terminal that out is. It is
// printed too, so a failure needs no word.
func openLink(out io.Writer, link string) {
	file, ok := out.(*os.File)
	headless := runtime.GOOS == "linux" && os.Getenv("DISPLAY")+os.Getenv("WAYLAND_DISPLAY") == ""
	if ok && term.IsTerminal(int(file.Fd())) && !headless {
		browser.Stdout, browser.Stderr = io.Discard, io.Discard
		go func() { _ = browser.OpenURL(link) }() // some openers return only when the browser closes
	}
}
