// Package rig runs real programs on loopback, for the tests and benchmarks that kill them or measure them.
package rig

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

// The programs that Build makes, by their packages.
const (
	Hailway = "github.com/hailway/hailway/cmd/hailway"
	NATS    = "github.com/nats-io/nats-server/v2"
)

// Build compiles a program into a folder, unless it is there and up to date, and returns its path.
func Build(ctx context.Context, dir, program string) (string, error) {
	file := filepath.Join(dir, path.Base(program)+".exe")
	if out, err := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", file, program).CombinedOutput(); err != nil {
		return "", fmt.Errorf("building %s: %w\n%s", program, err, out)
	}
	return file, nil
}

var handedOut sync.Map

// FreeAddress returns an address on loopback that nobody listens on. Its port lies below those that the
// system gives to clients, so that it stays free while its server is down.
func FreeAddress() string {
	for {
		address := fmt.Sprint("127.0.0.1:", 12_000+rand.IntN(20_000))
		if _, used := handedOut.LoadOrStore(address, true); used {
			continue
		}
		if free, err := net.Listen("tcp", address); !errors.Is(err, syscall.EADDRINUSE) {
			if err == nil { // or else its server will say what is wrong
				_ = free.Close()
			}
			return address
		}
	}
}

// Process is a program that can be killed and started again. It serves one goroutine.
type Process struct {
	// Log is the file to which all that it prints is added.
	Log  string
	Args []string

	cmd    *exec.Cmd
	exited chan struct{}
	before int // how long the log was when it started
}

// Start starts a program.
func Start(log string, args ...string) (*Process, error) {
	p := &Process{Log: log, Args: args}
	return p, p.Start()
}

// Start starts a process that has ended again.
func (p *Process) Start() error {
	log, err := os.OpenFile(p.Log, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	p.before = len(p.printed())
	cmd, exited := exec.Command(p.Args[0], p.Args[1:]...), make(chan struct{})
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, diesWithParent()
	if err := cmd.Start(); err != nil {
		return err
	}
	go func() {
		defer close(exited)
		_ = cmd.Wait() // ProcessState has it
	}()
	p.cmd, p.exited = cmd, exited
	return nil
}

// PID returns the id of the process.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Signal sends a signal, unless the process has ended.
func (p *Process) Signal(signal os.Signal) { _ = p.cmd.Process.Signal(signal) }

// Kill is kill -9.
func (p *Process) Kill() {
	p.Signal(os.Kill)
	<-p.exited
}

// Wait returns the exit status.
func (p *Process) Wait() int {
	<-p.exited
	return p.cmd.ProcessState.ExitCode()
}

// Ended reports whether the process has ended.
func (p *Process) Ended() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *Process) printed() string {
	text, _ := os.ReadFile(p.Log)
	return string(text)
}

// Said reports whether it has printed some words since it was last started.
func (p *Process) Said(words string) bool { return strings.Contains(p.printed()[p.before:], words) }

// Tail returns the end of its log.
func (p *Process) Tail() string {
	const most = 3000
	text := p.printed()
	return text[max(0, len(text)-most):]
}

// Await waits until a process is ready, and fails if it ends first or takes two minutes.
func (p *Process) Await(ctx context.Context, ready func() bool) error {
	for giveUp := time.Now().Add(2 * time.Minute); !ready(); time.Sleep(10 * time.Millisecond) {
		if ctx.Err() != nil || p.Ended() || time.Now().After(giveUp) {
			return fmt.Errorf("%s did not get ready:\n%s", filepath.Base(p.Log), p.Tail())
		}
	}
	return nil
}
