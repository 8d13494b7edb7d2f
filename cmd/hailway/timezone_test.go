package main

import (
	"testing"
)

func TestOnlyAZoneFarFromTheMapIsTakenForAMistake(t *testing.T) {
	for _, c := range []struct {
		zone string
		lon  float64
		far  bool
	}{
		{"UTC", -74, true},
		{"UTC", 77, true},
		{"America/Los_Angeles", 151, true},
		{"America/New_York", -74, false},
		{"Europe/Madrid", -8.7, false},
		{"Asia/Shanghai", 76, false},
		{"Pacific/Kiritimati", -157, false},
	} {
		var zone zoneFlag
		if err := zone.Set(c.zone); err != nil {
			t.Fatal(err)
		}
		if hours := hoursFromSun(zone.Location, c.lon, 2030); hours > maxSunHours != c.far {
			t.Errorf("%s is %.1f hours from longitude %v", c.zone, hours, c.lon)
		}
	}
}

func TestAnUnknownZoneIsRefused(t *testing.T) {
	for _, name := range []string{"", "New York", "+05:30", "../etc/passwd"} {
		if err := new(zoneFlag).Set(name); err == nil {
			t.Errorf("%q is taken", name)
		}
	}
}
