//go:build unix

package faulttest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/Shopify/toxiproxy/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
)

// natsNode is one of three servers.
type natsNode struct {
	*rig.Process
	name, address, monitor string
}

func (n natsNode) await(t *testing.T) {
	t.Helper()
	must(t, n.Await(t.Context(), rig.Answers("http://"+n.monitor+"/healthz")))
}

// startNATS returns a JetStream cluster that has elected its leader.
func startNATS(t *testing.T) (nodes []natsNode) {
	peers := []string{rig.FreeAddress(), rig.FreeAddress(), rig.FreeAddress()}
	for i, peer := range peers {
		n, dir := natsNode{name: fmt.Sprint("nats-", i), address: rig.FreeAddress(), monitor: rig.FreeAddress()}, t.TempDir()
		config := filepath.Join(dir, "nats.conf")
		must(t, os.WriteFile(config, fmt.Appendf(nil, `
			server_name: %q, listen: %q, http: %q
			jetstream { store_dir: %q, sync_interval: always }
			cluster { name: test, listen: %q, no_advertise: true, routes: ["nats://%s"] }
		`, n.name, n.address, n.monitor, dir, peer, strings.Join(peers, `", "nats://`)), 0o600))
		n.Process = start(t, n.name, natsProgram(t), "--config", config)
		nodes = append(nodes, n)
	}
	for _, n := range nodes {
		n.await(t)
	}
	return nodes
}

// member is a process of one service, which reaches each NATS server through a proxy of its own.
type member struct {
	*rig.Process
	service, url string
	proxies      []*toxiproxy.Proxy
}

// cluster is two processes of each service, on three NATS servers and a Redis.
type cluster struct {
	t       *testing.T
	nats    []natsNode
	redis   *rig.Process
	members []*member
	js      jetstream.JetStream
	data    string
	token   string
}

// startCluster calls prepare, if there is one, before Hailway starts.
func startCluster(t *testing.T, prepare func(*cluster)) *cluster {
	testenv.Program(t, "redis-server")
	c := &cluster{t: t, nats: startNATS(t), data: t.TempDir()}
	if prepare != nil {
		prepare(c)
	}
	c.token = token(t, c.data)
	roads, redis := town(t), rig.FreeAddress()
	var err error
	c.redis, err = rig.StartRedis(t.Context(), t.TempDir(), redis)
	must(t, err)
	t.Cleanup(c.redis.Kill)

	conn, err := nats.Connect(c.natsURL(), nats.MaxReconnects(-1), nats.ReconnectWait(50*time.Millisecond))
	must(t, err)
	t.Cleanup(conn.Close)
	c.js, err = jetstream.New(conn)
	must(t, err)

	toxics := toxiproxy.NewServer(toxiproxy.NewMetricsContainer(nil), zerolog.Nop())
	for i, service := range slices.Repeat([]string{"gateway", "matcher", "tracker", "poi"}, 2) {
		listen := rig.FreeAddress()
		m := &member{service: service, url: "http://" + listen}
		var urls []string
		for _, n := range c.nats {
			proxy := toxiproxy.NewProxy(toxics, n.name, rig.FreeAddress(), n.address)
			must(t, proxy.Start())
			t.Cleanup(proxy.Stop)
			m.proxies, urls = append(m.proxies, proxy), append(urls, "nats://"+proxy.Listen)
		}
		m.Process = start(t, fmt.Sprint(service, "-", i/4), hailwayProgram(t), "serve", "--services", service, "--map", roads,
			"--data", c.data, "--listen", listen, "--nats", strings.Join(urls, ","), "--redis", "redis://"+redis)
		c.members = append(c.members, m)
	}
	c.awaitGateways()
	return c
}

func (c *cluster) natsURL() string {
	var urls []string
	for _, n := range c.nats {
		urls = append(urls, "nats://"+n.address)
	}
	return strings.Join(urls, ",")
}

func (c *cluster) all(service string) []*member {
	return slices.DeleteFunc(slices.Clone(c.members), func(m *member) bool { return m.service != service })
}

func (c *cluster) gateways() (urls []string) {
	for _, m := range c.all("gateway") {
		urls = append(urls, m.url)
	}
	return urls
}

func (c *cluster) awaitGateways() {
	c.t.Helper()
	for _, m := range c.all("gateway") {
		must(c.t, m.Await(c.t.Context(), rig.Answers(m.url+"/readyz")))
	}
}

// leader returns the process that holds the lease of a service.
func (c *cluster) leader(service string) (leader *member) {
	c.t.Helper()
	st.Eventually(c.t, "a "+service+" leads", func() bool {
		ctx, cancel := context.WithTimeout(c.t.Context(), time.Second)
		defer cancel()
		leases, err := c.js.KeyValue(ctx, "hailway_default_leases")
		if err != nil {
			return false
		}
		lease, err := leases.Get(ctx, service)
		for _, m := range c.all(service) {
			if err == nil && slices.Contains(strings.Fields(string(lease.Value())), strconv.Itoa(m.PID())) {
				leader = m
			}
		}
		return leader != nil
	})
	return leader
}

// natsLeader returns the server that leads the dispatch log.
func (c *cluster) natsLeader() natsNode {
	c.t.Helper()
	i := -1
	st.Eventually(c.t, "the dispatch log has a leader", func() bool {
		ctx, cancel := context.WithTimeout(c.t.Context(), time.Second)
		defer cancel()
		if log, err := c.js.Stream(ctx, "hailway_default_dispatch"); err == nil {
			i = slices.IndexFunc(c.nats, func(n natsNode) bool { return n.name == log.CachedInfo().Cluster.Leader })
		}
		return i >= 0
	})
	return c.nats[i]
}
