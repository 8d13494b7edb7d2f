package charts

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/testkit/rig"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// street returns a map of one street, from node 1 to node 2, at a latitude.
func street(lat int) string {
	return fmt.Sprintf(`<?xml version="1.0"?><osm version="0.6"><node id="1" lat="%d" lon="10"/><node id="2" lat="%[1]d" lon="10.005"/>
		<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>`, lat)
}

func TestTheRenderedPodsRunAndDispatchInTwoRegions(t *testing.T) {
	n := &node{t: t, release: render(t, "")} // for the Secret that the chart makes
	dir := t.TempDir()
	hailway, key := must(rig.Build(t.Context(), dir, rig.Hailway)), filepath.Join(dir, "signing.key")
	withKey := func(args ...string) string {
		return strings.TrimSpace(string(must(exec.CommandContext(t.Context(), hailway, append(args, "--key-file", key)...).Output())))
	}
	n.programs = map[string]string{"gateway": hailway, "tracker": hailway, "matcher": hailway, "poi": hailway, "nats": must(rig.Build(t.Context(), dir, rig.NATS))}
	n.claims = map[string]string{"hailway-maps": t.TempDir()}
	for file, text := range map[string]string{key: n.secret("hailway", "signing.key"), filepath.Join(n.claims["hailway-maps"], "north.osm"): street(60)} {
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	maps := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, street(40)) }))
	defer maps.Close()
	secret := n.release["Secret/hailway"]
	n.release = render(t, `
regions: [{name: north, map: north.osm, timezone: Europe/Helsinki}, {name: south, map: "`+maps.URL+`/south.osm", flags: {dwell: 30s}}]
services: {gateway: {replicas: 1}, tracker: {replicas: 1}, matcher: {replicas: 1}, poi: {replicas: 1}}
flags: {rate-burst: 1000000}
origins: [https://app.example.org]
existingSecret: hailway
devices: {enabled: true, issuer: `+withKey("key", "issuer")+`}
nats: {storage: 64Mi}`)
	n.release["Secret/hailway"] = secret
	n.schedule()
	n.run("nats", "redis")
	n.run("gateway", "tracker", "matcher", "poi")

	front := "http://" + n.dns["hailway-north-gateway:8080"]
	for region, lat := range map[string]float64{"north": 60, "south": 40} {
		desk := st.NewClient(t, front, withKey("token", "--role", "dispatcher", "--region", region))
		st.Eventually(t, region+" is ready", func() bool { return desk.Get("/readyz").Status == http.StatusOK })
		cab := must(nats.Connect("ws://"+n.dns["hailway-devices:8080"], nats.Timeout(20*time.Second),
			nats.Token(withKey("token", "--role", "driver", "--subject", "cab", "--region", region))))
		defer cab.Close()
		offers := must(cab.SubscribeSync(events.Region(region).Offers("cab")))
		if err := cab.Flush(); err != nil {
			t.Fatal(err)
		}
		desk.Put("/v1/vehicles/cab", st.JSON{}).OK()
		desk.Post("/v1/fixes", events.Fixes{Fixes: []events.Fix{{Vehicle: "cab", Place: st.Node("1")}}}).OK()
		ride := st.Read[events.Ride](desk.Post("/v1/rides", st.Trip("1", "2")))
		offer := string(must(offers.NextMsg(20 * time.Second)).Data)
		if *ride.Pickup.Lat != lat || !strings.Contains(offer, ride.ID) || strings.Contains(offer, `"dwell_seconds":30`) != (region == "south") {
			t.Errorf("in the %s the ride is at %v, and the offer is %s", region, *ride.Pickup.Lat, offer)
		}
	}
	st.NewClient(t, front, "").Get("/metrics").Want(http.StatusUnauthorized)
	for _, p := range n.pods {
		if address := p.addresses["status"]; address != "" {
			if settings := string(st.NewClient(t, "http://"+address, "").Get("/jsz").OK().Body); !strings.Contains(settings, `"sync_always": true`) {
				t.Errorf("%s does not sync every write: %s", p.name, settings)
			}
		}
		if p.process.Said("Redis") && p.spec.Containers[0].Name != "redis" {
			t.Errorf("%s complains of Redis", p.name)
		}
	}
}

func TestEveryPodIsConfinedProbedAndBounded(t *testing.T) {
	for _, values := range []string{"", string(must(os.ReadFile("hailway/ci/external-values.yaml")))} {
		release := render(t, values)
		for name, workload := range release {
			spec := workload.Spec.Template.Spec
			for _, c := range slices.Concat(spec.InitContainers, spec.Containers) {
				if !spec.SecurityContext.RunAsNonRoot || !c.SecurityContext.ReadOnlyRootFilesystem || c.Resources.Requests == nil || c.Resources.Limits["memory"] == nil {
					t.Errorf("%s of %s has %+v and %+v", c.Name, name, c.SecurityContext, c.Resources)
				}
			}
			for _, c := range spec.Containers {
				budget := release["PodDisruptionBudget/"+workload.Metadata.Name]
				if c.ReadinessProbe == nil || c.LivenessProbe == nil || c.Name != "redis" && !selects(budget.Spec.Selector, workload) {
					t.Errorf("%s lacks a probe or a disruption budget", name)
				}
			}
		}
	}
}

func TestWithServersFromElsewhereOnlyHailwayIsInstalled(t *testing.T) {
	release := render(t, string(must(os.ReadFile("hailway/ci/external-values.yaml"))))
	for name := range release {
		if strings.HasSuffix(name, "-nats") || strings.HasSuffix(name, "-redis") || strings.HasPrefix(name, "Secret/") {
			t.Errorf("there is a %s", name)
		}
	}
	if got := [2]int{release["Deployment/hailway-boston-gateway"].Spec.Replicas, release["Deployment/hailway-helsinki-gateway"].Spec.Replicas}; got != [2]int{2, 4} {
		t.Errorf("the regions have %v gateways", got)
	}
	var routes []string
	for _, rule := range release["Ingress/hailway"].Spec.Rules {
		routes = append(routes, rule.Host+" "+release["Service/"+rule.HTTP.Paths[0].Backend.Service.Name].Metadata.Name)
	}
	if want := []string{"helsinki.example.org hailway-helsinki-gateway", "rides.example.org hailway-boston-gateway"}; !slices.Equal(routes, want) {
		t.Errorf("the ingress has %q", routes)
	}
}

func TestBadValuesAreRefusedByName(t *testing.T) {
	for values, words := range map[string]string{
		"regions: []":                                     "/regions",
		"regions: [{name: New_York, map: m}]":             "/regions/0/name",
		"regions: [{name: a, map: m}, {name: a, map: m}]": "a twice",
		"services: {gatway: {replicas: 1}}":               "gatway",
		"flags: {region: x}":                              "region",
		"nats: {bundled: false}":                          "nats.url",
		"redis: {url: 'redis://cache'}":                   "redis.bundled",
		"ingress: {enabled: true}":                        "ingress.host",
		"devices: {enabled: true}":                        "devices.issuer",
	} {
		if out, err := helm(t, values); err == nil || !strings.Contains(out, words) {
			t.Errorf("%s: %v: %.300s", values, err, out)
		}
	}
}
