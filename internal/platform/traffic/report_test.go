package traffic

import (
	"strings"
	"testing"
)

func TestASpeedFileIsReadWithOrWithoutAHeader(t *testing.T) {
	for _, file := range []string{
		"1,2,30\n2,3,12.5\n",
		"1,2,30,0.5,jam\r\n2,3,12.5\r\n",
		"from_osm_id,to_osm_id,edge_speed_in_km_h\n1,2,30\n\n2,3,12.5",
		"Speed;From;To\n30;1;2\n12,5;2;3\n",
	} {
		edges, err := ReadSpeeds(strings.NewReader(file), "speeds.csv")
		if err != nil || len(edges) != 2 || edges[1].From != "2" || edges[1].To != "3" || *edges[1].KMH != 12.5 {
			t.Errorf("%q is read as %+v, %v", file, edges, err)
		}
	}
}

func TestABrokenRowOfASpeedFileIsNamed(t *testing.T) {
	for _, row := range []string{"2,3,-5", "2,3,fast", "2,3"} {
		_, err := ReadSpeeds(strings.NewReader("1,2,30\n"+row+"\n"), "speeds.csv")
		if err == nil || !strings.Contains(err.Error(), "speeds.csv") || !strings.Contains(err.Error(), " 2") {
			t.Errorf("%s: %v", row, err)
		}
	}
}
