package main

import (
	"context"
	"fmt"
	"os"

	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/internal/testkit/rig"
)

// startRedis runs a redis-server of its own on loopback, which stores nothing.
func startRedis(ctx context.Context) (client *redis.Client, stop func(), err error) {
	dir, err := os.MkdirTemp("", "hailway-bench-")
	if err != nil {
		return nil, nil, err
	}
	address := rig.FreeAddress()
	server, err := rig.StartRedis(ctx, dir, address)
	if err != nil {
		_ = os.RemoveAll(dir)
		return nil, nil, fmt.Errorf("this experiment needs Redis: %w", err)
	}
	client = redis.NewClient(&redis.Options{Addr: address})
	return client, func() {
		_ = client.Close()
		server.Kill()
		_ = os.RemoveAll(dir)
	}, nil
}
