package main

import (
	"errors"
	"log/slog"
	"math"
	"strings"
	"time"
	_ "time/tzdata" // the image, and many a Windows machine, has no zones of its own

	"github.com/hailway/hailway/pkg/roadindex"
)

// maxSunHours is how far a zone's standard time may be from the sun's before it is taken for a
// mistake. Western China, at three hours, is the farthest that any place is.
const maxSunHours = 3.1

// zoneFlag is the value of --timezone. Its Location is nil unless the flag is given.
type zoneFlag struct{ *time.Location }

func (z *zoneFlag) Set(name string) error {
	if strings.EqualFold(name, "UTC") {
		name = "UTC"
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" {
		return errors.New("it must be the IANA name of a time zone, such as America/New_York, Asia/Kolkata or UTC")
	}
	z.Location = zone
	return nil
}

func (z *zoneFlag) String() string {
	if z.Location == nil {
		return ""
	}
	return z.Location.String()
}

func (*zoneFlag) Type() string { return "name" }

// warnOfFarZone warns if the machine's zone is unlikely to be that of a map.
func warnOfFarZone(zone *time.Location, g *roadindex.Graph, now time.Time, logger *slog.Logger) {
	lon := g.JunctionPoint(0).Lon // the middle of the bounds is no guide to a map across the 180th meridian
	if hours := hoursFromSun(zone, lon, now.Year()); hours > maxSunHours {
		logger.Warn("this machine's time zone is far from the map's longitude, so local hours and days will be wrong; pass --timezone",
			"zone", now.In(zone).Format("MST -07:00"), "longitude", math.Round(lon), "hours_off", math.Round(hours))
	}
}

// hoursFromSun returns how far a zone's standard time is from the sun's at a longitude.
func hoursFromSun(zone *time.Location, lon float64, year int) float64 {
	_, january := time.Date(year, time.January, 1, 0, 0, 0, 0, zone).Zone()
	_, july := time.Date(year, time.July, 1, 0, 0, 0, 0, zone).Zone()
	return math.Abs(math.Remainder(float64(min(january, july))/3600-lon/15, 24))
}
