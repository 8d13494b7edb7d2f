//go:build unix

package faulttest

import (
	"flag"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/rig"
)

var (
	faultCount = flag.Int("faults", 0, "run the long form, with so many faults, which also holds a takeover to its time")
	faultSeed  = flag.Uint64("seed", 1, "of the faults and the load")
)

// takeover is how soon after the loss of a leader offers must resume.
const takeover = 5 * time.Second

// fault does harm, and returns what mends it. The cluster must work again before that is called.
type fault struct {
	name string
	harm func(*cluster, *rand.Rand) (mend func())
}

// faults are all in the short form, and moreFaults only in the long one.
var faults, moreFaults = []fault{
	{"kill the leading matcher", func(c *cluster, _ *rand.Rand) func() { return c.kill(c.leader("matcher").Process) }},
	{"kill the leading tracker", func(c *cluster, _ *rand.Rand) func() { return c.kill(c.leader("tracker").Process) }},
	{"kill a gateway", func(c *cluster, rng *rand.Rand) func() { return c.kill(c.all("gateway")[rng.IntN(2)].Process) }},
	{"kill Redis", func(c *cluster, _ *rand.Rand) func() { return c.kill(c.redis) }},
	{"kill the NATS server that leads the log", func(c *cluster, _ *rand.Rand) func() { return c.killNATS(c.natsLeader()) }},
	{"pause the leading matcher", func(c *cluster, _ *rand.Rand) func() { return freeze(c.leader("matcher")) }},
	{"drop all that reaches the leading matcher", func(c *cluster, _ *rand.Rand) func() { return c.drop(c.leader("matcher"), "downstream") }},
	{"cut a gateway off", func(c *cluster, rng *rand.Rand) func() { return c.cut(c.all("gateway")[rng.IntN(2)]) }},
	{"stop the leading matcher", func(c *cluster, _ *rand.Rand) func() { return c.stop(c.leader("matcher")) }},
}, []fault{
	{"kill any NATS server", func(c *cluster, rng *rand.Rand) func() { return c.killNATS(c.nats[rng.IntN(len(c.nats))]) }},
	{"kill all NATS servers, and start two again", func(c *cluster, rng *rand.Rand) func() {
		var mends []func()
		for _, i := range rng.Perm(len(c.nats)) {
			mends = append(mends, c.killNATS(c.nats[i]))
		}
		var both sync.WaitGroup // neither is ready without the other
		both.Go(mends[0])
		both.Go(mends[1])
		both.Wait()
		return mends[2]
	}},
	{"pause the leading tracker", func(c *cluster, _ *rand.Rand) func() { return freeze(c.leader("tracker")) }},
	{"cut the leading matcher off", func(c *cluster, _ *rand.Rand) func() { return c.cut(c.leader("matcher")) }},
	{"cut the leading tracker off", func(c *cluster, _ *rand.Rand) func() { return c.cut(c.leader("tracker")) }},
	{"drop all that the leading matcher sends", func(c *cluster, _ *rand.Rand) func() { return c.drop(c.leader("matcher"), "upstream") }},
	{"kill the leading matcher and tracker, and Redis", func(c *cluster, _ *rand.Rand) func() {
		return c.kill(c.leader("matcher").Process, c.leader("tracker").Process, c.redis)
	}},
}

func TestUnderFaultsNoConfirmedRideIsLostOrDoubledOrGivenTwoDrivers(t *testing.T) {
	t.Parallel()
	c, rng := startCluster(t, nil), rand.New(rand.NewPCG(*faultSeed, 0))
	l := startLoad(t, c.gateways(), c.token, *faultSeed)
	l.awaitOffer(rng)
	outages := map[string][]time.Duration{}
	for _, f := range schedule(rng) {
		time.Sleep(time.Duration(rng.Int64N(int64(6 * pause)))) // so that it strikes at any point of a call
		mend := f.harm(c, rng)
		outage := l.awaitOffer(rng)
		mend()
		c.awaitGateways()
		l.awaitOffer(rng)
		if i := slices.IndexFunc(c.members, func(m *member) bool { return m.Ended() }); i >= 0 {
			t.Fatalf("%s: a %s has ended by itself", f.name, c.members[i].service)
		}
		t.Logf("%s: offers resume after %v", f.name, outage.Round(10*time.Millisecond))
		outages[f.name] = append(outages[f.name], outage.Round(10*time.Millisecond))
	}
	l.finish()
	for _, name := range slices.Sorted(maps.Keys(outages)) {
		times := slices.Sorted(slices.Values(outages[name]))
		if *faultCount > 0 {
			t.Logf("| %s | %d times | median %v | longest %v |", name, len(times), times[len(times)/2], slices.Max(times))
			if slices.Max(times) > takeover && !strings.Contains(name, "NATS") { // whose elections take as long as they take
				t.Errorf("%s: offers were out for more than %v", name, takeover)
			}
		}
	}
}

// schedule returns each kind of fault equally often, in a random order.
func schedule(rng *rand.Rand) []fault {
	chosen := slices.Clone(faults)
	if *faultCount > 0 {
		chosen = slices.Repeat(slices.Concat(faults, moreFaults), *faultCount)[:*faultCount]
	}
	rng.Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
	return chosen
}

func (c *cluster) kill(victims ...*rig.Process) (mend func()) {
	for _, p := range victims {
		p.Kill()
	}
	return func() {
		for _, p := range victims {
			c.restart(p)
		}
	}
}

// restart returns once a process of Hailway has started, be it as a standby.
func (c *cluster) restart(p *rig.Process) {
	must(c.t, p.Start())
	if slices.ContainsFunc(c.members, func(m *member) bool { return m.Process == p }) {
		must(c.t, p.Await(c.t.Context(), func() bool { return p.Said("running") || p.Said("serving") }))
	}
}

func (c *cluster) killNATS(n natsNode) (mend func()) {
	n.Kill()
	return func() {
		c.restart(n.Process)
		n.await(c.t)
	}
}

func (c *cluster) stop(m *member) (mend func()) {
	m.Signal(syscall.SIGTERM)
	if status := m.Wait(); status != 0 {
		c.t.Errorf("after SIGTERM the %s exits with %d", m.service, status)
	}
	return func() { c.restart(m.Process) }
}

// freeze holds a leader until another has its lease. It then goes on with the calls that it was sent meanwhile.
func freeze(m *member) (mend func()) {
	m.Signal(syscall.SIGSTOP)
	return func() { m.Signal(syscall.SIGCONT) }
}

// cut closes a process's connections to NATS, and refuses new ones.
func (c *cluster) cut(m *member) (mend func()) {
	for _, proxy := range m.proxies {
		proxy.Stop()
	}
	return func() {
		for _, proxy := range m.proxies {
			must(c.t, proxy.Start())
		}
	}
}

// drop leaves a process's connections open, and loses all that goes one way.
func (c *cluster) drop(m *member, direction string) (mend func()) {
	for _, proxy := range m.proxies {
		_, err := proxy.Toxics.AddToxicJson(strings.NewReader(`{"type": "timeout", "stream": "` + direction + `", "attributes": {"timeout": 0}}`))
		must(c.t, err)
	}
	return func() {
		for _, proxy := range m.proxies {
			proxy.Toxics.ResetToxics(c.t.Context())
		}
	}
}
