// Package xmlfile walks the elements of an XML file in any usual encoding, and
// says in which row a fault lies.
package xmlfile

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Text returns src without its byte-order mark, and in UTF-8 if the mark says UTF-16.
func Text(src io.Reader) io.Reader {
	return transform.NewReader(src, unicode.BOMOverride(transform.Nop))
}

// Root returns the name of the first element in the head of a file, or "".
func Root(head io.Reader) string {
	for d := newDecoder(head); ; {
		token, err := d.RawToken()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return start.Name.Local
		}
	}
}

// File is a file being walked. Its decoder stands at the element being visited.
type File struct {
	*xml.Decoder
	guard *guard
}

// Row returns the number of the line that is being read.
func (f File) Row() int {
	row, _ := f.guard.raw.InputPos()
	return row
}

// Walk calls visit at the start of each element. If visit decodes the element, what it holds is not visited.
func Walk(src io.Reader, visit func(f File, start *xml.StartElement) error) error {
	g := &guard{src: io.LimitedReader{R: src}}
	g.raw = newDecoder(&g.src)
	for f := (File{xml.NewTokenDecoder(g), g}); ; {
		token, err := f.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		row := f.Row()
		if start, ok := token.(xml.StartElement); ok {
			err = visit(f, &start)
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			if strings.Contains(syntax.Msg, "unexpected EOF") {
				return fmt.Errorf("row %d: the file is cut off; download or export it again", f.Row())
			}
			return fmt.Errorf("row %d: the XML is broken: %.100s", f.Row(), syntax.Msg)
		}
		if err != nil {
			return fmt.Errorf("row %d: %w", row, err)
		}
	}
}

// The decoder holds each token whole, and each element that is open. Maps stay far below these bounds.
const (
	maxTokenBytes = 2 << 20
	maxDepth      = 64
)

// guard passes tokens on for as long as they keep within the bounds.
type guard struct {
	src   io.LimitedReader
	raw   *xml.Decoder
	depth int
}

func (g *guard) Token() (xml.Token, error) {
	g.src.N = maxTokenBytes
	token, err := g.raw.RawToken()
	switch token.(type) {
	case xml.StartElement:
		g.depth++
	case xml.EndElement:
		g.depth--
	}
	switch {
	case g.src.N == 0:
		return nil, fmt.Errorf("a tag or a text is longer than %d MiB; is this the right file?", maxTokenBytes>>20)
	case g.depth > maxDepth:
		return nil, fmt.Errorf("elements are nested over %d deep; is this the right file?", maxDepth)
	}
	return token, err
}

// Attr returns the value of an attribute, or "".
func Attr(start *xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func newDecoder(src io.Reader) *xml.Decoder {
	d := xml.NewDecoder(bufio.NewReader(Text(src)))
	d.CharsetReader = func(name string, text io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(name), "utf") {
			return text, nil // Text has seen to it
		}
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return nil, errors.New("the encoding is unknown; save the file as UTF-8")
		}
		return encoding.NewDecoder().Reader(text), nil
	}
	return d
}
