package places

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// maxSkipped is how many of the skipped rows are listed.
const maxSkipped = 100_000

// File is what an upload held.
type File struct {
	Places      []*Place
	Skipped     []events.SkippedRow
	SkippedRows int
}

// importer collects the rows of a file.
type importer struct {
	File
	ctx   context.Context
	g     *roadindex.Graph
	on    []roadindex.Place
	rowOf map[string]int
}

// asParameters respells the table reader's advice, which speaks of the command line.
var asParameters = strings.NewReplacer("--columns:", "?columns:", "--columns looks", "?columns looks", "--columns ", "?columns=",
	"--decimal is", "?decimal is", "--decimal ", "?decimal=")

// Read reads a CSV or GeoJSON file, which it knows by its content. It returns the places that
// have a road on the graph for cars, and where on it each lies. A file with rows, of which
// none gives a place, is taken for a mistake.
func Read(ctx context.Context, g *roadindex.Graph, data []byte, opts table.Options) (*File, []roadindex.Place, error) {
	in := &importer{ctx: ctx, g: g, rowOf: map[string]int{}}
	err := opts.Validate()
	if err == nil {
		if isJSON(data) {
			err = in.readGeoJSON(data, opts)
		} else {
			err = in.readCSV(data, opts)
		}
	}
	switch {
	case ctx.Err() != nil:
		return nil, nil, events.Unavailable("the upload was broken off: %v", ctx.Err())
	case err != nil:
		return nil, nil, events.Invalid("%s", asParameters.Replace(err.Error()))
	case len(in.Places) == 0 && in.SkippedRows > 0:
		return nil, nil, events.Invalid("none of the %d rows gives a place; row %d: %s", in.SkippedRows, in.Skipped[0].Row, in.Skipped[0].Reason)
	}
	return new(in.File), in.on, nil
}

// withoutMark decodes text by its byte-order mark, if it has one.
func withoutMark(data []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), data) // what is cut short fails later
	return text
}

func isJSON(data []byte) bool {
	head := bytes.TrimSpace(withoutMark(data[:min(len(data), 4096)]))
	inList, isList := bytes.CutPrefix(head, []byte("["))
	return bytes.HasPrefix(head, []byte("{")) || isList && bytes.HasPrefix(bytes.TrimSpace(inList), []byte("{"))
}

// take adds the place of a row, or skips the row for its fault. Its error ends the reading.
func (in *importer) take(row int, p *Place, fault error) error {
	if row > Max {
		return fmt.Errorf("the file has more than %d rows, which is the most for a directory", Max)
	}
	if fault == nil {
		fault = in.admit(row, p)
	}
	if fault != nil {
		in.SkippedRows++
		if in.SkippedRows <= maxSkipped {
			in.Skipped = append(in.Skipped, events.SkippedRow{Row: row, Reason: fmt.Sprintf("%.300s", table.Cause(fault))})
		}
	}
	return in.ctx.Err()
}

func (in *importer) admit(row int, p *Place) error {
	if err := checkID(p.ID); err != nil {
		return err
	}
	if first, taken := in.rowOf[p.ID]; taken {
		return fmt.Errorf("the id %.80q is already that of row %d", p.ID, first)
	}
	on, err := p.Admit(in.g)
	if err == nil {
		in.Places, in.on, in.rowOf[p.ID] = append(in.Places, p), append(in.on, on), row
	}
	return err
}
