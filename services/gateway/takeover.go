package gateway

import (
	"context"

	"github.com/hailway/hailway/pkg/events"
)

// Demo is a simulated fleet, whose vehicles a user may take over.
type Demo interface {
	// TakeOver leaves a vehicle's offers and steps to the user for a while, and returns its driver's token.
	TakeOver(vehicle string) (token string, err error)
	HandBack(vehicle string)
}

type takeover struct {
	Token string `json:"token" doc:"Of the vehicle's driver."`
}

func (s *Service) addTakeover() {
	demo := s.config.Demo
	if demo == nil {
		return
	}
	allow := func(ctx context.Context, c events.Caller, in *named) error {
		_, err := ask(ctx, s, events.GetVehicle, c, ref(in))
		return err
	}
	handle(s, operation{
		id: "take-over", route: "PUT /v1/demo/takeovers/{id}", summary: "Answer for a simulated vehicle, for two minutes from now", roles: events.GetVehicle.Roles,
	}, func(ctx context.Context, c events.Caller, in *named) (*body[takeover], error) {
		if err := allow(ctx, c, in); err != nil {
			return nil, err
		}
		token, err := demo.TakeOver(in.ID)
		return &body[takeover]{takeover{token}}, err
	})
	handle(s, operation{
		id: "hand-back", route: "DELETE /v1/demo/takeovers/{id}", summary: "Give a vehicle back to the simulator", roles: events.GetVehicle.Roles,
	}, func(ctx context.Context, c events.Caller, in *named) (*struct{}, error) {
		err := allow(ctx, c, in)
		if err == nil {
			demo.HandBack(in.ID)
		}
		return nil, err
	})
}
