package callout_test

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/callout"
	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
)

// startServers runs NATS servers with some lines of configuration, and returns their URLs.
func startServers(t *testing.T, count int, lines string) (urls []string) {
	t.Helper()
	routes := make([]string, count)
	for i := range routes {
		routes[i] = rig.FreeAddress()
	}
	for i, route := range routes {
		dir := t.TempDir()
		text := fmt.Sprintf("server_name: n%d\nlisten: \"127.0.0.1:-1\"\njetstream { store_dir: %q }\n%s\n", i, dir, lines)
		if count > 1 {
			text += fmt.Sprintf(`cluster { name: test, listen: %q, routes: ["nats://%s"] }`, route, strings.Join(routes, `", "nats://`))
		}
		path := filepath.Join(dir, "nats.conf")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		opts := must(server.ProcessConfigFile(path))
		opts.NoSigs = true
		ns := must(server.NewServer(opts))
		ns.Start()
		t.Cleanup(func() {
			ns.Shutdown()
			ns.WaitForShutdown()
		})
		if !ns.ReadyForConnections(patience) {
			t.Fatal("NATS did not start")
		}
		urls = append(urls, ns.ClientURL())
	}
	return urls
}

// startReplica runs what a gateway does for logins.
func startReplica(t *testing.T, url, keyDir string, accounts callout.Accounts) (*auth.Guard, *callout.Service) {
	t.Helper()
	logger, key := slog.New(slog.NewTextHandler(t.Output(), nil)), must(auth.OpenKey(keyDir))
	conn := must(bus.Connect(strings.Replace(url, "//", "//hailway:secret@", 1), "gateway", logger, nats.Timeout(patience)))
	t.Cleanup(conn.Close)
	guard := must(auth.StartGuard(t.Context(), auth.GuardConfig{Conn: conn, Key: key, Logger: logger}))
	t.Cleanup(guard.Stop)
	logins := must(callout.Start(callout.Config{Conn: conn, Guard: guard, Seed: key.IssuerSeed(), Accounts: accounts, Logger: logger}))
	t.Cleanup(logins.Stop)
	return guard, logins
}

// documented returns a block of configuration from the manual, made ready for a key.
func documented(t *testing.T, block int, key *auth.Key) string {
	t.Helper()
	manual := string(must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", "security.md"))))
	lines, _, _ := strings.Cut(strings.Split(manual, "```conf\n")[block], "```")
	return strings.NewReplacer("$ISSUER", must(callout.Issuer(key.IssuerSeed())), "$PASSWORD", "secret").Replace(lines)
}

func TestInAClusterAnyReplicaLetsDevicesInAndAnyOtherCutsThemOff(t *testing.T) {
	dir := t.TempDir()
	key := must(auth.OpenKey(dir))
	urls := startServers(t, 3, documented(t, 1, key))
	early, logins := startReplica(t, urls[0], dir, callout.Accounts{})
	lost := must(key.Sign(cab, time.Hour))
	devices := []*nats.Conn{connect(t, urls[1], lost), connect(t, urls[2], lost)}
	bound := connect(t, urls[2], must(key.SignFor("boston", cab, time.Hour)))
	for _, what := range []string{"pub hailway.v1.%s.tracker.driver.cab.fixes", "sub hailway.v1.%s.air.>"} {
		boston, denver := fmt.Sprintf(what, "boston"), fmt.Sprintf(what, "denver")
		if !may(t, devices[0], boston) || !may(t, devices[0], denver) || !may(t, bound, boston) || may(t, bound, denver) {
			t.Errorf("%s does not follow the token's region", what)
		}
	}
	if may(t, devices[0], "pub hailway.v1.boston.tracker.driver.van.fixes") {
		t.Error("a driver reports for another")
	}

	logins.Stop()
	late, _ := startReplica(t, urls[1], dir, callout.Accounts{})
	must(early.Revoke(t.Context(), events.RevocationRequest{Token: lost}))
	st.Eventually(t, "the revoked token's connections are closed", func() bool { return devices[0].IsClosed() && devices[1].IsClosed() })
	if _, err := late.Login(lost); err == nil || bound.FlushTimeout(patience) != nil {
		t.Errorf("the other replica says %v of the token, and another token's connection is %v", err, bound.Status())
	}
	wantRefused(t, urls[0], nats.Token(lost))

	if err := key.Rotate(); err != nil {
		t.Fatal(err)
	}
	fresh := connect(t, urls[0], must(key.Sign(cab, time.Hour)))
	must(key.Retire())
	st.Eventually(t, "the retired secret's connection is closed", bound.IsClosed)
	if err := fresh.FlushTimeout(patience); err != nil {
		t.Errorf("the new secret's connection: %v", err)
	}
}

func TestServersMayHaveAccountsOfTheirOwn(t *testing.T) {
	dir := t.TempDir()
	key := must(auth.OpenKey(dir))
	url := startServers(t, 1, documented(t, 2, key))[0]
	guard, _ := startReplica(t, url, dir, callout.Accounts{Services: "HAILWAY", System: "SYS"})
	device := connect(t, url, must(key.Sign(cab, time.Hour)))
	offers := must(device.SubscribeSync(root + "vehicle.cab.offer"))
	service := must(nats.Connect(url, nats.UserInfo("hailway", "secret"), nats.Timeout(patience)))
	defer service.Close()
	st.Eventually(t, "the device hears the services", func() bool {
		waiting, _, _ := offers.Pending()
		return service.Publish(offers.Subject, nil) == nil && waiting > 0
	})
	must(guard.Revoke(t.Context(), events.RevocationRequest{Role: cab.Role, Subject: cab.ID}))
	st.Eventually(t, "it is cut off", device.IsClosed)
}
