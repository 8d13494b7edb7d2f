// Package httpd is what stands between the gateway and an open network: time-outs, TLS, and the
// origins whose pages may call it.
package httpd

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/rs/cors"
)

// How long a client may take. Event streams and downloads set a time for each write instead of answerTimeout.
const (
	headerTimeout = 10 * time.Second // and for the TLS handshake
	bodyTimeout   = 2 * time.Minute
	answerTimeout = 7 * time.Minute // from the header on, so with the upload and the indexing of a large directory
	idleTimeout   = 2 * time.Minute
)

// NewServer returns a server that hangs up on clients who hold a connection and do not use it.
func NewServer(handler http.Handler, logger *slog.Logger) *http.Server {
	return &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(logger.Handler(), slog.LevelWarn), MaxHeaderBytes: 256 << 10,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: bodyTimeout, WriteTimeout: answerTimeout, IdleTimeout: idleTimeout,
	}
}

// anyOrigin, in a list of origins, allows all.
const anyOrigin = "*"

// CheckOrigin returns an error unless an origin is "*", or is written as browsers send it.
func CheckOrigin(origin string) error {
	u, err := url.Parse(origin)
	if origin == anyOrigin || err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != "" &&
		origin == u.Scheme+"://"+u.Host && !strings.Contains(origin, "*") {
		return nil
	}
	return fmt.Errorf("%q is not an origin, like https://app.example.org with no path, or %s for any", origin, anyOrigin)
}

// AllowOrigins lets the pages of some other origins call a handler, by CORS.
func AllowOrigins(origins []string, handler http.Handler) http.Handler {
	if len(origins) == 0 {
		return handler
	}
	return cors.New(cors.Options{
		AllowedOrigins: origins, AllowedHeaders: []string{"*"}, MaxAge: int((2 * time.Hour).Seconds()),
		AllowedMethods: []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete},
		ExposedHeaders: []string{"Location", "Retry-After", "Content-Disposition", "ETag", "WWW-Authenticate"},
	}).Handler(handler)
}
