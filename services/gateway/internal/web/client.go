package web

import (
	"net/http"
	"path"

	"github.com/hailway/hailway/clients/js"
)

// mountClient serves the JavaScript client's modules under /client/.
func mountClient(mux *http.ServeMux) error {
	modules, err := js.Source.ReadDir("src")
	if err != nil {
		return err
	}
	for _, module := range modules {
		data, err := js.Source.ReadFile(path.Join("src", module.Name()))
		if err != nil {
			return err
		}
		mux.Handle("GET /client/"+module.Name(), NewFile(mediaTypes[".js"], data))
	}
	return nil
}
