// Package js holds the JavaScript client, so that the server can serve the very files that npm packs.
package js

import "embed"

// Source has the client's ES modules, in the folder src.
//
//go:embed src/*.js
var Source embed.FS
