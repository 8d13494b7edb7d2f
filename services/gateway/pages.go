package gateway

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/web"
)

// Tiles are an operator's own map images, which the pages draw under the roads.
type Tiles struct {
	URL    string `json:"url" doc:"With {z}, {x} and {y} in it."`
	Credit string `json:"credit,omitempty"`
}

// Check returns an error unless there is no URL, or one that a browser can use.
func (t Tiles) Check() error {
	_, err := web.TileOrigin(t.URL)
	return err
}

type sessionInfo struct {
	Role       events.Role   `json:"role"`
	Subject    string        `json:"subject"`
	ExpiresAt  time.Time     `json:"expires_at"`
	Time       time.Time     `json:"time" doc:"On the server's clock, which in a demo may run fast."`
	Region     events.Region `json:"region"`
	Tiles      *Tiles        `json:"tiles,omitempty"`
	MapCredit  string        `json:"map_credit,omitempty" doc:"To be shown with the roads."`
	Demo       bool          `json:"demo,omitempty" doc:"The fleet is simulated, and its vehicles can be taken over."`
	HasVehicle bool          `json:"has_vehicle,omitempty" doc:"For a driver: their vehicle has been added."`
}

// addPages adds the dashboard and the driver's page, and the routes that were made for them.
func (s *Service) addPages(ctx context.Context) error {
	if err := web.Mount(s.mux, s.config.Tiles.URL); err != nil {
		return err
	}
	handle(s, operation{id: "session", route: "GET /v1/session", summary: "Whose the token is, and the server's clock", roles: everyone}, s.describeSession)
	forward(s, operation{id: "quote-ride", route: "POST /v1/quotes", summary: "When a ride would be picked up and arrive, without booking it"},
		events.QuoteRide, bodyOf[events.RideRequest])
	s.addAtlas()
	s.addFleet()
	s.addItineraries()
	s.addTakeover()
	if s.config.Demo == nil {
		return nil
	}
	_, err := s.board(ctx) // a demo has no archive, from which a later board could learn the last hour
	return err
}

func (s *Service) describeSession(ctx context.Context, c events.Caller, _ *struct{}) (*body[sessionInfo], error) {
	info := sessionInfo{
		Role: c.Role, Subject: c.ID, ExpiresAt: sessionOf(ctx).expires.UTC(),
		Time: s.now(), Region: s.config.Region, Demo: s.config.Demo != nil,
	}
	if format := s.config.Map.Info().Format; strings.HasPrefix(format, "osm-") || format == "graphml" { // as OSMnx writes it
		info.MapCredit = "© OpenStreetMap contributors"
	}
	if s.config.Tiles.URL != "" {
		info.Tiles = &s.config.Tiles
	}
	if c.Role == events.Driver {
		_, err := ask(ctx, s, events.GetVehicle, c, events.Ref{ID: c.ID})
		if refusal, ok := errors.AsType[*events.Error](err); err != nil && (!ok || refusal.Status != http.StatusNotFound) {
			return nil, err
		}
		info.HasVehicle = err == nil
	}
	return &body[sessionInfo]{info}, nil
}

func (s *Service) now() time.Time {
	if s.config.Clock != nil {
		return s.config.Clock()
	}
	return time.Now().UTC()
}
