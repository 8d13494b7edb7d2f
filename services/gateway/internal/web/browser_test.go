package web_test

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/hailway/hailway/internal/testkit/chromium"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
)

// patience is how long a page may take over anything, on a machine that is busy.
const patience = time.Minute

// tab is a page in a real browser, used as a person would. At the end of the test it must have
// logged no error, and asked nothing of a host but its server.
type tab struct {
	t      *testing.T
	ctx    context.Context
	server string

	mu      sync.Mutex
	faults  []string
	excused []string // the words of errors that the test brings about
}

// shared is the one browser of all tests. Each test's server is an origin of its own, so they share no storage.
var shared struct {
	once sync.Once
	ctx  context.Context
	stop func()
	err  error
}

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "4") // unless the command says otherwise: the tests mostly wait for pages, and not for processors
	m.Run()
	if shared.stop != nil {
		shared.stop()
	}
}

// startBrowser returns the context in which tabs are opened.
func startBrowser(t *testing.T) context.Context {
	t.Helper()
	program := testenv.Program(t, "chromium")
	shared.once.Do(func() { shared.ctx, shared.stop, shared.err = chromium.Start(context.Background(), program) })
	if shared.err != nil {
		t.Fatal(shared.err)
	}
	return shared.ctx
}

// newTab opens an empty window, as one behind another would draw no frames.
func newTab(browser context.Context, t *testing.T, server string, width, height int64) *tab {
	t.Helper()
	p := &tab{t: t, server: server}
	ctx, closeTab := chromedp.NewContext(browser, chromedp.WithNewWindow(true), chromedp.WithListener(p.note))
	t.Cleanup(func() {
		closeTab()
		p.mu.Lock()
		defer p.mu.Unlock()
		for _, fault := range p.faults {
			t.Error(fault)
		}
	})
	p.ctx = ctx
	p.check(chromedp.Do(ctx, chromedp.EmulateViewport(width, height)))
	_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-reduced-motion", Value: "reduce"}}, // so that the map stands still to be clicked
	})
	p.check(err)
	return p
}

func (p *tab) note(event any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var fault string
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		fault = fmt.Sprintf("the page threw: %s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception)
	case *runtime.EventConsoleAPICalled:
		fault = fmt.Sprintf("the page wrote to the console, as %s", e.Type)
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" {
			fault = fmt.Sprintf("the console says: %s (%s)", e.Entry.Text, e.Entry.URL)
		}
	case *network.EventRequestWillBeSent:
		if url := e.Request.URL; !strings.HasPrefix(url, p.server+"/") {
			fault = "the page asked for " + url
		}
	}
	for _, words := range p.excused {
		if strings.Contains(fault, words) {
			return
		}
	}
	if fault != "" {
		p.faults = append(p.faults, fault)
	}
}

// excuse allows errors with some words, such as the browser's own note of a request that was refused.
func (p *tab) excuse(words string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.excused = append(p.excused, words)
}

func (p *tab) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	p.check(chromedp.Do(ctx, steps...))
}

func (p *tab) visit(path string) {
	p.t.Helper()
	p.do(chromedp.Navigate(p.server + path))
}

// await calls a function in the page until it returns neither null nor false, and returns that.
func await[T any](p *tab, what, function string, args ...any) (value T) {
	p.t.Helper()
	list, err := json.Marshal(args)
	p.check(err)
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	call := fmt.Sprintf("JSON.stringify((%s)(...(%s ?? [])) ?? false)", function, list)
	for ; ctx.Err() == nil; time.Sleep(25 * time.Millisecond) {
		if answer, err := chromedp.Run(ctx, chromedp.Evaluate[string](call)); err == nil && answer != "false" {
			p.check(json.Unmarshal([]byte(answer), &value))
			return value
		}
	}
	text, _ := chromedp.Run(p.ctx, chromedp.Evaluate[string]("document.body.innerText"))
	p.t.Fatalf("waited in vain until %s; the page says:\n%s", what, text)
	return value
}

// see waits until an element shows each of some texts.
func (p *tab) see(selector string, texts ...string) {
	p.t.Helper()
	await[bool](p, fmt.Sprintf("%s shows %q", selector, texts), `(selector, texts) => {
		const element = document.querySelector(selector);
		return element?.checkVisibility() && (texts ?? []).every((text) => element.innerText.replace(/\s+/g, " ").includes(text));
	}`, selector, texts)
}

type pixel struct{ X, Y float64 }

// press clicks the button whose label is a text, or else has it, once that is on top and takes clicks.
func (p *tab) press(label string) {
	p.t.Helper()
	at := await[pixel](p, label+" can be pressed", `(label) => {
		const buttons = [...document.querySelectorAll("button:not(:disabled, [aria-disabled])")].filter((b) => b.checkVisibility());
		const button = buttons.find((b) => (b.ariaLabel ?? b.innerText.trim()) === label) ?? buttons.find((b) => b.matches(".item") && b.innerText.includes(label));
		button?.scrollIntoView({ block: "nearest" });
		const { x, y, width, height } = button.getBoundingClientRect();
		const at = { x: x + width / 2, y: y + height / 2 };
		return button.contains(document.elementFromPoint(at.x, at.y)) && at;
	}`, label)
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

// write types into the field with a label.
func (p *tab) write(label, text string) {
	p.t.Helper()
	await[bool](p, label+" can be filled in", `(label) => {
		const input = [...document.querySelectorAll("input")].find((i) => (i.ariaLabel ?? i.labels[0].innerText).startsWith(label));
		input.focus();
		input.select();
		return document.activeElement === input;
	}`, label)
	_, err := chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: text})
	p.check(err)
}

// choose picks a value in the menu with a label.
func (p *tab) choose(label, value string) {
	p.t.Helper()
	await[bool](p, label+" offers "+value, `(label, value) => {
		const menu = [...document.querySelectorAll("select")].find((s) => s.labels[0].innerText.startsWith(label));
		[...menu.options].find((option) => option.value === value).selected = true;
		return menu.dispatchEvent(new Event("change"));
	}`, label, value)
}

// clickMap clicks the map some metres east and north of the town's corner.
func (p *tab) clickMap(east, north float64) {
	p.t.Helper()
	point := roadtest.At(east, north)
	at := await[pixel](p, fmt.Sprintf("the map shows %v, %v", east, north), `(lon, lat) => {
		const surface = document.querySelector(".surface[data-loaded]");
		const [x0, y0, scale] = surface.dataset.view.split(" ").map(Number);
		const { x, y, width, height } = surface.getBoundingClientRect();
		const world = { x: lon / 360 + 0.5, y: 0.5 - Math.atanh(Math.sin(lat * Math.PI / 180)) / (2 * Math.PI) };
		const at = { x: x + width / 2 + (world.x - x0) * scale, y: y + height / 2 + (world.y - y0) * scale };
		return document.elementFromPoint(at.x, at.y) === surface && at;
	}`, point.Lon, point.Lat)
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

// allowPosition says whether the page may know where the browser is.
func (p *tab) allowPosition(setting browser.PermissionSetting) {
	p.t.Helper()
	_, err := chromedp.CallBrowser(p.ctx, browser.SetPermission, browser.SetPermissionParams{
		Permission: &browser.PermissionDescriptor{Name: "geolocation"}, Setting: setting, Origin: p.server,
	})
	p.check(err)
}

// standAt puts the browser some metres east and north of the town's corner.
func (p *tab) standAt(east, north float64) {
	p.t.Helper()
	p.allowPosition("granted")
	point := roadtest.At(east, north)
	_, err := chromedp.Call(p.ctx, emulation.SetGeolocationOverride, emulation.SetGeolocationOverrideParams{
		Longitude: &point.Lon, Latitude: &point.Lat, Accuracy: new(5.0),
	})
	p.check(err)
}

// wantFit checks that nothing reaches out of the window's sides, and that every control has a name.
func (p *tab) wantFit() {
	p.t.Helper()
	faults := await[[]string](p, "the layout is read", `() => [...document.querySelectorAll("#app :not(.surface *, svg *)")].flatMap((e) => {
		const { left, right } = e.getBoundingClientRect();
		if (!e.checkVisibility()) return [];
		if (left < -1 || right > innerWidth + 1) return ["out of the window: " + e.outerHTML.slice(0, 100)];
		const nameless = e.matches("button, a, input, select") && !(e.ariaLabel || e.innerText || e.labels?.length);
		return nameless ? ["without a name: " + e.outerHTML.slice(0, 100)] : [];
	})`)
	for _, fault := range faults {
		p.t.Error(fault)
	}
}
