package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/callout"
)

const keyFileUsage = "the signing key, which replicas share; it is made if it is not there (default " + auth.KeyFile + " in --data)"

// keyFlags say where the signing key is.
type keyFlags struct{ dir, file string }

func (f *keyFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.dir, "data", "", "the server's data folder")
	flags.StringVar(&f.file, "key-file", "", keyFileUsage)
}

func (f *keyFlags) check() error {
	if f.dir == "" && f.file == "" {
		return errors.New("--data or --key-file is needed")
	}
	return nil
}

func (f keyFlags) path() string { return cmp.Or(f.file, filepath.Join(f.dir, auth.KeyFile)) }

func (f keyFlags) open() (*auth.Key, error) { return auth.OpenKeyFile(f.path()) }

func keyCommand() *cobra.Command {
	return group("key", "Look after the key that signs tokens",
		keyAction("new", "Make a key for replicas to share", false, func(*cobra.Command, *auth.Key) error { return nil }),
		keyAction("rotate", "Sign with a new secret from now on; older tokens still hold", true, func(_ *cobra.Command, key *auth.Key) error {
			return key.Rotate()
		}),
		keyAction("retire", "Drop all secrets but the newest, and so end the tokens that they signed", true, func(_ *cobra.Command, key *auth.Key) error {
			count, err := key.Retire()
			if err == nil && count == 0 {
				return errors.New("the key has just one secret; rotate it first")
			}
			return err
		}),
		keyAction("issuer", "Print the public key that a NATS cluster names in its auth_callout", true, func(cmd *cobra.Command, key *auth.Key) error {
			issuer, err := callout.Issuer(key.IssuerSeed())
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), issuer)
			}
			return err
		}),
	)
}

// keyAction returns a command for a key that must exist already, or must not.
func keyAction(name, short string, exists bool, do func(*cobra.Command, *auth.Key) error) *cobra.Command {
	var f keyFlags
	cmd := &cobra.Command{Use: name, Short: short, Example: "  hailway key " + name + " --key-file signing.key", Args: cobra.NoArgs}
	cmd.RunE = action(f.check, func(cmd *cobra.Command, _ []string) error {
		if _, err := os.Stat(f.path()); exists && err != nil {
			return fmt.Errorf("the signing key: %w", err)
		} else if !exists && err == nil {
			return fmt.Errorf("%s is there already", f.path())
		}
		key, err := f.open()
		if err != nil {
			return err
		}
		return do(cmd, key)
	})
	f.add(cmd.Flags())
	cmd.Flag("key-file").Usage = "the signing key, if it is not " + auth.KeyFile + " in --data"
	return cmd
}
