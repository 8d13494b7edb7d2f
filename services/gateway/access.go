package gateway

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

// Tokens decides who may call. Its refusals are of the type *events.Error.
type Tokens interface {
	// Admit counts a request against a token's rate limit, and says whose the token is and when it expires.
	Admit(ctx context.Context, token string, region events.Region) (events.Caller, time.Time, error)
	// Hold returns a context that also ends when a token expires or is revoked.
	Hold(ctx context.Context, token string) (context.Context, context.CancelFunc, error)
	Revoke(context.Context, events.RevocationRequest) (events.Revocation, error)
	Revocations(context.Context) ([]events.Revocation, error)
}

// session is what a token says.
type session struct {
	caller  events.Caller
	expires time.Time
	token   string
}

type sessionKey struct{}

func sessionOf(ctx context.Context) session { return ctx.Value(sessionKey{}).(session) }

// authorize lets through those with one of an operation's roles, before their request is read.
func (s *Service) authorize(o operation) func(huma.Context, func(huma.Context)) {
	return func(ctx huma.Context, next func(huma.Context)) {
		r, w := humago.Unwrap(ctx)
		who, err := s.login(r, o.tokenInQuery)
		if err == nil {
			err = bus.Allow(who.caller, o.roles)
		}
		if err != nil {
			writeProblem(w, err)
			return
		}
		next(huma.WithValue(ctx, sessionKey{}, who))
	}
}

// tokenOf returns the token of a request, if it has one, and how to send one.
func tokenOf(r *http.Request, inQuery bool) (token, how string) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	token = strings.TrimSpace(token)
	if !strings.EqualFold(scheme, "Bearer") {
		token = ""
	}
	how = "Authorization: Bearer TOKEN"
	if inQuery && token == "" {
		token, how = r.URL.Query().Get("token"), "?token=TOKEN"
	}
	return token, how
}

func (s *Service) login(r *http.Request, inQuery bool) (session, error) {
	token, how := tokenOf(r, inQuery)
	if token == "" {
		return session{}, events.CodeUnauthorized.Errorf("send a token, as %s; hailway token makes one", how)
	}
	caller, expires, err := s.config.Tokens.Admit(r.Context(), token, s.config.Region)
	return session{caller, expires, token}, err
}
