package mapfile_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// untidyOSM is out of order, repeats a node, names one that is missing, and holds an edit.
const untidyOSM = `<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
<way id="1" timestamp="yesterday"><nd ref="9000000001"/><nd ref="-2"/><nd ref="-2"/><nd ref="404"/><nd ref="3"/><nd ref="4"/>
  <tag k="highway" v="residential"/><tag k="name" v="Straße"/></way>
<way id="2" action="delete"><nd ref="-2"/><nd ref="3"/><tag k="highway" v="residential"/></way>
<node id="4" lon="10.003" lat="45"/>
<node id="3" lon="10.002" lat="45"/>
<node id="3" lon="10.002" lat="45"/>
<node id="404"/>
<node id="-2" lon="10.001" lat="45"/>
<node id="9000000001" lon="10" lat="45"/>
</osm>`

func TestUntidyOSMIsReadInAnyEncoding(t *testing.T) {
	latin, _ := charmap.ISO8859_1.NewEncoder().String(strings.Replace(untidyOSM, "UTF-8", "ISO-8859-1", 1))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.Replace(untidyOSM, "UTF-8", "UTF-16", 1))
	for _, content := range []string{untidyOSM, gzipped(untidyOSM), "\uFEFF" + untidyOSM, latin, wide} {
		m := open(t, write(t, "town", content), mapfile.Options{})
		wantSize(t, m.Info(), "osm-xml", 4, 4)
		wantLeftOut(t, m.Info(), "ways", "nodes that the file lacks", 1)
		wantMillis(t, m.Car(), "9000000001", "-2", 11_322)
		wantMillis(t, m.Car(), "-2", "3", roadindex.Unreachable)
		if name := m.Car().Graph().Name(0); name != "Straße" {
			t.Errorf("the street is %q", name)
		}
	}
}

func TestUnusableOSMIsExplained(t *testing.T) {
	for content, want := range map[string]string{
		strings.Replace(untidyOSM, "10.003", "10,003", 1):              `row 6: node 4 has "10,003"`,
		strings.Replace(untidyOSM, "</way>", "</node>", 1):             "row 4: the XML is broken",
		strings.ReplaceAll(untidyOSM, "<node", "<point"):               "together with their nodes",
		strings.ReplaceAll(untidyOSM, "residential", "path"):           "no roads for cars",
		"<osm><remark> runtime error: Query timed out </remark></osm>": "export it again",
	} {
		wantRefused(t, write(t, "town.osm", content), "town.osm", want)
	}
}

// message encodes fields, given as number and value. An int is a varint, and a list of them is packed.
func message(fields ...any) (m []byte) {
	for i := 0; i < len(fields); i += 2 {
		var payload []byte
		number := protowire.Number(fields[i].(int))
		switch value := fields[i+1].(type) {
		case int:
			m = protowire.AppendVarint(protowire.AppendTag(m, number, protowire.VarintType), uint64(value))
			continue
		case []int:
			for _, x := range value {
				payload = protowire.AppendVarint(payload, uint64(x))
			}
		case string:
			payload = []byte(value)
		case []byte:
			payload = value
		}
		m = protowire.AppendBytes(protowire.AppendTag(m, number, protowire.BytesType), payload)
	}
	return m
}

// pbf returns a file with a header and the given blobs of data.
func pbf(blobs ...[]byte) string {
	var file []byte
	kind := "OSMHeader"
	for _, blob := range append([][]byte{message(1, message(4, "OsmSchema-V0.6"))}, blobs...) {
		header := message(1, kind, 3, len(blob))
		file = append(append(binary.BigEndian.AppendUint32(file, uint32(len(header))), header...), blob...)
		kind = "OSMData"
	}
	return string(file)
}

func zlibBlob(block []byte, claimedSize int) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(block) // a buffer takes all
	w.Close()
	return message(2, claimedSize, 3, packed.Bytes())
}

// smallBlock has a restriction and a way, and only then their nodes: 1 and 2 dense, and 3, a signal, plain.
// They lie 0.001 degrees apart, in units of 1,000 nanodegrees from 10,45. Signed numbers are doubled.
var smallBlock = message(
	1, message(1, "", 1, "highway", 1, "residential", 1, "traffic_signals", 1, "type", 1, "restriction", 1, "no_u_turn", 1, "from", 1, "via", 1, "to"),
	2, message(4, message(1, 1, 2, []int{4, 5}, 3, []int{5, 6}, 8, []int{7, 8, 9}, 9, []int{2, 4, 3}, 10, []int{1, 0, 1})),
	2, message(3, message(1, 1, 2, []int{1}, 3, []int{2}, 8, []int{2, 4, 1})),
	2, message(2, message(1, []int{2, 2}, 8, []int{0, 0}, 9, []int{0, 4000})),
	2, message(1, message(1, 6, 2, []int{1}, 3, []int{3}, 8, 0, 9, 2000)),
	17, 1000, 19, 45_000_000_000, 20, 10_000_000_000)

func TestPBFIsReadInAllItsForms(t *testing.T) {
	raw := pbf(message(1, smallBlock))
	for _, content := range []string{raw, gzipped(raw), pbf(zlibBlob(smallBlock, len(smallBlock)))} {
		m := open(t, write(t, "town", content), mapfile.Options{})
		wantSize(t, m.Info(), "osm-pbf", 3, 4)
		wantMillis(t, m.Car(), "1", "2", 11_322+4000+11_322)
		if info := m.Info(); info.Restrictions != 1 || info.Extent != (mapfile.Extent{West: 10, South: 45, East: 10.002, North: 45}) {
			t.Errorf("the map is %+v", info)
		}
	}
}

func TestDamagedPBFIsRefused(t *testing.T) {
	flipped := zlibBlob(smallBlock, len(smallBlock))
	flipped[len(flipped)-1]++
	for want, blobs := range map[string][][]byte{
		"damaged": {
			flipped,
			zlibBlob(smallBlock, len(smallBlock)-1),
			message(1, message(2, message(3, message(1, 1, 2, []int{7}, 3, []int{7})))),                                  // strings that are not there
			message(1, append(message(2, message(2, message(1, []int{2, 2}, 8, []int{0}, 9, []int{0}))), smallBlock...)), // a node without a position
		},
		"not packed with zlib": {message(2, 10, 7, "zstd")},
	} {
		for _, blob := range blobs {
			wantRefused(t, write(t, "town.pbf", pbf(blob)), "town.pbf: block at byte", want)
		}
	}
}
