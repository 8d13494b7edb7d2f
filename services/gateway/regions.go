package gateway

import (
	"cmp"
	"context"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// regionHeader names the region of a request.
	regionHeader = "Hailway-Region"
	// forwardedHeader marks a request that a gateway has passed on, which no other passes on again.
	forwardedHeader = "Hailway-Forwarded-By"
)

// neighbours are the gateways of the other regions. A region's gateway holds that region's map,
// so a request for another is passed on whole, and its token is checked where it arrives.
type neighbours struct {
	transport *http.Transport
	proxies   map[events.Region]*httputil.ReverseProxy
	names     []events.Region // of all regions, in order
}

type regionList struct {
	Here    events.Region   `json:"here" doc:"The region that has answered."`
	Regions []events.Region `json:"regions"`
}

func (s *Service) addRegions() {
	n := &s.neighbours
	n.transport = &http.Transport{
		DialContext: (&net.Dialer{Timeout: 3 * time.Second}).DialContext, TLSHandshakeTimeout: 5 * time.Second,
		ResponseHeaderTimeout: 5 * time.Minute, // longer than an upload may take
		MaxIdleConnsPerHost:   256, IdleConnTimeout: time.Minute, DisableCompression: true,
	}
	n.proxies = map[events.Region]*httputil.ReverseProxy{}
	for region, address := range s.config.Regions {
		if region != s.config.Region {
			n.proxies[region] = s.proxyTo(region, address)
		}
	}
	n.names = append(slices.Collect(maps.Keys(n.proxies)), s.config.Region)
	slices.Sort(n.names)
	handle(s, operation{id: "list-regions", route: "GET /v1/regions", summary: "The regions that this gateway reaches", roles: everyone},
		func(context.Context, events.Caller, *struct{}) (*body[regionList], error) {
			return &body[regionList]{regionList{Here: s.config.Region, Regions: n.names}}, nil
		})
}

func (s *Service) proxyTo(region events.Region, address *url.URL) *httputil.ReverseProxy {
	return &httputil.ReverseProxy{
		Transport: s.neighbours.transport,
		ErrorLog:  slog.NewLogLogger(s.config.Logger.Handler(), slog.LevelDebug),
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(address)
			r.Out.URL.RawQuery = r.In.URL.RawQuery // OSRM's has semicolons, which a proxy would drop
			r.SetXForwarded()
			r.Out.Header.Set(regionHeader, string(region))
			r.Out.Header.Set(forwardedHeader, string(s.config.Region))
			telemetry.PassOn(r.In.Context(), r.Out.Header)
		},
		ErrorHandler: func(w http.ResponseWriter, r *http.Request, err error) {
			s.config.Logger.DebugContext(r.Context(), "a region cannot be reached", "to", region, "error", err)
			writeProblem(w, events.Unavailable("region %s cannot be reached", region))
		},
	}
}

// regionOf returns the region that a request names, or else that of its token, or else this one.
func (s *Service) regionOf(r *http.Request) events.Region {
	named := r.Header.Get(regionHeader)
	if named == "" && strings.Contains(r.URL.RawQuery, "region=") {
		named = r.URL.Query().Get("region")
	}
	if named != "" || len(s.neighbours.proxies) == 0 {
		return cmp.Or(events.Region(named), s.config.Region)
	}
	token, _ := tokenOf(r, true)
	return cmp.Or(auth.RegionOf(token), s.config.Region)
}

// forwardTo returns the handler of a request for another region.
func (s *Service) forwardTo(region events.Region) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		proxy := s.neighbours.proxies[region]
		switch {
		case r.Header.Get(forwardedHeader) != "":
			writeProblem(w, events.CodeBadGateway.Errorf("the address given for region %.64s leads to region %s", region, s.config.Region))
		case proxy == nil:
			writeProblem(w, events.NotFound("there is no region %.64q; this gateway reaches %v", region, s.neighbours.names))
		default:
			s.relay(proxy, w, r)
		}
	}
}

// relay passes a request on. If the answer is a stream, it ends when the gateway's own must.
func (s *Service) relay(proxy *httputil.ReverseProxy, w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	relaying, release := *proxy, func() bool { return false }
	defer func() { release() }()
	relaying.ModifyResponse = func(answer *http.Response) error {
		for name := range answer.Header {
			w.Header().Del(name) // or what both gateways set would be there twice
		}
		if answer.Header.Get("Content-Type") == "text/event-stream" {
			release = context.AfterFunc(s.streaming, cancel)
		}
		if answer.StatusCode >= http.StatusBadRequest {
			return ensureCode(answer)
		}
		return nil
	}
	relaying.ServeHTTP(deadlineWriter{w}, r.WithContext(ctx))
}

// deadlineWriter gives up on a client that leaves its answer unread.
type deadlineWriter struct{ http.ResponseWriter }

func (w deadlineWriter) Write(p []byte) (int, error) {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(writeTimeout)) // not every writer has deadlines
	return w.ResponseWriter.Write(p)
}

func (w deadlineWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
