package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"github.com/hailway/hailway/internal/auth"
	"github.com/hailway/hailway/pkg/events"
)

func tokenCommand() *cobra.Command {
	var dir, role, subject string
	var ttl time.Duration
	check := func() error {
		if err := cmp.Or(need("data", dir), need("role", role), events.Role(role).Check()); err != nil {
			return err
		}
		switch {
		case ttl == 0:
			return errors.New("--ttl must be above 0")
		case subject != "":
		case events.Role(role) == events.Driver:
			return errors.New("a driver's token needs --subject, the id of the vehicle")
		case events.Role(role) == events.Rider:
			subject = uuid.NewString()
		default:
			subject = role
		}
		return events.CheckID("--subject", subject)
	}
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Print a token for the server that uses a data folder",
		Example: `  hailway token --data ./data --role dispatcher
  hailway token --data ./data --role driver --subject cab-7 --ttl 12h`,
		Args: cobra.NoArgs,
		RunE: action(check, func(cmd *cobra.Command, _ []string) error {
			key, err := auth.OpenKey(dir)
			if err != nil {
				return err
			}
			token, err := key.Sign(events.Caller{Role: events.Role(role), ID: subject}, ttl)
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), token)
			}
			return err
		}),
	}
	flags := cmd.Flags()
	flags.StringVar(&dir, "data", "", "the server's data folder")
	flags.StringVar(&role, "role", "", "admin, dispatcher, driver or rider")
	flags.StringVar(&subject, "subject", "", "whose token it is: a driver's vehicle, or a rider (a new one unless given)")
	durationVar(flags, &ttl, "ttl", 24*time.Hour, "how long it holds")
	return cmd
}
