package main

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/hailway/hailway/pkg/events"
)

// regionsFlag is where the gateway of each region is, as NAME=URL,NAME=URL.
type regionsFlag map[events.Region]*url.URL

func (f *regionsFlag) Set(text string) error {
	if *f == nil {
		*f = regionsFlag{}
	}
	for entry := range strings.SplitSeq(text, ",") {
		name, address, _ := strings.Cut(strings.TrimSpace(entry), "=")
		u, err := url.Parse(address)
		if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || u.RawQuery != "" {
			return fmt.Errorf("%q must be like boston=http://boston-gateway:8080", entry)
		}
		if err := events.CheckID("the region", name); err != nil {
			return err
		}
		if (*f)[events.Region(name)] != nil {
			return fmt.Errorf("region %s is there twice", name)
		}
		(*f)[events.Region(name)] = u
	}
	return nil
}

func (*regionsFlag) String() string { return "" }
func (*regionsFlag) Type() string   { return "name=url,..." }
