package osmfile

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/osm"

	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/xmlfile"
)

// ScanXML visits the elements of OSM XML, less those that an editor has marked as deleted.
func ScanXML(src io.Reader, v Visitor) error {
	return xmlfile.Walk(src, func(d xmlfile.File, start *xml.StartElement) error {
		if xmlfile.Attr(start, "action") == "delete" || xmlfile.Attr(start, "visible") == "false" {
			return d.Skip()
		}
		switch start.Name.Local {
		case "node":
			// A node without a position must not end up at 0,0.
			return decode(d, start, &osm.Node{Lon: math.NaN(), Lat: math.NaN()}, v.Node)
		case "way":
			return decode(d, start, &osm.Way{}, v.Way)
		case "relation":
			return decode(d, start, &osm.Relation{}, v.Relation)
		case "remark":
			return checkRemark(d, start)
		}
		return nil
	})
}

func decode[T any](d xmlfile.File, start *xml.StartElement, element *T, visit func(*T)) error {
	if visit == nil {
		return d.Skip()
	}
	// Who edited an element and when is of no use here, slow to parse, and spelled in many ways.
	kept := start.Attr[:0]
	for _, a := range start.Attr {
		if name := a.Name.Local; a.Value != "" && (name == "id" || name == "lon" || name == "lat") {
			kept = append(kept, a)
		}
	}
	start.Attr = kept
	err := d.DecodeElement(element, start)
	if number, ok := errors.AsType[*strconv.NumError](err); ok {
		return fmt.Errorf("%s %.20s has %.40q where a number belongs", start.Name.Local, xmlfile.Attr(start, "id"), number.Num)
	}
	if err == nil {
		visit(element)
	}
	return err
}

// checkRemark refuses an answer that the Overpass API broke off, which is well-formed all the same.
func checkRemark(d xmlfile.File, start *xml.StartElement) error {
	var remark string
	if err := d.DecodeElement(&remark, start); err != nil {
		return err
	}
	if strings.Contains(remark, "runtime error") {
		return fmt.Errorf("the server broke off the export (%.200s); export it again", strings.TrimSpace(remark))
	}
	return nil
}
