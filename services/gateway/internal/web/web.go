// Package web holds the dispatcher's dashboard and the driver's page: plain ES modules, typed
// by JSDoc, that are embedded as they are and use only the public API.
package web

import (
	"cmp"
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
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; worker-src 'self'; manifest-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types painter driver-worker; img-src 'self'"

// mediaTypes does not depend on the system's table, which may call a module text/plain.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8",
	".css": "text/css; charset=utf-8", ".svg": "image/svg+xml",
	".png": "image/png", ".webmanifest": "application/manifest+json",
}

var pages = map[string]string{"static/dashboard.html": "/{$}", "static/driver.html": "/driver"}

// Mount adds the pages and their files to a router. tiles is the URL of the operator's tiles, if any.
func Mount(mux *http.ServeMux, tiles string) error {
	origin, err := TileOrigin(tiles)
	if err != nil {
		return err
	}
	rules := strings.TrimSpace(policy + " " + origin)
	serve := func(route string, file *File) {
		mux.HandleFunc("GET "+route, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", rules)
			w.Header().Set("Referrer-Policy", "strict-origin")
			file.ServeHTTP(w, r)
		})
	}
	stored := edition{}
	if err := mountClient(mux, stored); err != nil {
		return err
	}
	if err := mountStatic(serve, stored); err != nil {
		return err
	}
	worker, err := stored.worker(rules)
	if err != nil {
		return err
	}
	serve(workerRoute, NewFile(mediaTypes[".js"], worker))
	return nil
}

// mountStatic serves the pages' own files, and adds those of the driver's page to its edition.
func mountStatic(serve func(route string, file *File), stored edition) error {
	return fs.WalkDir(static, "static", func(name string, entry fs.DirEntry, err error) error {
		mediaType := mediaTypes[path.Ext(name)]
		if err != nil || entry.IsDir() || mediaType == "" || name == workerFile {
			return err
		}
		data, err := static.ReadFile(name)
		route, file := cmp.Or(pages[name], "/"+name), NewFile(mediaType, data)
		serve(route, file)
		if forDriver := driversRoute(name); forDriver != "" {
			stored.add(forDriver, data)
			if forDriver != route {
				serve(forDriver, file)
			}
		}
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
