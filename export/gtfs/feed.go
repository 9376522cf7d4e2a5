package gtfs

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/railtime/railtime/internal/files/table"
)

// A feed is a folder or a zip file being read.
type feed struct {
	files       fs.FS
	names       []string // of its files
	problems    table.Problems
	assumptions []string
	doubts      []doubt
	// filled marks the columns of each file that hold anything.
	filled map[string]map[string]bool
	file   string // and row: what is being read, for errors
	row    int
}

// A doubt is something that a planner should look into, with the stations where it is.
type doubt struct {
	stations []*station
	text     string
}

func (f *feed) problem(column, format string, args ...any) table.Problem {
	return table.Problem{File: f.file, Row: f.row, Column: column, Message: fmt.Sprintf(format, args...)}
}

func (f *feed) fail(column, format string, args ...any) {
	f.problems.Add(f.problem(column, format, args...))
}

func (f *feed) doubt(stations []*station, format string, args ...any) {
	f.doubts = append(f.doubts, doubt{stations, fmt.Sprintf(format, args...)})
}

func (f *feed) assume(format string, args ...any) {
	f.assumptions = append(f.assumptions, fmt.Sprintf(format, args...))
}

func (f *feed) failed() bool { return len(f.problems.List) > 0 }

// openZip reads a file where it lies, if it can, and otherwise holds it in memory, still packed.
func openZip(r io.Reader) (*zip.Reader, error) {
	const mostHeldBytes = 1 << 30
	file, seeks := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !seeks && r != nil {
		data, err := io.ReadAll(io.LimitReader(r, mostHeldBytes))
		if file = bytes.NewReader(data); err != nil {
			return nil, err
		}
	}
	if file == nil {
		return nil, errors.New("there is nothing to read; give a reader")
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk
		return nil, errors.New("this is not a zip file, or it is damaged; download the feed again, or give its folder")
	}
	return archive, nil
}

// newFeed finds the feed's folder: the root, or else the one nearest to it that has stop times.
func newFeed(files fs.FS) *feed {
	const deepest = 3
	f := &feed{filled: map[string]map[string]bool{}}
	for depth, folders := 0, []string{"."}; depth <= deepest; depth++ {
		var found, below []string
		for _, folder := range folders {
			entries, _ := fs.ReadDir(files, folder) // what cannot be read holds no feed
			var names []string
			for _, entry := range entries {
				if names = append(names, entry.Name()); entry.IsDir() {
					below = append(below, path.Join(folder, entry.Name()))
				}
			}
			if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, "stop_times.txt") }) {
				found, f.names = append(found, folder), names
			}
		}
		if folders = below; len(found) > 1 {
			f.fail("", "there are feeds in both %s and %s; unpack one, and give its folder", found[0], found[1])
		}
		if len(found) > 0 {
			f.files, _ = fs.Sub(files, found[0]) // the name came from the file system itself
			return f
		}
	}
	f.fail("", "there is no stop_times.txt; check that this is a GTFS Schedule feed")
	return f
}

// open streams a large file, which must be UTF-8 as the standard says. A small one may be as Excel saves it.
func (f *feed) open(name string) (io.ReadCloser, error) {
	at := slices.IndexFunc(f.names, func(other string) bool { return strings.EqualFold(other, name) })
	if at < 0 {
		return nil, fs.ErrNotExist
	}
	file, err := f.files.Open(f.names[at])
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err != nil || info.Size() > table.MaxFileBytes/4 {
		return file, nil
	}
	defer file.Close()
	data, err := table.ReadAll(file)
	if err != nil {
		return nil, err
	}
	text, err := table.Decode(data)
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	return io.NopCloser(strings.NewReader(text)), err
}

// A record is one row of a file.
type record struct {
	*feed
	columns map[string]int
	cells   []string
}

// peek returns a field without the spaces around it. It shares the whole row's memory.
func (r record) peek(column string) string {
	if i, ok := r.columns[column]; ok && i < len(r.cells) {
		return strings.TrimSpace(r.cells[i])
	}
	return ""
}

// text returns a field to keep.
func (r record) text(column string) string { return strings.Clone(r.peek(column)) }

func parsed[T any](r record, column string, parse func(string) (T, error)) T {
	value, err := parse(r.peek(column))
	if err != nil {
		r.fail(column, "%v", err)
	}
	return value
}

// each visits the rows of a file, which must have the needed columns. It reports whether the file is there.
func (f *feed) each(name, needed string, visit func(record)) bool {
	f.file, f.row = name, 0
	defer func() { f.file, f.row = "", 0 }()
	file, err := f.open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return false
	}
	if err == nil {
		defer file.Close()
		err = f.eachRow(file, strings.Fields(needed), visit)
	}
	if err != nil {
		f.fail("", "%v; save the file again as UTF-8 CSV", err)
	}
	return true
}

// require is [feed.each] for a file that every feed has.
func (f *feed) require(name, needed string, visit func(record)) {
	if !f.each(name, needed, visit) {
		f.problems.Add(table.Problem{File: name, Message: "the feed has no such file; check that it is a GTFS Schedule feed"})
	}
}

func (f *feed) eachRow(file io.Reader, needed []string, visit func(record)) error {
	const longestRow = 1 << 20
	limited := &io.LimitedReader{R: transform.NewReader(file, unicode.BOMOverride(transform.Nop))}
	reader := csv.NewReader(limited)
	reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace, reader.ReuseRecord = -1, true, true, true
	var isFilled []bool
	row := record{feed: f}
	defer func() {
		f.filled[f.file] = map[string]bool{}
		for column, i := range row.columns {
			if isFilled[i] {
				f.filled[f.file][column] = true
			}
		}
	}()
	for {
		var err error
		limited.N = longestRow
		switch row.cells, err = reader.Read(); {
		case limited.N <= 0:
			return errors.New("a row is too long")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case !slices.ContainsFunc(row.cells, func(cell string) bool { return strings.TrimSpace(cell) != "" }):
		case row.columns != nil:
			f.row, _ = reader.FieldPos(0)
			for i := range min(len(row.cells), len(isFilled)) {
				isFilled[i] = isFilled[i] || row.cells[i] != ""
			}
			visit(row)
		default:
			isFilled = make([]bool, len(row.cells))
			row.columns = map[string]int{}
			for i, header := range row.cells {
				row.columns[strings.ToLower(strings.TrimSpace(header))] = i
			}
			for _, column := range needed {
				if _, there := row.columns[column]; !there {
					f.fail(column, "the column is missing; add it")
					return nil
				}
			}
		}
	}
}
