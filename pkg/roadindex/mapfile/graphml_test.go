package mapfile_test

import (
	"strings"
	"testing"

	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

const smallGraphML = `<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="x"/><key id="d1" for="node" attr.name="y"/>
<key id="d2" for="edge" attr.name="length"/><key id="d3" for="edge" attr.name="maxspeed"/>
<key id="d4" for="edge" attr.name="highway"/><key id="d5" for="edge" attr.name="name"/>
<key id="d6" for="edge" attr.name="geometry"/><key id="d7" for="edge" attr.name="travel_time"/>
<graph edgedefault="directed">
<node id="1"><data key="d0">10</data><data key="d1">45</data></node>
<node id="2"><data key="d0">10.001</data><data key="d1">45</data></node>
<edge source="1" target="2" id="0"><data key="d2">100</data><data key="d3">['40', '50']</data>
  <data key="d5">["St Mary's Road", 'High Street']</data><data key="d6">LINESTRING (10 45, 10.0005 45.0002, 10.001 45)</data></edge>
<edge source="1" target="2" id="1"><data key="d2">500</data><data key="d4">['primary', 'motorway']</data></edge>
<edge source="2" target="3" id="0"><data key="d2">100</data><data key="d7">4.5</data></edge>
<node id="3"><data key="d0">10.002</data><data key="d1">45</data></node>
</graph></graphml>`

func TestGraphMLKeepsEdgesAsOSMnxWroteThem(t *testing.T) {
	m := open(t, write(t, "town", gzipped(smallGraphML)), mapfile.Options{})
	wantSize(t, m.Info(), "graphml", 3, 3)
	wantMillis(t, m.Car(), "1", "2", 10_000)
	wantMillis(t, m.Car(), "2", "3", 4500)
	if g := m.Car().Graph(); g.Name(0) != "St Mary's Road" || len(g.Shape(0)) != 3 || !g.Stoppable(0) || g.Stoppable(1) {
		t.Errorf("edge 0 is %q along %v; stoppable: %v and %v", g.Name(0), g.Shape(0), g.Stoppable(0), g.Stoppable(1))
	}
}

func TestUndirectedGraphMLIsDrivenBothWays(t *testing.T) {
	m := open(t, write(t, "town", strings.Replace(smallGraphML, `"directed"`, `"undirected"`, 1)), mapfile.Options{})
	wantMillis(t, m.Car(), "3", "1", 14_500)
}

func TestABrokenGraphMLRowIsNamed(t *testing.T) {
	for _, c := range [...]struct{ good, bad, want string }{
		{`target="3"`, `target="4"`, `row 13: the edge names "4"`},
		{">10.001<", ">east<", `row 9: node "2" needs a number`},
		{">10.001<", ">583000<", "not projected"},
		{">500<", ">-1<", `row 12: length is "-1"`},
		{"LINESTRING (10 45,", "LINESTRING (10,", "row 10: the geometry"},
		{"</graph></graphml>", "", "cut off"},
	} {
		wantRefused(t, write(t, "town.graphml", strings.Replace(smallGraphML, c.good, c.bad, 1)), "town.graphml, row", c.want)
	}
}
