package web

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"path"
	"strings"
)

// workerFile is the service worker of the driver's page. It is served at workerRoute, from where its scope may be /driver.
const (
	workerFile  = "static/driver/worker.js"
	workerRoute = "/driver-worker.js"
)

// edition is what a phone stores of the driver's page: the digest of each file by its route, as a browser checks it.
type edition map[string]string

func (e edition) add(route string, data []byte) {
	digest := sha256.Sum256(data)
	e[route] = "sha256-" + base64.StdEncoding.EncodeToString(digest[:])
}

// driversRoute returns where the driver's page asks for a static file, or nothing if it never does. Its scripts
// lie under /driver, since a service worker serves the map's painter only if that lies in its scope.
func driversRoute(name string) string {
	switch {
	case strings.Contains(name, "dashboard"):
		return ""
	case pages[name] != "":
		return pages[name]
	case path.Ext(name) == ".js":
		return "/driver/" + name
	}
	return "/" + name
}

// worker returns the service worker's script. A phone stores each file with its headers, so the policy is part of the version.
func (e edition) worker(policy string) ([]byte, error) {
	source, err := static.ReadFile(workerFile)
	if err != nil {
		return nil, err
	}
	files, err := json.Marshal(e)
	if err != nil {
		return nil, err
	}
	version := sha256.Sum256(fmt.Appendf(nil, "%s %s %s", files, policy, source))
	return fmt.Appendf(nil, "const edition = {version: \"%x\", files: %s};\n%s", version[:12], files, source), nil
}
