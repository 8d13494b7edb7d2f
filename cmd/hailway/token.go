package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"github.com/hailway/hailway/pkg/events"
)

func tokenCommand() *cobra.Command {
	var key keyFlags
	var role, subject, region string
	var ttl time.Duration
	check := func() error {
		if err := cmp.Or(key.check(), need("role", role), events.Role(role).Check()); err != nil {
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
		return cmp.Or(events.CheckID("--subject", subject), events.CheckID("--region", cmp.Or(region, "any")))
	}
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Print a token for the server that uses a data folder or a key file",
		Example: `  hailway token --data ./data --role dispatcher
  hailway token --data ./data --role driver --subject cab-7 --ttl 12h
  hailway token --key-file signing.key --role dispatcher --region boston`,
		Args: cobra.NoArgs,
		RunE: action(check, func(cmd *cobra.Command, _ []string) error {
			signer, err := key.open()
			if err != nil {
				return err
			}
			token, err := signer.SignFor(events.Region(region), events.Caller{Role: events.Role(role), ID: subject}, ttl)
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), token)
			}
			return err
		}),
	}
	flags := cmd.Flags()
	key.add(flags)
	flags.StringVar(&role, "role", "", "admin, dispatcher, driver or rider")
	flags.StringVar(&subject, "subject", "", "whose token it is: a driver's vehicle, or a rider (a new one unless given)")
	flags.StringVar(&region, "region", "", "the one region in which it holds (all unless given)")
	durationVar(flags, &ttl, "ttl", 24*time.Hour, "how long it holds")
	return cmd
}
