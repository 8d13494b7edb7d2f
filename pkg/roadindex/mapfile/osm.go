package mapfile

import (
	"cmp"
	"io"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/osmfile"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/osmgraph"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
)

func (s *source) isOSM() bool { return s.format == formatPBF || s.format == formatXML }

func (s *source) readOSM(p profile.Profile) (*roadindex.Graph, Info, error) {
	scan := osmfile.ScanXML
	if s.format == formatPBF {
		scan = osmfile.ScanPBF
	}
	g, report, err := osmgraph.Build(osmgraph.File{
		Quick: s.format == formatPBF,
		Scan: func(v osmfile.Visitor) error {
			return readFile(s.files[0], func(r io.Reader) error { return scan(r, v) })
		},
	}, p)
	if err != nil {
		return nil, Info{}, s.fault(err)
	}
	info := describe(g, s.format)
	info.Restrictions = report.Restrictions
	for omission, count := range report.LeftOut {
		info.LeftOut = append(info.LeftOut, LeftOut{What: omission.What, Reason: omission.Reason, Count: count})
	}
	slices.SortFunc(info.LeftOut, func(a, b LeftOut) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.What, b.What), cmp.Compare(a.Reason, b.Reason))
	})
	return g, info, nil
}
