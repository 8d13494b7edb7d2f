package main

import (
	"cmp"
	"time"

	"github.com/spf13/pflag"

	"github.com/hailway/hailway/simulator"
)

func addBadDayFlags(flags *pflag.FlagSet, day *simulator.BadDay) {
	flags.Float64Var(&day.StallRate, "stall-rate", 0, "the share of accepted rides whose driver then stands still")
	durationVar(flags, &day.StallFor, "stall-for", 20*time.Minute, "how long a driver who stalls stands still")
	flags.Float64Var(&day.WrongTurnRate, "wrong-turn-rate", 0, "the share of accepted rides whose driver takes a wrong turn")
	flags.Float64Var(&day.OutageRate, "outage-rate", 0, "the share of accepted rides whose driver loses the network, drives on, and reports afterwards")
	durationVar(flags, &day.OutageFor, "outage-for", 5*time.Minute, "how long a driver is without the network")
	flags.Float64Var(&day.BreakdownRate, "breakdown-rate", 0, "the share of accepted rides whose vehicle breaks down")
	flags.Float64Var(&day.IgnoreMoveRate, "ignore-move-rate", 0, "the share of requests to move elsewhere that idle drivers ignore")
}

func checkBadDay(day simulator.BadDay) error {
	return cmp.Or(
		between("stall-rate", day.StallRate, 0, 1),
		between("stall-for", day.StallFor, time.Second, 24*time.Hour),
		between("wrong-turn-rate", day.WrongTurnRate, 0, 1),
		between("outage-rate", day.OutageRate, 0, 1),
		between("outage-for", day.OutageFor, time.Second, 24*time.Hour),
		between("breakdown-rate", day.BreakdownRate, 0, 1),
		between("ignore-move-rate", day.IgnoreMoveRate, 0, 1))
}
