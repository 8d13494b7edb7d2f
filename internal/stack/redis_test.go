package stack_test

import (
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
)

func startRedis(t *testing.T, args ...string) (address string, server *rig.Process) {
	t.Helper()
	testenv.Program(t, "redis-server")
	address = rig.FreeAddress()
	server, err := rig.StartRedis(t.Context(), t.TempDir(), address, args...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Kill)
	return address, server
}

// withRedis returns a server that has a vehicle at 3_0.
func withRedis(t *testing.T, url string) (*st.Server, redis.UniversalClient) {
	t.Helper()
	client, err := stack.OpenRedis(url, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = client.Close() })
	s := st.Start(t, st.Options{})
	s.Restart(func(c *stack.Config) { c.Redis = client })
	s.AddVehicle("cab", "3_0")
	return s, client
}

func TestANewTrackerStartsWarmFromEveryKindOfRedis(t *testing.T) {
	kinds := map[string]func(*testing.T) (url string){
		"single": func(t *testing.T) string {
			address, _ := startRedis(t, "--requirepass", "secret")
			return "redis://:secret@" + address + "/2"
		},
		"sentinel": func(t *testing.T) string {
			master, _ := startRedis(t)
			config := filepath.Join(t.TempDir(), "sentinel.conf")
			if err := os.WriteFile(config, []byte("sentinel monitor fleet "+strings.Replace(master, ":", " ", 1)+" 1\n"), 0o600); err != nil {
				t.Fatal(err)
			}
			address, _ := startRedis(t, config, "--sentinel")
			return "redis+sentinel://" + address + "?master_name=fleet"
		},
		"cluster": func(t *testing.T) string {
			_, port, _ := net.SplitHostPort(rig.FreeAddress())
			address, _ := startRedis(t, "--cluster-enabled", "yes", "--cluster-port", port, "--cluster-announce-ip", "127.0.0.1")
			node := redis.NewClient(&redis.Options{Addr: address})
			defer node.Close()
			node.ClusterAddSlotsRange(t.Context(), 0, 16383)
			st.Eventually(t, "the cluster is up", func() bool { return strings.Contains(node.ClusterInfo(t.Context()).Val(), "cluster_state:ok") })
			return "redis+cluster://" + address
		},
	}
	for kind, start := range kinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			s, client := withRedis(t, start(t))
			st.Eventually(t, "the position is saved under the region's hash tag", func() bool {
				return client.HExists(t.Context(), "hailway:v1:{default}:positions", "cab").Val()
			})
			s.Restart()
			found := st.Read[events.NearestVehicles](s.Dispatcher.Post("/v1/vehicles/nearest", st.JSON{"to": st.Node("0_0")})).Vehicles
			if len(found) != 1 || found[0].Seconds != 30 {
				t.Errorf("the nearest are %+v", found)
			}
			if ride := s.Book("1_0", "5_0"); ride.Vehicle != "cab" {
				t.Errorf("the matcher does not know where the vehicle is: %+v", ride)
			}
		})
	}
}

func TestANewTrackerKnowsAPhonesClockItsLastFixAndItsAccuracy(t *testing.T) {
	address, _ := startRedis(t)
	s, _ := withRedis(t, "redis://"+address)
	fix := events.Fix{Vehicle: "cab", Place: st.At(300, 4), Accuracy: new(5.0)}
	for range 3 {
		s.Advance(5 * time.Second)
		fix.Time = s.Now().Add(time.Hour)
		s.Send(fix)
	}
	s.Advance(time.Minute)
	s.Send(fix)
	s.Restart(func(c *stack.Config) { c.Silence = 30 * time.Second })
	wantFound := func(count int) {
		t.Helper()
		found := st.Read[events.NearestVehicles](s.Dispatcher.Post("/v1/vehicles/nearest", st.JSON{"to": st.Node("0_0")})).Vehicles
		if len(found) != count {
			t.Fatalf("the nearest are %+v", found)
		}
	}
	coarse := events.Fix{Vehicle: "cab", Place: st.At(900, 0), Accuracy: new(2000.0)}
	for _, sign := range []events.Fix{fix, coarse} {
		wantFound(1)
		s.Advance(31 * time.Second)
		wantFound(0)
		if taken := s.Send(sign); len(taken.Rejected) != 1 || !taken.Rejected[0].SignOfLife {
			t.Fatalf("%+v", taken)
		}
	}
	if at := s.Vehicle("cab").Position; at.ClockOffsetSeconds == nil || *at.ClockOffsetSeconds != 3600 {
		t.Errorf("the position is %+v", at)
	}
}

func TestADeletedVehicleLeavesRedis(t *testing.T) {
	address, _ := startRedis(t)
	s, client := withRedis(t, "redis://"+address)
	s.Restart()
	s.Dispatcher.Delete("/v1/vehicles/cab").OK()
	st.Eventually(t, "Redis is empty", func() bool { return client.DBSize(t.Context()).Val() == 0 })
	s.Advance(time.Second)
	s.AddVehicle("cab", "5_0")
	s.Restart() // which reads of the deletion again
	if found := st.Read[events.NearestVehicles](s.Dispatcher.Post("/v1/vehicles/nearest", st.JSON{"to": st.Node("0_0")})).Vehicles; len(found) != 1 || found[0].Seconds != 50 {
		t.Errorf("the nearest are %+v", found)
	}
}

func TestWithoutItsRedisTheServiceGoesOn(t *testing.T) {
	address, server := startRedis(t)
	s, client := withRedis(t, "redis://"+address)
	ride := s.Book("1_0", "5_0")
	server.Kill()
	s.Restart()
	s.Move("cab", "2_0")
	s.Answer("cab", "accept")
	s.Step(ride.ID, "arrive")

	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	st.Eventually(t, "the position is saved", func() bool { return client.HLen(t.Context(), "hailway:v1:{default}:positions").Val() == 1 })
}

func TestAWrongAddressOfRedisIsRefusedWithoutShowingItsPassword(t *testing.T) {
	for _, url := range []string{"http://:secret@127.0.0.1", "redis+ring://:secret@127.0.0.1", "redis://:secret@127.0.0.1:port", "redis+sentinel://:secret@127.0.0.1"} {
		if _, err := stack.OpenRedis(url, slog.New(slog.DiscardHandler)); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: %v", url, err)
		}
	}
}
