// Hailway dispatches pooled rides and on-the-way tasks by real road time.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit statuses.
const (
	done      = 0
	failed    = 1
	wrongCall = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := group("hailway", "Dispatch pooled rides and on-the-way tasks by real road time",
		demoCommand(), serveCommand(), tokenCommand(), keyCommand(), backupCommand(), restoreCommand(), replayCommand(), mapCommand(), airCommand())
	root.Long = root.Short + ".\n\nEach flag is also HAILWAY_<FLAG> in the environment, as in HAILWAY_MAX_WAIT.\n" +
		"A duration is 5m, or a bare number of seconds."
	root.Version = version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { return readEnvironment(cmd) }
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return done
	}
	if f, ok := errors.AsType[failure](err); ok {
		if ctx.Err() != nil {
			f.error = errors.New("interrupted")
		}
		fmt.Fprintln(stderr, "hailway:", f.error)
		return failed
	}
	fmt.Fprintf(stderr, "hailway: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
	return wrongCall
}

// failure is the error of a command that was called rightly.
type failure struct{ error }

// action returns what a command runs: check, whose error is a wrong call, and then do.
func action(check func() error, do func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := check(); err != nil {
			return err
		}
		if err := do(cmd, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

// group returns a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, SuggestionsMinimumDistance: 2}
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		if like := cmd.SuggestionsFor(args[0]); len(like) > 0 {
			return fmt.Errorf("there is no command %q; did you mean %q?", args[0], like[0])
		}
		return fmt.Errorf("there is no command %q", args[0])
	}
	cmd.RunE = func(*cobra.Command, []string) error {
		cmd.PrintErrln(cmd.UsageString())
		return errors.New("name a command")
	}
	cmd.AddCommand(commands...)
	return cmd
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
