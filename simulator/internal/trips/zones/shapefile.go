package zones

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/hailway/hailway/internal/formats/table"
)

// shapeMagic starts a .shp file. The layouts here are those of the ESRI Shapefile
// Technical Description (1998) and of dBASE III.
const shapeMagic = "\x00\x00\x27\x0a"

var errCutOff = errors.New("is cut off or damaged; download it again")

// readOnlyShapefile reads the one shapefile in a folder or archive.
func readOnlyShapefile(folder fs.FS, name string, opts table.Options) (Set, error) {
	var found []string
	for _, pattern := range []string{"*.[sS][hH][pP]", "*/*.[sS][hH][pP]"} {
		matches, _ := fs.Glob(folder, pattern) // fails on bad patterns only
		for _, match := range matches {
			if !strings.HasPrefix(path.Base(match), "._") { // macOS's attribute files
				found = append(found, match)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	switch len(found) {
	case 0:
		return nil, fmt.Errorf("%s: holds no .shp file; give --zones a shapefile or a GeoJSON file", name)
	case 1:
		return readShapefile(folder, found[0], path.Join(name, found[0]), opts)
	}
	return nil, fmt.Errorf("%s: holds several shapefiles (%s); give --zones one of them, unpacked", name, strings.Join(found, ", "))
}

// readShapefile reads the file shp of a folder, with the .dbf and .prj beside it.
func readShapefile(folder fs.FS, shp, name string, opts table.Options) (Set, error) {
	beside := func(extension string) ([]byte, error) {
		stem := strings.TrimSuffix(shp, path.Ext(shp))
		if data, err := readFile(folder, stem+extension); !errors.Is(err, fs.ErrNotExist) {
			return data, err
		}
		return readFile(folder, stem+strings.ToUpper(extension))
	}
	shapes, err := readFile(folder, shp)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	attributes, err := beside(".dbf")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: the zones' ids are in a .dbf file of the same name, which is missing; keep the files together", name)
	} else if err != nil {
		return nil, fmt.Errorf("%s: its .dbf: %w", name, err)
	}
	prj, err := beside(".prj")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: its .prj: %w", name, err)
	}
	return parseShapefile(shapes, attributes, string(prj), name, opts)
}

func parseShapefile(shp, dbf []byte, prj, name string, opts table.Options) (Set, error) {
	toDegrees, err := parseProjection(prj)
	if err != nil {
		return nil, fmt.Errorf("%s: its .prj %w; %s", name, err, adviceToReproject)
	}
	shapes, err := parseShapes(shp)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	ids, err := parseIDs(dbf, name, opts)
	if err != nil {
		return nil, err
	}
	if len(ids) != len(shapes) {
		return nil, fmt.Errorf("%s: has %d shapes, but its .dbf has %d records; the files do not belong together", name, len(shapes), len(ids))
	}
	set := Set{}
	for i, rings := range shapes {
		if err := set.add(ids[i], project.Polygon(rings, toDegrees)); err != nil {
			if prj == "" {
				return nil, fmt.Errorf("%s: is not in degrees, and the .prj file that would name its projection is missing; keep the files together", name)
			}
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return set, nil
}

// parseShapes returns the rings of each record of a .shp file.
func parseShapes(shp []byte) ([][]orb.Ring, error) {
	const fileHeader, recordHeader, lengthAt = 100, 8, 24
	words := func(b []byte) int64 { return 2 * int64(binary.BigEndian.Uint32(b)) }
	if len(shp) < fileHeader || !bytes.HasPrefix(shp, []byte(shapeMagic)) {
		return nil, errCutOff
	}
	size := words(shp[lengthAt:])
	if size < fileHeader || size > int64(len(shp)) {
		return nil, errCutOff
	}
	var shapes [][]orb.Ring
	for rest := shp[fileHeader:size]; len(rest) > 0; {
		if len(rest) < recordHeader || words(rest[4:]) > int64(len(rest)-recordHeader) {
			return nil, errCutOff
		}
		end := recordHeader + words(rest[4:])
		rings, err := parseRings(rest[recordHeader:end])
		if err != nil {
			return nil, err
		}
		shapes, rest = append(shapes, rings), rest[end:]
	}
	return shapes, nil
}

func parseRings(record []byte) ([]orb.Ring, error) {
	const (
		null, polygon, polygonZ, polygonM = 0, 5, 15, 25
		countsAt, startsAt                = 36, 44
	)
	number := func(at int64) int64 { return int64(binary.LittleEndian.Uint32(record[at:])) }
	float := func(at int64) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(record[at:])) }
	if len(record) < 4 {
		return nil, errCutOff
	}
	switch kind := number(0); {
	case kind == null:
		return nil, nil
	case kind != polygon && kind != polygonZ && kind != polygonM:
		return nil, errors.New("holds points or lines, and zones must be polygons")
	case len(record) < startsAt:
		return nil, errCutOff
	}
	parts, points := number(countsAt), number(countsAt+4)
	pointsAt := startsAt + 4*parts
	if pointsAt+16*points > int64(len(record)) {
		return nil, errCutOff
	}
	rings := make([]orb.Ring, parts)
	for part := range parts {
		first, end := number(startsAt+4*part), points
		if part+1 < parts {
			end = number(startsAt + 4*(part+1))
		}
		if first > end || end > points {
			return nil, errCutOff
		}
		for i := first; i < end; i++ {
			rings[part] = append(rings[part], orb.Point{float(pointsAt + 16*i), float(pointsAt + 16*i + 8)})
		}
	}
	return rings, nil
}

// parseIDs returns the id in each record of a .dbf file; a deleted record has "".
func parseIDs(dbf []byte, name string, opts table.Options) ([]string, error) {
	const descriptor, nameBytes, widthAt, endOfFields = 32, 11, 16, '\r'
	damaged := fmt.Errorf("%s: its .dbf %w", name, errCutOff)
	if len(dbf) < descriptor {
		return nil, damaged
	}
	count := int64(binary.LittleEndian.Uint32(dbf[4:]))
	headerSize, recordSize := int64(binary.LittleEndian.Uint16(dbf[8:])), int64(binary.LittleEndian.Uint16(dbf[10:]))
	if headerSize < descriptor || headerSize+count*recordSize > int64(len(dbf)) {
		return nil, damaged
	}
	var names []string
	offsets := []int64{1} // after the mark of deletion
	for fields := dbf[descriptor:headerSize]; len(fields) >= descriptor && fields[0] != endOfFields; fields = fields[descriptor:] {
		field, _, _ := bytes.Cut(fields[:nameBytes], []byte{0})
		names = append(names, string(field))
		offsets = append(offsets, offsets[len(offsets)-1]+int64(fields[widthAt]))
	}
	if offsets[len(offsets)-1] > recordSize {
		return nil, damaged
	}
	header, err := table.NewHeader(name, names, []table.Field{idField}, opts)
	if err != nil {
		return nil, err
	}
	column := header.Column(idField.Name)
	ids := make([]string, count)
	for i := range count {
		if record := dbf[headerSize+i*recordSize:]; record[0] != '*' {
			ids[i] = strings.Trim(string(record[offsets[column]:offsets[column+1]]), " \x00")
		}
	}
	return ids, nil
}
