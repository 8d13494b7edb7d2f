package telemetry

import (
	"encoding/json"
	"net/http"

	"github.com/hailway/hailway/pkg/events"
)

// Monitor returns what a process shows on a port that is not public, and so to anyone who reaches
// it: /metrics, /healthz, and a /readyz that speaks of this process alone. o must not be nil.
func (o *Observer) Monitor() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /metrics", o.ServeMetrics)
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { answerProbe(w, nil) })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) { answerProbe(w, o.Ready(r.Context())) })
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		writeProblem(w, events.CodeNotFound, "this port has only GET /metrics, /healthz and /readyz; the API is on a gateway")
	})
	return mux
}

func answerProbe(w http.ResponseWriter, err error) {
	if err != nil {
		writeProblem(w, events.CodeUnavailable, err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]string{"status": "ok"}) // the client has gone
}

func writeProblem(w http.ResponseWriter, code events.Code, detail string) {
	status := code.Status()
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]any{"type": "about:blank", "title": http.StatusText(status), "status": status, "detail": detail, "code": code})
}
