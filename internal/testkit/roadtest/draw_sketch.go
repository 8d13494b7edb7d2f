package roadtest

import (
	"encoding/xml"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex"
)

// usualStreet is driven at four fifths of its limit, which is 10 m/s.
var usualStreet = parseTags([]string{"highway=residential", "maxspeed=45"})

// sketch is a picture on its way to becoming OSM XML.
type sketch struct {
	tb      testing.TB
	meters  float64
	cells   map[cell]rune
	letters map[rune]cell

	nodeTags  map[rune]osm.Tags
	ways      osm.Ways
	paved     map[[2]rune]bool // pairs of neighbours that some way joins
	relations osm.Relations
}

type cell struct{ column, row int }

// stroke is a direction in which a line can run, and the character that draws it.
type stroke struct {
	step cell
	ink  rune
}

// The first half runs against the second.
var strokes = [...]stroke{
	{cell{1, 0}, '-'}, {cell{0, 1}, '|'}, {cell{1, 1}, '\\'}, {cell{-1, 1}, '/'},
	{cell{-1, 0}, '-'}, {cell{0, -1}, '|'}, {cell{-1, -1}, '\\'}, {cell{1, -1}, '/'},
}

func newSketch(tb testing.TB, picture string) *sketch {
	tb.Helper()
	s := &sketch{
		tb: tb, meters: 10, cells: map[cell]rune{}, letters: map[rune]cell{},
		nodeTags: map[rune]osm.Tags{}, paved: map[[2]rune]bool{},
	}
	for row, line := range strings.Split(picture, "\n") {
		for column, r := range []rune(strings.TrimLeft(line, "\t")) {
			s.cells[cell{column, row}] = r
			if _, twice := s.letters[r]; twice {
				tb.Fatalf("the drawing has %c twice", r)
			}
			if isLetter(r) {
				s.letters[r] = cell{column, row}
			}
		}
	}
	return s
}

func isLetter(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func (s *sketch) points() map[rune]roadindex.Point {
	points := map[rune]roadindex.Point{}
	for letter, at := range s.letters {
		points[letter] = At(float64(at.column)*s.meters, -float64(at.row)*s.meters)
	}
	return points
}

// line returns a letter and all those that follow it on a straight line. Letters
// side by side are joined only within a line: "-pc-" is a road, and "pc" is not.
func (s *sketch) line(from rune, along stroke) []rune {
	next := func(at cell, steps int) cell {
		return cell{at.column + steps*along.step.column, at.row + steps*along.step.row}
	}
	inked := func(at cell) bool {
		return s.cells[at] == along.ink || s.cells[at] == '+' && along.step.column*along.step.row == 0
	}
	at := s.letters[from]
	behind := next(at, -1)
	for isLetter(s.cells[behind]) {
		behind = next(behind, -1)
	}
	letters, drawn := []rune{from}, inked(behind)
	for at = next(at, 1); inked(at) || isLetter(s.cells[at]); at = next(at, 1) {
		if inked(at) {
			drawn = true
		} else {
			letters = append(letters, s.cells[at])
		}
	}
	if !drawn {
		return letters[:1]
	}
	return letters
}

// way returns the way along a path, which it adds if there is none yet.
func (s *sketch) way(path string) *osm.Way {
	s.tb.Helper()
	named := []rune(path)
	letters := named[:1:1]
	for i, to := range named[1:] {
		before := len(letters)
		for _, along := range strokes {
			line := s.line(named[i], along)
			if end := slices.Index(line, to); end > 0 {
				letters = append(letters, line[1:end+1]...)
			}
		}
		if len(letters) == before {
			s.tb.Fatalf("%s: no straight line joins %c and %c", path, named[i], to)
		}
	}
	nodes := wayNodes(letters)
	reversed := slices.Clone(nodes)
	slices.Reverse(reversed)
	for _, w := range s.ways {
		if slices.Equal(w.Nodes, nodes) || slices.Equal(w.Nodes, reversed) {
			return w
		}
	}
	return s.pave(letters)
}

func (s *sketch) pave(letters []rune) *osm.Way {
	s.tb.Helper()
	for i, to := range letters[1:] {
		if s.paved[[2]rune{letters[i], to}] {
			s.tb.Fatalf("two ways join %c and %c; give each option the same path", letters[i], to)
		}
		s.paved[[2]rune{letters[i], to}], s.paved[[2]rune{to, letters[i]}] = true, true
	}
	w := &osm.Way{ID: osm.WayID(len(s.ways) + 1), Visible: true, Nodes: wayNodes(letters)}
	s.ways = append(s.ways, w)
	return w
}

func wayNodes(letters []rune) (nodes osm.WayNodes) {
	for _, letter := range letters {
		nodes = append(nodes, osm.WayNode{ID: osm.NodeID(letter)})
	}
	return nodes
}

// paveTheRest makes ways of the lines that no option has named.
func (s *sketch) paveTheRest() {
	for _, letter := range slices.Sorted(maps.Keys(s.letters)) {
		for i, along := range strokes[:len(strokes)/2] {
			if len(s.line(letter, strokes[i+len(strokes)/2])) > 1 {
				continue // the line begins further back
			}
			line, start := s.line(letter, along), 0
			for end := 1; end < len(line); end++ {
				if s.paved[[2]rune{line[end-1], line[end]}] {
					start = end
				} else if end+1 == len(line) || unicode.IsUpper(line[end]) || s.paved[[2]rune{line[end], line[end+1]}] {
					s.pave(line[start : end+1])
					start = end
				}
			}
		}
	}
}

func (s *sketch) xml() []byte {
	s.tb.Helper()
	s.paveTheRest()
	file := osm.OSM{Version: "0.6", Ways: s.ways, Relations: s.relations}
	points := s.points()
	for _, letter := range slices.Sorted(maps.Keys(points)) {
		p := points[letter]
		file.Nodes = append(file.Nodes, &osm.Node{ID: osm.NodeID(letter), Visible: true, Lon: p.Lon, Lat: p.Lat, Tags: s.nodeTags[letter]})
	}
	for _, w := range s.ways {
		if w.Tags.HasTag("highway") || w.Tags.HasTag("route") {
			continue
		}
		for _, tag := range usualStreet {
			if !w.Tags.HasTag(tag.Key) {
				w.Tags = append(w.Tags, tag)
			}
		}
	}
	text, err := xml.MarshalIndent(file, "", " ")
	if err != nil {
		s.tb.Fatal(err)
	}
	return text
}
