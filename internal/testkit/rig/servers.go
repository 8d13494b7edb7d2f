package rig

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// StartRedis runs a redis-server that stores nothing, and waits until it listens. The arguments may begin with its configuration file.
func StartRedis(ctx context.Context, dir, address string, args ...string) (*Process, error) {
	host, port, _ := net.SplitHostPort(address)
	if !slices.Contains(args, "--sentinel") {
		args = append(args, "--save", "")
	}
	p, err := Start(filepath.Join(dir, "redis.log"), slices.Concat([]string{"redis-server"}, args, []string{"--bind", host, "--port", port, "--dir", dir})...)
	if err != nil {
		return nil, fmt.Errorf("starting Redis: %w", err)
	}
	if err := p.Await(ctx, Listens(address)); err != nil {
		p.Kill()
		return nil, err
	}
	return p, nil
}

// Listens returns the condition that an address takes connections.
func Listens(address string) func() bool {
	return func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	}
}

// Answers returns the condition that a URL is answered with 200.
func Answers(url string) func() bool {
	client := &http.Client{Timeout: 2 * time.Second}
	return func() bool {
		answer, err := client.Get(url)
		return err == nil && answer.Body.Close() == nil && answer.StatusCode == http.StatusOK
	}
}

// Token returns a token for the servers that have a data folder.
func Token(hailway, dir, role, subject string) (string, error) {
	out, err := exec.Command(hailway, "token", "--data", dir, "--role", role, "--subject", subject).Output()
	return strings.TrimSpace(string(out)), err
}
