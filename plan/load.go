package plan

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

// Load reads and validates the plan at path: a folder of CSV files, or one xlsx workbook.
// Faults come as [InputErrors].
func Load(path string) (*Plan, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, InputErrors{{File: path, Message: fmt.Sprintf("%v; give a folder of CSV files or an xlsx workbook", errors.Unwrap(err))}}
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return readFolder(os.DirFS(path), path)
	}
	return readWorkbook(file, path)
}

// ReadFS reads and validates a plan from the CSV files at the root of fsys.
func ReadFS(fsys fs.FS) (*Plan, error) {
	if fsys == nil {
		return nil, InputErrors{{Message: "there is nothing to read; give a file system"}}
	}
	return readFolder(fsys, "")
}

// ReadWorkbook reads and validates a plan from an xlsx workbook.
func ReadWorkbook(r io.Reader) (*Plan, error) { return readWorkbook(r, "workbook") }

// A source is a folder or a workbook, seen as named tables.
type source struct {
	name     string
	entries  []string                  // its files or sheets
	tableOf  func(entry string) string // the table that an entry would hold, or ""
	spelling string                    // how a table's name is written in it
	grid     func(entry string, schema table.Schema) *table.Grid
}

func readFolder(fsys fs.FS, name string) (*Plan, error) {
	files, err := fs.ReadDir(fsys, ".")
	if err != nil {
		return nil, InputErrors{{File: name, Message: fmt.Sprintf("%v; give a folder that can be read", err)}}
	}
	var problems table.Problems
	return decode(source{
		name: name, entries: ids(files, fs.DirEntry.Name), tableOf: planfiles.TableOf, spelling: "the file %s.csv",
		grid: func(entry string, schema table.Schema) *table.Grid {
			data, err := readFile(fsys, entry)
			if err != nil {
				problems.Add(table.Problem{File: filepath.Join(name, entry), Message: err.Error()})
				return nil
			}
			return table.Read(filepath.Join(name, entry), planfiles.TableOf(entry), data, schema, &problems)
		},
	}, &problems)
}

func readFile(fsys fs.FS, name string) ([]byte, error) {
	file, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return table.ReadAll(file)
}

func readWorkbook(r io.Reader, name string) (*Plan, error) {
	data, err := table.ReadAll(r)
	if err == nil && !table.IsWorkbook(data) {
		err = cmp.Or(table.OtherFormat(data), errors.New("this is not an xlsx workbook; give one, or the folder that holds the CSV files"))
	}
	if err != nil {
		return nil, InputErrors{{File: name, Message: err.Error()}}
	}
	var problems table.Problems
	book := table.OpenWorkbook(name, data, &problems)
	if book == nil {
		return nil, inputErrors(&problems)
	}
	defer book.Close()
	return decode(source{
		name: name, entries: book.Sheets(), tableOf: planfiles.TableIn, spelling: "a sheet named %s",
		grid: func(sheet string, _ table.Schema) *table.Grid { return book.Grid(sheet, &problems) },
	}, &problems)
}

// find returns the entry that holds a table. A near miss is an error even for an optional
// table, since the plan would otherwise be read without it.
func (s source) find(name string, required bool) (string, error) {
	var exact []string
	for _, entry := range s.entries {
		if s.tableOf(entry) == name {
			exact = append(exact, entry)
		}
	}
	if english := slices.DeleteFunc(slices.Clone(exact), planfiles.InThai); len(english) > 0 {
		exact = english // beside it, one with the Thai name is the author's own
	}
	switch {
	case len(exact) == 1:
		return exact[0], nil
	case len(exact) > 1:
		return "", fmt.Errorf("%s both hold the %s table; remove one", strings.Join(exact, " and "), name)
	}
	for _, entry := range s.entries {
		other := s.tableOf(entry)
		meant, _ := suggest.Nearest(other, planfiles.Tables())
		isTimetable := other == "calls" // a workbook may hold the plan's timetable too
		if meant == name && other != "" && len(other) <= len(name)+1 && !isTimetable {
			return "", fmt.Errorf("%q is not a table of a plan; did you mean %s?", entry, fmt.Sprintf(s.spelling, name))
		}
	}
	if required {
		return "", fmt.Errorf("the %s table is missing; add %s", name, fmt.Sprintf(s.spelling, name))
	}
	return "", nil
}

// doesWithout reports whether other tables ask for trains in place of one that is otherwise required.
func (s source) doesWithout(name string) bool {
	return slices.ContainsFunc(s.entries, func(entry string) bool {
		held := s.tableOf(entry)
		return name == planfiles.Frequency && (held == planfiles.Booked || held == planfiles.Clockface) || name == planfiles.Patterns && held == planfiles.Booked
	})
}
