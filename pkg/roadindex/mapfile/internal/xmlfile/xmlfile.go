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

// Walk calls visit at the start of each element. If visit decodes the element, what it holds is not visited.
func Walk(src io.Reader, visit func(d *xml.Decoder, start *xml.StartElement) error) error {
	for d := newDecoder(src); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		row, _ := d.InputPos()
		if start, ok := token.(xml.StartElement); ok {
			err = visit(d, &start)
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			if strings.Contains(syntax.Msg, "unexpected EOF") {
				return fmt.Errorf("row %d: the file is cut off; download or export it again", syntax.Line)
			}
			return fmt.Errorf("row %d: the XML is broken: %.100s", syntax.Line, syntax.Msg)
		}
		if err != nil {
			return fmt.Errorf("row %d: %w", row, err)
		}
	}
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
