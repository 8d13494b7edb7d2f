package web

import (
	"net/http"
	"path"

	"github.com/hailway/hailway/clients/js"
)

// mountClient serves the JavaScript client's modules under /client/, and adds them to the edition of the driver's page.
func mountClient(mux *http.ServeMux, stored edition) error {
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
		stored.add("/client/"+module.Name(), data)
	}
	return nil
}
