package gateway

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/osmand"
)

func (s *Service) addPhones() {
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		handle(s, operation{
			id: "osmand-" + strings.ToLower(method), route: method + " /osmand", summary: "Take a fix as Traccar Client and OsmAnd send it",
			roles: events.SendFixes.Roles, tokenInQuery: true,
			adjust: func(op *huma.Operation) {
				for _, name := range []string{"id", "lat", "lon", "timestamp", "speed", "speed_unit", "bearing", "accuracy", "hdop"} {
					op.Parameters = append(op.Parameters, &huma.Param{Name: name, In: "query", Schema: &huma.Schema{Type: huma.TypeString}})
				}
			},
		}, s.takePhoneFix)
	}
}

// takePhoneFix answers 200 to all that is well formed, since a phone sends anything else again for ever.
func (s *Service) takePhoneFix(ctx context.Context, c events.Caller, in *uploaded) (*body[events.FixesTaken], error) {
	data, err := in.Upload.read(maxBody)
	if err != nil {
		return nil, err
	}
	r := in.Upload.request
	values := r.URL.Query()
	var fixes []events.Fix
	if isJSON(data) {
		fixes, err = osmand.FromJSON(data, values)
	} else {
		form, _ := url.ParseQuery(strings.TrimSpace(string(data))) // what is missing is named below
		maps.Copy(values, form)
		fixes, err = osmand.FromValues(values, r.UserAgent())
	}
	if err != nil {
		return nil, events.CodeMalformed.Errorf("%v", err)
	}
	taken, err := ask(ctx, s, events.SendFixes, c, events.Fixes{Fixes: fixes})
	return &body[events.FixesTaken]{taken}, err
}
