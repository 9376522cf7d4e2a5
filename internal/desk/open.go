package desk

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/planfiles"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/internal/words"
	"github.com/railtime/railtime/timetable"
)

// start puts another plan on the desk. One that has a file takes no other, which Save would write over it.
func (t Turn) start(name string, book *planbook.Book, made *timetable.Timetable, assumptions []string) error {
	return t.act(func(d *Desk) error {
		if d.disk.Plan != "" {
			return errors.New(t.say.T("This workbench has its plan. Start railtime again for another."))
		}
		w := work{name: name}
		if made != nil {
			w.setTable(made)
			w.tableBook = book
		}
		w.setBook(book)
		w.stale, d.scene = false, d.scene+1
		d.commit(w, func(words.Printer) []string { return assumptions })
		return nil
	})
}

// OpenExample starts from one of the example plans.
func (t Turn) OpenExample(name string) error {
	p, err := examples.Plan(name)
	if err != nil {
		return err
	}
	book, err := planedit.BookOf(planedit.ToStartFrom(p))
	if err != nil {
		return err
	}
	return t.start(name, book, nil, nil)
}

// Upload takes files by their names: a plan's workbook or its tables, a GTFS feed for a date, the modelling tool's file,
// or a timetable of the plan that is open.
func (t Turn) Upload(files map[string][]byte, date string) error {
	if len(files) == 0 {
		return errors.New(t.say.T("Choose a file first."))
	}
	name := slices.Min(slices.Collect(maps.Keys(files)))
	content, extension := files[name], strings.ToLower(path.Ext(name))
	stem := strings.TrimSuffix(name, path.Ext(name))
	var book *planbook.Book
	var err error
	switch {
	case len(files) > 1 || planfiles.IsTable(name):
		book, err = planbook.FromFolder(files)
		stem = "plan"
	case planfiles.IsWorkbook(content):
		book, err = planbook.FromWorkbook(name, content)
	case extension == ".zip" || extension == ".xml":
		return t.importFile(stem, content, extension == ".zip", date)
	default:
		return t.change(func(w *work) error {
			if w.book == nil {
				return errors.New(t.say.T("This is not a plan. Give a workbook with a sheet of stations, or all of a plan's CSV files."))
			}
			t.desk.scene++
			return w.readTable(content)
		})
	}
	if err != nil {
		return err
	}
	return t.start(stem, book, nil, nil)
}

func (t Turn) importFile(name string, content []byte, isFeed bool, date string) error {
	imported := &gtfs.Imported{}
	if isFeed {
		day, err := table.ParseDate(date)
		if err != nil {
			return errors.New(t.say.T("Give the date to take from the feed."))
		}
		if imported, err = gtfs.Read(bytes.NewReader(content), gtfs.ReadOptions{Date: day}); err != nil {
			return err
		}
	} else {
		model, err := cpn.ReadToolFile(bytes.NewReader(content), cpn.Options{})
		if err != nil {
			return err
		}
		imported.Timetable, imported.Assumptions = model.Timetable, model.Assumptions
	}
	book, err := planedit.BookOf(imported.Timetable.Plan)
	if err != nil {
		return err
	}
	return t.start(cmp.Or(name, "plan"), book, imported.Timetable, imported.Assumptions)
}
