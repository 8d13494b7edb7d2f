package gateway

import (
	"context"
	"encoding/csv"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/hailway/hailway/internal/platform/backup"
	"github.com/hailway/hailway/pkg/events"
)

const exportPage = 1000

func (s *Service) addExports() {
	handle(s, operation{
		id: "export-rides", route: "GET /v1/rides.csv", summary: "The caller's rides, for a spreadsheet",
		roles: events.ListRides.Roles, adjust: answers("text/csv", textFile),
	}, s.exportRides)
	handle(s, operation{
		id: "backup", route: "GET /v1/backup", summary: "All that is stored but the signing key, for hailway restore",
		adjust: answers("application/gzip", &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}),
	}, func(context.Context, events.Caller, *struct{}) (*huma.StreamResponse, error) {
		return s.download("application/gzip", "hailway.backup", func(ctx context.Context, w io.Writer) error {
			return backup.WriteLogs(ctx, w, s.config.Conn)
		}), nil
	})
}

// download returns the answer that is a file. If that cannot be finished the connection is cut,
// so that nobody takes a part for the whole.
func (s *Service) download(mediaType, name string, write func(context.Context, io.Writer) error) *huma.StreamResponse {
	return &huma.StreamResponse{Body: func(hc huma.Context) {
		_, w := humago.Unwrap(hc)
		w.Header().Set("Content-Type", mediaType)
		w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
		_ = http.NewResponseController(w).SetReadDeadline(time.Time{})
		if err := write(hc.Context(), patientWriter{w}); err != nil {
			s.config.Logger.WarnContext(hc.Context(), "a download broke off", "file", name, "error", err)
			panic(http.ErrAbortHandler)
		}
	}}
}

// patientWriter gives a client its time for each write, however many there are.
type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) Write(data []byte) (int, error) {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(writeTimeout))
	return w.ResponseWriter.Write(data)
}

func (s *Service) exportRides(ctx context.Context, c events.Caller, in *events.RideQuery) (*huma.StreamResponse, error) {
	q := *in
	q.Limit = exportPage
	list, err := ask(ctx, s, events.ListRides, c, q)
	if err != nil {
		return nil, err
	}
	return s.download("text/csv; charset=utf-8", "rides.csv", func(ctx context.Context, w io.Writer) error {
		if _, err := w.Write(byteOrderMark); err != nil { // by which spreadsheets know UTF-8
			return err
		}
		out := csv.NewWriter(w)
		out.UseCRLF = true
		_ = out.Write(rideColumns) // Error has it
		for {
			for i := range list.Rides {
				_ = out.Write(rideCells(&list.Rides[i]))
			}
			out.Flush()
			if out.Error() != nil || list.Next == "" {
				return out.Error()
			}
			q.Cursor = list.Next
			if list, err = ask(ctx, s, events.ListRides, c, q); err != nil {
				return err
			}
		}
	}), nil
}

var rideColumns = []string{
	"id", "state", "rider", "vehicle", "seats", "shared", "tags", "requested_at", "pickup_at", "picked_up_at", "ended_at",
	"direct_seconds", "pickup_lon", "pickup_lat", "dropoff_lon", "dropoff_lat", "late", "reason",
}

func rideCells(r *events.Ride) []string {
	number := func(x *float64) string { return strconv.FormatFloat(*x, 'f', -1, 64) }
	instant := func(t time.Time) string {
		if t.IsZero() {
			return ""
		}
		return t.UTC().Format(time.RFC3339)
	}
	return []string{
		r.ID, string(r.State), escapeFormula(r.Rider), escapeFormula(r.Vehicle), strconv.Itoa(r.Seats), strconv.FormatBool(r.Shared), escapeFormula(strings.Join(r.Tags, " ")),
		instant(r.RequestedAt), instant(r.PickupAt), instant(r.PickedUpAt), instant(r.EndedAt), number(&r.DirectSeconds),
		number(r.Pickup.Lon), number(r.Pickup.Lat), number(r.Dropoff.Lon), number(r.Dropoff.Lat), strconv.FormatBool(r.Late), escapeFormula(r.Reason),
	}
}

// escapeFormula keeps a spreadsheet from taking users' text for a formula: at its start, or
// after what some take for the end of a cell.
func escapeFormula(text string) string {
	var safe strings.Builder
	atStart := true
	for _, r := range text {
		if atStart && strings.ContainsRune("=+-@＝＋－＠", r) {
			safe.WriteByte('\'')
		}
		atStart = strings.ContainsRune(";\t\r\n", r) || atStart && (r == ' ' || r == '"')
		safe.WriteRune(r)
	}
	return safe.String()
}
