// Package mapfile reads road maps, and prepares them for queries.
//
// It knows a map by its content, gzipped or not: OpenStreetMap as PBF or XML, the
// GraphML of OSMnx, a folder with nodes.csv and edges.csv, or a graph of the 9th
// DIMACS Challenge. [Open] gives a [Map], with an index for cars and one for
// people on foot; [Info] says what the file held, and what was left out.
package mapfile

import (
	"context"
	"fmt"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
)

// footLabelBytes bounds the labels of the foot index. Walks are few, and footways many.
const footLabelBytes = 64 << 20

// Options say how to read and prepare a map. The zero value suits most.
type Options struct {
	// CacheDir is where prepared maps are kept, to open faster the next time. Empty means nowhere.
	CacheDir string
	// LabelBytes bounds the memory for labels, as in roadindex.Options.
	LabelBytes int64
	// Columns names the columns of a CSV map that are not found by their usual names,
	// as in "id=Knoten,seconds=Fahrzeit".
	Columns string
	// Decimal is "point" or "comma", for a CSV map whose numbers leave that open.
	Decimal string
}

// Map is a map that is ready for queries. It is safe for concurrent use.
type Map struct {
	car  *roadindex.Index
	info Info
	foot func() (*roadindex.Index, error)
}

// Read returns the graph that cars drive, not prepared for queries.
func Read(path string, opts Options) (*roadindex.Graph, Info, error) {
	src, err := detect(path, opts)
	if err != nil {
		return nil, Info{}, err
	}
	return src.readCar()
}

// Open reads and prepares a map, or takes it from the cache. It leaves the car's
// labels to be filled. A cache that cannot be written is logged, and is no error.
func Open(path string, opts Options) (*Map, error) {
	src, err := detect(path, opts)
	if err != nil {
		return nil, err
	}
	c, err := newCache(src)
	if err != nil {
		return nil, err
	}
	car, info, err := c.index("car", opts.forCar(), src.readCar)
	if err != nil {
		return nil, err
	}
	return newMap(car, info, func() (*roadindex.Index, error) {
		foot, _, err := c.index("foot", opts.forFoot(), func() (*roadindex.Graph, Info, error) {
			if !src.isOSM() {
				g, err := walkBothWays(car.Graph())
				return g, Info{}, err
			}
			if !c.current() {
				return nil, Info{}, fmt.Errorf("%s has changed since it was opened, so its footways cannot be read; start again", path)
			}
			return src.readOSM(profile.Foot)
		})
		return foot, err
	}), nil
}

// FromGraph prepares a graph that came from no file. People walk each of its edges both ways.
func FromGraph(g *roadindex.Graph, opts Options) (*Map, error) {
	car, err := roadindex.Prepare(g, opts.forCar())
	if err != nil {
		return nil, err
	}
	return newMap(car, describe(g, formatGraph), func() (*roadindex.Index, error) {
		walked, err := walkBothWays(g)
		if err != nil {
			return nil, err
		}
		return roadindex.Prepare(walked, opts.forFoot())
	}), nil
}

func newMap(car *roadindex.Index, info Info, prepareFoot func() (*roadindex.Index, error)) *Map {
	return &Map{car: car, info: info, foot: sync.OnceValues(func() (*roadindex.Index, error) {
		foot, err := prepareFoot()
		if err != nil {
			return nil, err
		}
		return foot, foot.Weights().FillLabels(context.Background())
	})}
}

// Car returns the index for cars.
func (m *Map) Car() *roadindex.Index { return m.car }

// Foot returns the index for people on foot, which the first call builds. It has a
// graph of its own, so a place of the one index means nothing to the other. An
// OpenStreetMap file is read again for it, and must not have changed.
func (m *Map) Foot() (*roadindex.Index, error) { return m.foot() }

// Info describes the map as cars see it.
func (m *Map) Info() Info { return m.info }

func (o Options) forCar() roadindex.Options { return roadindex.Options{LabelBytes: o.LabelBytes} }

func (o Options) forFoot() roadindex.Options {
	if o.LabelBytes == 0 {
		return roadindex.Options{LabelBytes: footLabelBytes}
	}
	return roadindex.Options{LabelBytes: min(o.LabelBytes, footLabelBytes)}
}
