// Package callout lets devices into NATS with their Hailway tokens, by NATS's auth callout
// (ADR-26): a server passes each login to a gateway, whose signed answer says which subjects
// the device may use, and until when. It also closes the connections of tokens that end early.
package callout

import (
	"cmp"
	"context"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

// maxSubscriptions is how many one connection of a rider or a driver may have. Listening to the
// road broadcast can take two thousand.
const maxSubscriptions = 4096

// Accounts name those of the services and of the system. Each may be left empty for the default of NATS.
type Accounts struct{ Services, System string }

// Config sets up the service.
type Config struct {
	// Conn is of a user that the servers list in auth_users.
	Conn  *nats.Conn
	Guard *auth.Guard
	// Seed is that of the issuer whom the servers trust.
	Seed     []byte
	Accounts Accounts
	// Region is the only one on these servers, if it is not empty.
	Region events.Region
	Logger *slog.Logger
}

// Service answers logins. Replicas share the work.
type Service struct {
	config   Config
	issuer   nkeys.KeyPair
	password string // with which a replica gets into the system account
	subs     []*nats.Subscription
	stop     context.CancelFunc
	running  sync.WaitGroup

	mu       sync.Mutex
	suspects map[events.Caller]time.Time // until when their connections are looked at
	wake     chan struct{}
}

// Issuer returns the public key that belongs to a seed, for the configuration of the servers.
func Issuer(seed []byte) (string, error) {
	pair, err := nkeys.FromRawSeed(nkeys.PrefixByteAccount, seed)
	if err != nil {
		return "", err
	}
	return pair.PublicKey()
}

// Start answers logins until Stop.
func Start(config Config) (*Service, error) {
	s := &Service{config: config, suspects: map[events.Caller]time.Time{}, wake: make(chan struct{}, 1)}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(context.Background())
	if err := s.open(); err != nil {
		s.Stop()
		return nil, fmt.Errorf("answering the logins of devices: %w", err)
	}
	config.Guard.OnChange(s.queueRecheck)
	if config.Region == "" { // servers of their own have had connections while no replica ran
		s.queueRecheck(bus.Anyone)
	}
	s.running.Go(func() { s.evictSuspects(ctx) })
	return s, nil
}

func (s *Service) open() (err error) {
	if s.issuer, err = nkeys.FromRawSeed(nkeys.PrefixByteAccount, s.config.Seed); err != nil {
		return err
	}
	proof, err := s.issuer.Sign([]byte("hailway may close connections"))
	if err != nil {
		return err
	}
	s.password = hex.EncodeToString(proof)
	for range runtime.GOMAXPROCS(0) { // signing is the cost of a login
		sub, err := s.config.Conn.QueueSubscribe(server.AuthCalloutSubject, "hailway", func(msg *nats.Msg) {
			if err := s.answer(msg); err != nil {
				s.config.Logger.Warn("a login was not answered", "error", err)
			}
		})
		if err != nil {
			return err
		}
		s.subs = append(s.subs, sub)
	}
	return s.config.Conn.Flush()
}

// Stop leaves logins to other replicas. Devices that are connected stay so.
func (s *Service) Stop() {
	s.stop()
	s.running.Wait()
	for _, sub := range s.subs {
		_ = sub.Unsubscribe()
	}
}

func (s *Service) answer(msg *nats.Msg) error {
	request, err := jwt.DecodeAuthorizationRequestClaims(string(msg.Data))
	if err != nil {
		return fmt.Errorf("the request cannot be read; the servers must not have an xkey: %w", err)
	}
	response := jwt.NewAuthorizationResponseClaims(request.UserNkey)
	if response == nil {
		return fmt.Errorf("the request of server %s names no user", request.Server.Name)
	}
	response.Audience = request.Server.ID
	user := jwt.NewUserClaims(request.UserNkey)
	if refusal := s.admit(user, request.ConnectOptions.Token); refusal != nil {
		response.Error = refusal.Error()
	} else if response.Jwt, err = user.Encode(s.issuer); err != nil {
		return err
	}
	signed, err := response.Encode(s.issuer)
	if err != nil {
		return err
	}
	return msg.Respond([]byte(signed))
}

// admit gives a user the rights of a token.
func (s *Service) admit(user *jwt.UserClaims, token string) error {
	if subtle.ConstantTimeCompare([]byte(token), []byte(s.password)) == 1 {
		user.Name, user.Audience = "hailway-evictor", cmp.Or(s.config.Accounts.System, server.DEFAULT_SYSTEM_ACCOUNT)
		user.Pub.Allow, user.Sub.Allow = []string{listServers, listClients("*"), kickClient("*")}, []string{evictorInbox + ".>"}
		return nil
	}
	grant, err := s.config.Guard.Login(token)
	if err != nil {
		return err
	}
	region := cmp.Or(grant.Region, s.config.Region, "*")
	if s.config.Region != "" && region != s.config.Region {
		return fmt.Errorf("the token is for region %s, and this is %s", region, s.config.Region)
	}
	user.Name, user.Tags = userName(grant.Caller), tagsOf(grant)
	user.Audience, user.Expires = cmp.Or(s.config.Accounts.Services, server.DEFAULT_GLOBAL_ACCOUNT), grant.Expires.Unix()
	user.Pub.Allow, user.Sub.Allow = subjectsOf(region, grant.Caller)
	if !grant.Caller.RunsFleet() {
		user.Subs = maxSubscriptions
	}
	return nil
}

// subjectsOf returns where a caller may publish and subscribe.
func subjectsOf(region events.Region, caller events.Caller) (publish, subscribe []string) {
	for _, service := range []string{events.Tracker, events.Matcher, events.POI} {
		publish = append(publish, events.Endpoint{Service: service, Verb: "*"}.Subject(region, caller))
	}
	subscribe = []string{region.Inbox(caller) + ".>", region.Subject("air", ">")}
	switch {
	case caller.RunsFleet():
		subscribe = append(subscribe, region.Offers("*"), region.Plans("*"), region.Positions(), region.Watch("*"))
	case caller.Role == events.Driver:
		subscribe = append(subscribe, region.Offers(caller.ID), region.Plans(caller.ID))
	}
	return publish, subscribe
}
