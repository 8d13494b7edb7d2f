package osrm_test

import (
	"os"
	"os/exec"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestARealClientOfOSRMFindsItsWayThroughMonaco(t *testing.T) {
	node, modules := testenv.Program(t, "node"), testenv.NodeModules(t, "osrm-rest-client", "osrm-text-instructions")
	monaco, err := mapfile.Open(testenv.Shared(t, "data/maps/monaco.osm.pbf"), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := st.Start(t, st.Options{Map: monaco, OpenOSRM: true})
	client := exec.CommandContext(t.Context(), node, "testdata/client.cjs", s.URL)
	client.Env = append(os.Environ(), "NODE_PATH="+modules)
	output, err := client.CombinedOutput()
	t.Logf("%s", output)
	if err != nil {
		t.Error(err)
	}
}
