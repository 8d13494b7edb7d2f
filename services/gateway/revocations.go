package gateway

import (
	"context"
	"net/http"

	"github.com/hailway/hailway/pkg/events"
)

func (s *Service) addRevocations() {
	handle(s, operation{id: "revoke", route: "POST /v1/revocations", summary: "End a token, or all of a subject's, in every region", status: http.StatusCreated},
		func(ctx context.Context, c events.Caller, in *body[events.RevocationRequest]) (*body[events.Revocation], error) {
			ctx, cancel := context.WithTimeout(ctx, callTimeout)
			defer cancel()
			revocation, err := s.config.Tokens.Revoke(ctx, in.Body)
			if err == nil {
				s.config.Logger.InfoContext(ctx, "revoked", "role", revocation.Role, "subject", revocation.Subject, "token_id", revocation.TokenID, "by", c.ID)
			}
			return &body[events.Revocation]{revocation}, err
		})
	handle(s, operation{id: "list-revocations", route: "GET /v1/revocations", summary: "The revocations that are in force"},
		func(ctx context.Context, _ events.Caller, _ *struct{}) (*body[events.RevocationList], error) {
			ctx, cancel := context.WithTimeout(ctx, callTimeout)
			defer cancel()
			all, err := s.config.Tokens.Revocations(ctx)
			return &body[events.RevocationList]{events.RevocationList{Revocations: all}}, err
		})
}
