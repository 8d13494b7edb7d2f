package mapfile_test

import (
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
)

const dividedRoad = `
	       N
	       |
	A--a---B-----C
	       |     |
	       v     |
	       |     |
	F--f---E-----D
	       |
	       S`

func TestRestrictionsBindTaxisUnlessExcepted(t *testing.T) {
	const banned, free = "wXsSsXn", "wXn"
	for tags, want := range map[string]string{
		"restriction=no_left_turn":                           banned,
		"restriction=no_left_turn except=bus;bicycle":        banned,
		"restriction:motorcar=no_left_turn":                  banned,
		"restriction:conditional=no_left_turn@(07:00-19:00)": banned,
		"type=restriction:motorcar restriction=no_left_turn": banned,
		"restriction=no_left_turn except=bicycle;psv":        free,
		"restriction=no_left_turn except=taxi":               free,
		"restriction:hgv=no_left_turn":                       free,
		"type=restriction:hgv restriction=no_left_turn":      free,
		"restriction:conditional=no_left_turn@(weight>7.5)":  free,
		"restriction=no_left_turn_on_red":                    free,
	} {
		t.Run(tags, func(t *testing.T) {
			m := roadtest.Draw(t, crossroads, roadtest.Restrict("WX X XN", strings.Fields(tags)...))
			m.WantRoute("w", "n", want)
			m.WantRoute("n", "w", "nXw")
		})
	}
}

func TestAnOnlyRestrictionBansEveryOtherTurn(t *testing.T) {
	m := roadtest.Draw(t, crossroads, roadtest.Restrict("WX X XE", "restriction=only_straight_on"))
	m.WantRoute("w", "e", "wXe")
	m.WantRoute("w", "s", "wXeEeXs")
	m.WantRoute("w", "n", "wXeEeXn")
	m.WantRoute("n", "s", "nXs")
}

func TestAnOnlyRestrictionViaWaysHoldsToItsEnd(t *testing.T) {
	m := roadtest.Draw(t, dividedRoad, roadtest.OneWay("AB"), roadtest.Restrict("AB vE Bv ES", "restriction=only_right_turn"))
	m.WantRoute("a", "f", "aBvESEf")
	m.WantRoute("a", "N", "aBvESEvBN")
	m.WantRoute("N", "f", "NBvEf")
}

func TestAnOnlyRestrictionIntoAOneWayExitClosesTheApproach(t *testing.T) {
	m := roadtest.Draw(t, crossroads, roadtest.OneWay("EX"), roadtest.Restrict("WX X EX", "restriction=only_straight_on"))
	m.WantRoute("w", "n", "")
	m.WantRoute("n", "w", "nXw")
}

func TestNoUTurnOnAnUnsplitWayStillLetsCarsDriveOn(t *testing.T) {
	m := roadtest.Draw(t, crossroads, roadtest.Restrict("WE X WE", "restriction=no_u_turn"))
	m.WantRoute("w", "e", "wXe")
	if m.Map.Info().Restrictions != 1 {
		t.Errorf("the restriction is not obeyed: %+v", m.Map.Info())
	}
}

func TestARestrictionThatFitsNoRoadsIsCounted(t *testing.T) {
	m := roadtest.Draw(t, crossroads, roadtest.Way("XS", "highway=footway"),
		roadtest.Restrict("WX X XS", "restriction=only_right_turn"), roadtest.Restrict("WX E XN", "restriction=no_left_turn"))
	m.WantRoute("w", "n", "wXn")
	wantLeftOut(t, m.Map.Info(), "restrictions", "not for cars", 1)
	wantLeftOut(t, m.Map.Info(), "restrictions", "do not join", 1)
}
