package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"time"

	"github.com/redis/go-redis/v9"
)

// startRedis runs a redis-server of its own on loopback, which stores nothing.
func startRedis(ctx context.Context) (client *redis.Client, stop func(), err error) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, nil, err
	}
	address := free.Addr().String()
	_ = free.Close()
	host, port, _ := net.SplitHostPort(address)
	server := exec.CommandContext(ctx, "redis-server", "--bind", host, "--port", port, "--save", "", "--dir", os.TempDir())
	if err := server.Start(); err != nil {
		return nil, nil, fmt.Errorf("this experiment needs Redis: %w", err)
	}
	client = redis.NewClient(&redis.Options{Addr: address})
	stop = func() {
		_ = client.Close()
		_ = server.Process.Kill()
		_ = server.Wait()
	}
	for deadline := time.Now().Add(10 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			return client, stop, conn.Close()
		}
		if time.Now().After(deadline) {
			stop()
			return nil, nil, fmt.Errorf("redis-server did not start: %w", err)
		}
	}
}
