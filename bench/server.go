package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/testkit/rig"
	"github.com/hailway/hailway/pkg/events"
)

var hailwayProgram = flag.String("hailway", "", "for load, ontime, reweigh and restart: the program to run, if not one built from this tree")

// The Manhattan hour, and the map that it was snapped to.
const (
	taxiTimesMap = "maps/manhattan-taxi-times"
	hourOfTrips  = "trips/hour-2013-11-18.csv"
	tripsInHour  = 15_000
)

// server is hailway serve as an operator runs it: a process of its own, which syncs every append to the disk.
type server struct {
	*rig.Process
	dir, url, token string
	conn            *nats.Conn // a dispatcher's
	client          *bus.Client
}

// installHailway returns a new folder, which the caller removes, and the program that -hailway names or else one built there.
func installHailway(ctx context.Context) (dir, program string, err error) {
	dir, err = os.MkdirTemp("", "hailway-bench-")
	if err != nil || *hailwayProgram != "" {
		return dir, *hailwayProgram, err
	}
	program, err = rig.Build(ctx, dir, rig.Hailway)
	if err != nil {
		_ = os.RemoveAll(dir)
	}
	return dir, program, err
}

// serve runs a server with a new data folder while use runs.
func (l *lab) serve(ctx context.Context, use func(*server) error) error {
	dir, program, err := installHailway(ctx)
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	web, devices := rig.FreeAddress(), rig.FreeAddress()
	s := &server{dir: filepath.Join(dir, "data"), url: "http://" + web}
	if s.token, err = rig.Token(program, s.dir, string(dispatcher.Role), dispatcher.ID); err != nil {
		return err
	}
	s.Process, err = rig.Start(filepath.Join(dir, "hailway.log"), program, "serve", "--map", l.data(taxiTimesMap), "--data", s.dir, "--listen", web, "--nats-listen", devices)
	if err != nil {
		return err
	}
	defer s.Kill()
	if err := s.awaitReady(ctx); err != nil {
		return err
	}
	region := events.DefaultRegion
	if s.conn, err = nats.Connect(devices, nats.Token(s.token), nats.CustomInboxPrefix(region.Inbox(dispatcher)), nats.MaxReconnects(-1)); err != nil {
		return err
	}
	defer s.conn.Close()
	if s.client, err = bus.NewClient(s.conn, region); err != nil {
		return err
	}
	err = use(s)
	if s.Ended() {
		err = errors.Join(err, fmt.Errorf("the server has ended:\n%s", s.Tail()))
	}
	return err
}

func (s *server) awaitReady(ctx context.Context) error {
	return s.Await(ctx, rig.Answers(s.url+"/readyz"))
}

// askAll sends calls together, and returns their answers.
func askAll[Q, A any](ctx context.Context, s *server, call events.Call[Q, A], requests []Q) ([]A, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	sent := make([]bus.Pending[A], len(requests))
	for i, q := range requests {
		sent[i] = bus.Send(s.client, call, dispatcher, q)
	}
	answers := make([]A, len(sent))
	var err error
	for i := 0; i < len(sent) && err == nil; i++ {
		answers[i], err = sent[i].Wait(ctx)
	}
	return answers, err
}

// memory returns the server's resident memory now, and the most that there has been. It needs Linux.
func (s *server) memory() (now, peak int64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.PID()))
	for line := range strings.Lines(string(status)) {
		_, _ = fmt.Sscanf(line, "VmRSS: %d", &now)
		_, _ = fmt.Sscanf(line, "VmHWM: %d", &peak)
	}
	return now << 10, peak << 10
}

// cpu returns the processor time that the server has used. It needs Linux.
func (s *server) cpu() time.Duration {
	const tick = 10 * time.Millisecond
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", s.PID()))
	var user, system time.Duration
	if fields := strings.Fields(string(stat)); len(fields) > 14 {
		_, _ = fmt.Sscan(fields[13]+" "+fields[14], &user, &system)
	}
	return (user + system) * tick
}

// disk returns the size of the data folder.
func (s *server) disk() int64 { return s.diskOf("") }

// diskOf returns the size of the files in the data folder whose paths have a word in them.
func (s *server) diskOf(word string) (bytes int64) {
	_ = filepath.WalkDir(s.dir, func(path string, entry fs.DirEntry, _ error) error {
		if !strings.Contains(strings.TrimPrefix(path, s.dir), word) {
			return nil
		}
		if info, err := entry.Info(); err == nil { // or else it has just been removed
			bytes += info.Size()
		}
		return nil
	})
	return bytes
}
