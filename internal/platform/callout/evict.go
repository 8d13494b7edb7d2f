package callout

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

// The replica that let a device in may be long gone, so none keeps a list of them. A connection
// carries what its token said, as its user's name and tags, and the servers are asked.

const (
	listServers  = "$SYS.REQ.SERVER.PING.IDZ"
	evictorInbox = "_INBOX.hailway-evictor"

	// suspicion is the time to a second look, which finds the logins that were under way during the first.
	suspicion = 2 * time.Second
	// Past maxSuspects, one look at all connections is cheaper than one for each caller.
	maxSuspects = 64
	pageSize    = 4096
	// askTimeout is how long a server may take to answer, and rollCall how long they have to show themselves.
	askTimeout = 5 * time.Second
	rollCall   = 250 * time.Millisecond
)

func listClients(serverID string) string { return "$SYS.REQ.SERVER." + serverID + ".CONNZ" }

func kickClient(serverID string) string { return "$SYS.REQ.SERVER." + serverID + ".KICK" }

func userName(c events.Caller) string { return string(c.Role) + "/" + c.ID }

const tagVersion = "hailway-v1"

func tagsOf(g auth.Grant) []string {
	return []string{tagVersion, g.TokenID, g.KeyID, strconv.FormatInt(g.Issued.UnixMicro(), 10)}
}

// grantOf returns enough of a device's token to tell whether it holds, or false if the connection is no device's.
func grantOf(c *server.ConnInfo) (auth.Grant, bool) {
	if len(c.Tags) != 4 || c.Tags[0] != tagVersion {
		return auth.Grant{}, false
	}
	role, id, _ := strings.Cut(c.AuthorizedUser, "/")
	issued, err := strconv.ParseInt(c.Tags[3], 10, 64)
	return auth.Grant{Caller: events.Caller{Role: events.Role(role), ID: id}, TokenID: c.Tags[1], KeyID: c.Tags[2], Issued: time.UnixMicro(issued)}, err == nil
}

// queueRecheck has a caller's connections looked at, or anyone's.
func (s *Service) queueRecheck(caller events.Caller) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.suspects) >= maxSuspects {
		caller = bus.Anyone
	}
	s.suspects[caller] = time.Now().Add(suspicion)
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// evictSuspects runs until ctx ends. A caller is cleared by a look that began after their time, and did not fail.
func (s *Service) evictSuspects(ctx context.Context) {
	var again <-chan time.Time
	for failing := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-s.wake:
		case <-again:
		}
		s.mu.Lock()
		began, callers := time.Now(), slices.Collect(maps.Keys(s.suspects))
		s.mu.Unlock()
		err := s.evict(ctx, callers)
		if err != nil && !failing && ctx.Err() == nil {
			s.config.Logger.Error("the connections of revoked tokens cannot be closed yet", "error", err)
		}
		failing, again = err != nil, nil
		s.mu.Lock()
		maps.DeleteFunc(s.suspects, func(_ events.Caller, until time.Time) bool { return !failing && began.After(until) })
		if len(s.suspects) > 0 {
			again = time.After(suspicion)
		}
		s.mu.Unlock()
	}
}

// evict closes those connections of some callers, on all servers, whose tokens no longer hold.
func (s *Service) evict(ctx context.Context, callers []events.Caller) error {
	users := []string{""} // which is all
	if !slices.Contains(callers, bus.Anyone) {
		users = nil
		for _, caller := range callers {
			users = append(users, userName(caller))
		}
	}
	conn, err := s.connectToSystem()
	if err != nil {
		return fmt.Errorf("logging in to the system account: %w", err)
	}
	defer conn.Close()
	servers, err := findServers(conn)
	for _, id := range servers {
		for _, user := range users {
			err = errors.Join(err, s.evictFrom(ctx, conn, id, user))
		}
	}
	return err
}

// connectToSystem reaches the servers as the service's own connection does, but logs in through the callout.
func (s *Service) connectToSystem() (*nats.Conn, error) {
	own := &s.config.Conn.Opts
	return nats.Connect(strings.Join(s.config.Conn.Servers(), ","), func(o *nats.Options) error {
		o.InProcessServer, o.Secure, o.TLSConfig, o.RootCAsCB, o.TLSCertCB = own.InProcessServer, own.Secure, own.TLSConfig, own.RootCAsCB, own.TLSCertCB
		o.Name, o.Token, o.InboxPrefix, o.AllowReconnect = "evictor", s.password, evictorInbox, false
		return nil
	})
}

func findServers(conn *nats.Conn) (ids []string, err error) {
	sub, err := conn.SubscribeSync(conn.NewInbox())
	if err == nil {
		err = conn.PublishRequest(listServers, sub.Subject, nil)
	}
	for wait := askTimeout; err == nil; wait = rollCall {
		var msg *nats.Msg
		var one server.ServerID
		if msg, err = sub.NextMsg(wait); err == nil {
			err = json.Unmarshal(msg.Data, &one)
			ids = append(ids, one.ID)
		} else if len(ids) > 0 && errors.Is(err, nats.ErrTimeout) {
			return ids, nil
		}
	}
	return nil, fmt.Errorf("finding the servers: %w", err)
}

func (s *Service) evictFrom(ctx context.Context, conn *nats.Conn, serverID, user string) error {
	var ended []*server.ConnInfo
	for offset, more := 0, true; more; offset += pageSize {
		var page server.Connz
		if err := ask(ctx, conn, listClients(serverID), server.ConnzOptions{Username: true, User: user, Offset: offset, Limit: pageSize}, &page); err != nil {
			return err
		}
		for _, c := range page.Conns {
			if grant, ok := grantOf(c); ok && !s.config.Guard.Holds(grant) {
				ended = append(ended, c)
			}
		}
		more = len(page.Conns) == pageSize
	}
	for _, c := range ended { // only now, or the pages would shift
		err := ask(ctx, conn, kickClient(serverID), server.KickClientReq{CID: c.Cid}, nil)
		if _, gone := errors.AsType[*server.ApiError](err); err != nil && !gone {
			return err
		} else if !gone {
			s.config.Logger.Info("a device was cut off, as its token has ended", "user", c.AuthorizedUser)
		}
	}
	return nil
}

// ask makes a call to the system API of a server.
func ask(ctx context.Context, conn *nats.Conn, subject string, request, answer any) error {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	data, err := json.Marshal(request)
	if err != nil {
		return err
	}
	msg, err := conn.RequestWithContext(ctx, subject, data)
	if err != nil {
		return fmt.Errorf("%s: %w", subject, err)
	}
	response := server.ServerAPIResponse{Data: answer}
	if err := json.Unmarshal(msg.Data, &response); err != nil || response.Error == nil {
		return err
	}
	return response.Error
}
