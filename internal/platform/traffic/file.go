package traffic

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/hailway/hailway/internal/formats/unzip"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// LoadBaseline reads a file of usual times: OSRM's speed CSV or a JSON report, gzipped or not. It
// also returns how many of its rows name no road of the map, which must not be all.
func LoadBaseline(g *roadindex.Graph, path string) (report *roadindex.Report, unknown int, err error) {
	file, err := unzip.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	src := bufio.NewReader(file)
	var content events.TrafficReport
	if start, _ := src.Peek(64); bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) { // a short file has less
		if err := json.NewDecoder(src).Decode(&content); err != nil {
			return nil, 0, fmt.Errorf("%s: %w", path, err)
		}
	} else if content.Edges, err = ReadSpeeds(src, path); err != nil {
		return nil, 0, err
	}
	report, unknown, err = compile(g, content.Edges)
	switch {
	case report == nil:
		return nil, 0, fmt.Errorf("%s: %w", path, err)
	case unknown == len(content.Edges):
		return nil, 0, fmt.Errorf("%s: none of its %d rows names a road of this map", path, unknown)
	}
	report.Baseline = true
	return report, unknown, nil
}
