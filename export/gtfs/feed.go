package gtfs

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/gocarina/gocsv"

	"github.com/railtime/railtime/internal/table"
)

// A feed is a zip file being read.
type feed struct {
	archive     *zip.Reader
	problems    table.Problems
	assumptions []string
	file        string // and row: what is being read, for errors
	row         int
}

func (f *feed) fail(column, format string, args ...any) {
	f.problems.Add(table.Problem{File: f.file, Row: f.row, Column: column, Message: fmt.Sprintf(format, args...)})
}

func (f *feed) assume(format string, args ...any) {
	f.assumptions = append(f.assumptions, fmt.Sprintf(format, args...))
}

func (f *feed) failed() bool { return len(f.problems.List) > 0 }

func parsed[T any](f *feed, column, text string, parse func(string) (T, error)) T {
	value, err := parse(text)
	if err != nil {
		f.fail(column, "%v", err)
	}
	return value
}

// open finds a file in any folder of the archive. A large one is streamed, and must be UTF-8 as the standard says.
func (f *feed) open(name string) (io.ReadCloser, error) {
	at := slices.IndexFunc(f.archive.File, func(file *zip.File) bool { return strings.EqualFold(path.Base(file.Name), name) })
	if at < 0 {
		return nil, fs.ErrNotExist
	}
	file, err := f.archive.File[at].Open()
	if err != nil || f.archive.File[at].UncompressedSize64 > table.MaxFileBytes/4 {
		return file, err
	}
	defer file.Close()
	data, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	text, err := table.Decode(data)
	return io.NopCloser(strings.NewReader(text)), err
}

// each visits the rows of a file. needed names the columns that it must have; with none, the file may be missing.
func each[T any](f *feed, name string, visit func(T), needed ...string) {
	f.file, f.row = name, 0
	defer func() { f.file, f.row = "", 0 }()
	file, err := f.open(name)
	if errors.Is(err, fs.ErrNotExist) {
		if len(needed) > 0 {
			f.fail("", "the feed has no such file; check that it is a GTFS Schedule feed")
		}
		return
	}
	if err == nil {
		defer file.Close()
		err = eachRow(f, file, visit, needed)
	}
	if err != nil {
		f.fail("", "%v; save the file again as UTF-8 CSV", err)
	}
}

func eachRow[T any](f *feed, file io.Reader, visit func(T), needed []string) error {
	const longestRow = 1 << 20
	buffered := bufio.NewReaderSize(file, longestRow)
	header, err := buffered.ReadSlice('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	header = bytes.ToLower(bytes.TrimPrefix(header, []byte("\ufeff")))
	for _, column := range needed {
		if !bytes.Contains(header, []byte(column)) {
			f.fail(column, "the column is missing; add it")
			return nil
		}
	}
	if len(bytes.TrimSpace(header)) == 0 {
		return nil
	}
	limited := &io.LimitedReader{R: buffered, N: 2 * longestRow}
	reader := csv.NewReader(io.MultiReader(bytes.NewReader(header), limited))
	reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = -1, true, true
	var blank T
	rows, err := gocsv.NewUnmarshaller(reader, blank)
	for f.row = 2; err == nil; f.row++ {
		var value any
		limited.N = longestRow
		if value, err = rows.Read(); limited.N <= 0 {
			return errors.New("a row is too long")
		}
		if row, ok := value.(T); ok && err == nil {
			visit(row)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// servicesOn returns the services that run on a date.
func (f *feed) servicesOn(date time.Time) map[string]bool {
	runs := map[string]bool{}
	var covered []time.Time
	each(f, "calendar.txt", func(c calendar) {
		first, last := parsed(f, "start_date", c.Start, table.ParseDate), parsed(f, "end_date", c.End, table.ParseDate)
		covered = append(covered, first, last)
		if strings.TrimSpace(*c.days()[date.Weekday()]) == "1" && !date.Before(first) && !date.After(last) {
			runs[c.Service] = true
		}
	})
	each(f, "calendar_dates.txt", func(c calendarDate) {
		day := parsed(f, "date", c.Date, table.ParseDate)
		if covered = append(covered[:min(len(covered), table.MaxRows)], day); !day.Equal(date) {
			return
		}
		if delete(runs, c.Service); strings.TrimSpace(c.Exception) == "1" {
			runs[c.Service] = true
		}
	})
	switch {
	case len(covered) == 0:
		f.fail("", "the feed has no calendar.txt or calendar_dates.txt; check that it is a GTFS Schedule feed")
	case len(runs) == 0:
		f.fail("", "name a date on which trains run; the feed covers %s to %s",
			slices.MinFunc(covered, time.Time.Compare).Format(time.DateOnly), slices.MaxFunc(covered, time.Time.Compare).Format(time.DateOnly))
	}
	return runs
}
