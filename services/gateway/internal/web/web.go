// Package web holds the dispatcher's dashboard and the driver's page: plain ES modules, typed
// by JSDoc, that are embedded as they are and use only the public API.
package web

import (
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"strings"
)

//go:embed static
var static embed.FS

// policy allows no inline code or style, no HTML made from strings, and no other host but that of the tiles.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; worker-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types painter; img-src 'self'"

// mediaTypes does not depend on the system's table, which may call a module text/plain.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8",
	".css": "text/css; charset=utf-8", ".svg": "image/svg+xml",
}

var pages = map[string]string{"static/dashboard.html": "/{$}", "static/driver.html": "/driver"}

// Mount adds the pages and their files to a router. tiles is the URL of the operator's tiles, if any.
func Mount(mux *http.ServeMux, tiles string) error {
	origin, err := TileOrigin(tiles)
	if err != nil {
		return err
	}
	if err := mountClient(mux); err != nil {
		return err
	}
	return fs.WalkDir(static, "static", func(name string, entry fs.DirEntry, err error) error {
		mediaType := mediaTypes[path.Ext(name)]
		if err != nil || entry.IsDir() || mediaType == "" {
			return err
		}
		data, err := static.ReadFile(name)
		route, file := "/"+name, NewFile(mediaType, data)
		if page, ok := pages[name]; ok {
			route = page
		}
		mux.HandleFunc("GET "+route, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", strings.TrimSpace(policy+" "+origin))
			w.Header().Set("Referrer-Policy", "strict-origin")
			file.ServeHTTP(w, r)
		})
		return err
	})
}

// TileOrigin returns the scheme and the host of a URL of tiles, or nothing if it is empty.
func TileOrigin(tiles string) (string, error) {
	if tiles == "" {
		return "", nil
	}
	u, err := url.Parse(tiles)
	usable := err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != "" && u.User == nil && !strings.ContainsAny(u.Host, ";,'*{")
	for _, part := range []string{"{z}", "{x}", "{y}"} {
		usable = usable && strings.Contains(tiles, part)
	}
	if !usable {
		return "", fmt.Errorf("the URL of the tiles is %q, and must be like https://tiles.example.org/{z}/{x}/{y}.png", tiles)
	}
	return u.Scheme + "://" + u.Host, nil
}
