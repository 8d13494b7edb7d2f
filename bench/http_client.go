package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"sync"
	"sync/atomic"
	"time"
)

// webServer is a server to put under load.
type webServer struct{ address, token string }

// onLoopback refuses any other address: load is for one's own machine.
func onLoopback(address, token string) (*webServer, error) {
	if u, err := url.Parse(address); err == nil && u.Scheme == "http" {
		if at, err := netip.ParseAddrPort(u.Host); err == nil && at.Addr().IsLoopback() {
			return &webServer{u.Host, token}, nil
		}
	}
	return nil, fmt.Errorf("%q must be on loopback, like http://127.0.0.1:5000", address)
}

type webCall struct {
	method, path string
	body         []byte
}

// encodeRequest returns a call as it is sent. An http.Client would take as much of the processors as the server does.
func (s *webServer) encodeRequest(c webCall) []byte {
	text := fmt.Appendf(nil, "%s %s HTTP/1.1\r\nHost: %s\r\nConnection: keep-alive\r\n", c.method, c.path, s.address)
	if s.token != "" {
		text = fmt.Appendf(text, "Authorization: Bearer %s\r\n", s.token)
	}
	if c.body != nil {
		text = fmt.Appendf(text, "Content-Length: %d\r\n", len(c.body))
	}
	return append(append(text, "\r\n"...), c.body...)
}

// webConn is one connection, made again whenever the server ends it.
type webConn struct {
	server *webServer
	conn   net.Conn
	reader *bufio.Reader
	body   bytes.Buffer // of the last answer
}

func (c *webConn) close() {
	if c.conn != nil {
		c.conn.Close()
		c.conn = nil
	}
}

// send returns the status of the answer to a request.
func (c *webConn) send(request []byte) (status int, err error) {
	used := c.conn != nil
	if !used {
		if c.conn, err = net.Dial("tcp", c.server.address); err != nil {
			return 0, err
		}
		c.reader = bufio.NewReaderSize(c.conn, 64<<10)
		_ = c.conn.SetDeadline(time.Now().Add(time.Minute + *httpSpan)) // it is open
	}
	var answer *http.Response
	if _, err = c.conn.Write(request); err == nil {
		answer, err = http.ReadResponse(c.reader, nil)
	}
	if err != nil {
		c.close()
		if used { // OSRM drops a connection after 512 requests
			return c.send(request)
		}
		return 0, err
	}
	defer answer.Body.Close()
	c.body.Reset()
	_, err = c.body.ReadFrom(answer.Body)
	if answer.Close {
		c.close()
	}
	return answer.StatusCode, err
}

// expect is send for a request that must succeed.
func (c *webConn) expect(request []byte) error {
	status, err := c.send(request)
	if err == nil && status/100 != 2 {
		err = fmt.Errorf("%s answers %d to %.80q: %.200s", c.server.address, status, request, c.body.Bytes())
	}
	return err
}

// read decodes the answer to a call, whatever its status.
func (c *webConn) read(call webCall, into any) error {
	if _, err := c.send(c.server.encodeRequest(call)); err != nil {
		return err
	}
	return json.Unmarshal(c.body.Bytes(), into)
}

// load makes some calls in turn for a time, and returns that time divided by their number.
// Of all calls, one in twenty may be refused: another server may find no way.
func (s *webServer) load(ctx context.Context, connections int, calls []webCall, span time.Duration) (time.Duration, error) {
	requests := make([][]byte, len(calls))
	for i, call := range calls {
		requests[i] = s.encodeRequest(call)
	}
	var made, refused atomic.Int64
	var clients sync.WaitGroup
	failures, began := make([]error, connections), time.Now()
	for i := range connections {
		clients.Go(func() {
			c := &webConn{server: s}
			defer c.close()
			for ctx.Err() == nil && time.Since(began) < span {
				if err := c.expect(requests[made.Add(1)%int64(len(requests))]); err != nil {
					failures[i] = err
					refused.Add(1)
				}
			}
		})
	}
	clients.Wait()
	if 20*refused.Load() > made.Load() {
		return 0, cmp.Or(failures...)
	}
	return time.Since(began) / time.Duration(max(1, made.Load())), ctx.Err()
}
