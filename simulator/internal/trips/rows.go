package trips

import (
	"fmt"
	"os"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/internal/formats/unzip"
)

// rows streams a table, as a table.Reader does for text.
type rows interface {
	Next() bool
	Row() int
	Err() error
	Close() error

	Empty(table.Column) bool
	Text(table.Column) string
	Int(table.Column) (int64, error)
	Float(table.Column) (float64, error)
	Degrees(table.Column) (float64, error)
	Point(table.Column) (lon, lat float64, err error)
	Time(table.Column) (time.Time, error)
	Broken() error
	Short() error
}

// openRows opens a CSV or Parquet file, which it tells apart by content.
func openRows(path string, fields []table.Field, opts table.Options) (rows, *table.Header, error) {
	if rereadable(path) {
		file, err := unzip.Open(path)
		if err != nil {
			return nil, nil, err
		}
		magic, _ := file.Peek(len(parquetMagic)) // the reader meets any error again, and says where
		file.Close()
		if string(magic) == parquetMagic {
			if file.Gzipped {
				return nil, nil, fmt.Errorf("%s: is a gzipped Parquet file; unpack it first", path)
			}
			return openParquet(path, fields, opts)
		}
	}
	text, err := table.Open(path, table.Schema{Fields: fields}, opts)
	if err != nil {
		return nil, nil, err
	}
	return text, text.Header, nil
}

// rereadable tells a file from a pipe.
func rereadable(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
