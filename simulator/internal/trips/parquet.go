package trips

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/parquet-go/parquet-go"

	"github.com/hailway/hailway/internal/formats/table"
)

const parquetMagic = "PAR1"

// parquetRows streams a Parquet file. It decodes a column only when a cell of it
// is asked for, so rows outside the window cost little more than their times.
type parquetRows struct {
	path    string
	opts    table.Options
	file    *os.File
	header  *table.Header
	columns []*parquet.Column // those with one plain value a row
	cursors []*cursor         // by column; nil until it is used in this row group

	groups   []parquet.RowGroup // from the current one on
	groupRow int64              // from 0
	row      int
	err      error
}

func openParquet(path string, fields []table.Field, opts table.Options) (rows, *table.Header, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	p := &parquetRows{path: path, opts: opts, file: file, groupRow: -1}
	var names []string
	p.guard(func() error {
		info, err := file.Stat()
		if err != nil {
			return err
		}
		content, err := parquet.OpenFile(file, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
		if err != nil {
			return err
		}
		for _, column := range content.Root().Columns() {
			if column.Leaf() && !column.Repeated() {
				p.columns, names = append(p.columns, column), append(names, column.Name())
			}
		}
		p.groups, p.cursors = content.RowGroups(), make([]*cursor, len(p.columns))
		return nil
	})
	if p.err == nil {
		p.header, p.err = table.NewHeader(path, names, fields, opts)
	}
	if p.err != nil {
		file.Close()
		return nil, nil, p.err
	}
	return p, p.header, nil
}

// guard runs a step of the Parquet library, which may panic on a damaged file.
func (p *parquetRows) guard(step func() error) {
	fail := func(cause any) {
		p.err = fmt.Errorf("%s: the Parquet file is cut off or damaged (%v); download it again", p.path, cause)
	}
	defer func() {
		if cause := recover(); cause != nil {
			fail(cause)
		}
	}()
	if err := step(); err != nil {
		fail(err)
	}
}

func (p *parquetRows) Next() bool {
	p.groupRow++
	for len(p.groups) > 0 && p.groupRow >= p.groups[0].NumRows() {
		p.closeCursors()
		p.groups, p.groupRow = p.groups[1:], 0
	}
	if len(p.groups) == 0 || p.err != nil {
		return false
	}
	p.row++
	return true
}

func (p *parquetRows) Row() int      { return p.row }
func (p *parquetRows) Err() error    { return p.err }
func (p *parquetRows) Broken() error { return nil }
func (p *parquetRows) Short() error  { return nil }

func (p *parquetRows) Close() error {
	p.closeCursors()
	return p.file.Close()
}

func (p *parquetRows) closeCursors() {
	for i, c := range p.cursors {
		if c != nil {
			parquet.Release(c.page)
			c.pages.Close()
			p.cursors[i] = nil
		}
	}
}

// value returns a cell of the current row; null if it cannot be had.
func (p *parquetRows) value(column table.Column) parquet.Value {
	if column == table.Absent || p.err != nil {
		return parquet.Value{}
	}
	if c := p.cursors[column]; c == nil || p.groupRow >= c.batchEnd {
		p.guard(func() error {
			if c == nil {
				c = &cursor{pages: p.groups[0].ColumnChunks()[p.columns[column].Index()].Pages()}
				p.cursors[column] = c
			}
			return c.advance(p.groupRow)
		})
		if p.err != nil {
			return parquet.Value{}
		}
	}
	c := p.cursors[column]
	return c.batch[p.groupRow-c.batchStart]
}

// A cursor moves forward through one column of one row group.
type cursor struct {
	pages   parquet.Pages
	page    parquet.Page
	values  parquet.ValueReader
	pageEnd int64 // the row after the page

	batch                [512]parquet.Value
	batchStart, batchEnd int64
}

// advance loads the batch that holds a row.
func (c *cursor) advance(row int64) (err error) {
	for row >= c.pageEnd {
		parquet.Release(c.page)
		if c.page, err = c.pages.ReadPage(); err != nil {
			return err
		}
		c.values, c.batchEnd = c.page.Values(), c.pageEnd
		c.pageEnd += c.page.NumValues()
	}
	for row >= c.batchEnd {
		n, err := c.values.ReadValues(c.batch[:])
		if n == 0 || err != nil && !errors.Is(err, io.EOF) {
			return errors.Join(io.ErrUnexpectedEOF, err)
		}
		c.batchStart, c.batchEnd = c.batchEnd, c.batchEnd+int64(n)
	}
	return nil
}
