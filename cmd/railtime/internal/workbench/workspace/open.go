package workspace

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/timetable"
)

// start puts other work on the workspace. One that has a file takes no other plan, which Save would write over it.
func (session Session) start(w work, said notes) error {
	return session.act(func(ws *Workspace) error {
		if ws.disk.Plan != "" {
			return errors.New(session.say.T("This workbench has its plan. Start railtime again for another."))
		}
		ws.scene++
		ws.commit(w, said)
		return nil
	})
}

// OpenExample starts from one of the example plans.
func (session Session) OpenExample(name string) error {
	p, err := examples.Plan(name)
	if err != nil {
		return err
	}
	book, err := planedit.BookOf(planedit.ToStartFrom(p))
	if err != nil {
		return err
	}
	w := work{name: name}
	w.setBook(book)
	return session.start(w, nil)
}

// StartBlank starts from a line's stations.
func (session Session) StartBlank(line planedit.Line) error {
	p, err := planedit.Blank(line, session.say)
	if err != nil {
		return err
	}
	book, err := planedit.BookOf(p)
	if err != nil {
		return err
	}
	w := work{name: cmp.Or(p.Settings.Name, session.say.T("New plan"))}
	w.setBook(book)
	return session.start(w, nil)
}

// An upload is the names of some files, by what they hold.
type upload struct {
	workbooks, tables []string // of a plan
	notes             []string
	others            []string
}

func sortOut(files map[string][]byte) (u upload) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		switch {
		case planfiles.IsTable(name):
			u.tables = append(u.tables, name)
		case planfiles.IsWorkbook(files[name]):
			u.workbooks = append(u.workbooks, name)
		case planbook.IsNotes(name) && len(files) > 1:
			u.notes = append(u.notes, name)
		default:
			u.others = append(u.others, name)
		}
	}
	return u
}

// Upload takes files by their names: a plan's workbook or its tables, with or without a timetable; a GTFS feed
// for a date; the modelling tool's file; or a timetable of the plan that is open. Anything else is refused,
// and the work stays as it is.
func (session Session) Upload(files map[string][]byte, date string) error {
	u := sortOut(files)
	if len(u.workbooks)+len(u.tables) > 0 {
		return session.openPlan(u, files)
	}
	if len(u.others) == 0 {
		return errors.New(session.say.T("Choose a file first."))
	}
	if len(u.others) > 1 {
		return session.errNoPlan(u.others)
	}
	name := u.others[0]
	switch strings.ToLower(path.Ext(name)) {
	case ".zip":
		return session.importFeed(name, files[name], date)
	case ".xml":
		model, err := cpn.ReadToolFile(bytes.NewReader(files[name]), cpn.Options{})
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return session.startImported(name, model.Timetable, model.Assumptions, nil)
	}
	return session.change(func(w *work) error {
		if w.book == nil {
			return session.errNoPlan(u.others)
		}
		session.workspace.scene++
		return w.readTable(name, files[name])
	})
}

func (session Session) errNoPlan(names []string) error {
	return errors.New(
		session.say.F(
			"There is no whole plan in %s. Choose a plan's workbook, or all its CSV files. A timetable opens "+
				"with its plan.", strings.Join(names, ", ")))
}

// openPlan takes the first of the other files that is a timetable of the plan, and names those that it leaves out.
func (session Session) openPlan(u upload, files map[string][]byte) error {
	w, err := session.planIn(u, files)
	if err != nil {
		return err
	}
	var leftOut []string
	if u.workbooks != nil {
		leftOut = u.notes
	}
	if err := w.readSharedTable(); err != nil {
		leftOut = append(leftOut, faultsOf(err)[0].Error())
	}
	for _, name := range u.others {
		if w.table != nil {
			leftOut = append(leftOut, name)
		} else if err := w.readTable(name, files[name]); err != nil {
			leftOut = append(leftOut, faultsOf(err)[0].Error())
		}
	}
	return session.start(w, func(say words.Printer) (said []string) {
		for _, file := range leftOut {
			said = append(said, say.F("Left out: %s", file))
		}
		return said
	})
}

func (session Session) planIn(u upload, files map[string][]byte) (w work, err error) {
	var book *planbook.Book
	names := slices.Concat(u.workbooks, u.tables)
	switch {
	case u.workbooks == nil:
		folder := maps.Clone(files)
		maps.DeleteFunc(folder, func(name string, _ []byte) bool { return slices.Contains(u.others, name) })
		w.name = "plan"
		book, err = planbook.FromFolder(folder)
	case len(names) == 1:
		w.name = stemOf(names[0])
		book, err = planbook.FromWorkbook(names[0], files[names[0]])
	default:
		err = errors.New(session.say.F("There is more than one plan in %s. Choose one.", strings.Join(names, ", ")))
	}
	if err != nil {
		return w, err
	}
	if book.Sheet(planfiles.Stations) == nil || (u.workbooks == nil && len(names) == 1) {
		return w, session.errNoPlan(names)
	}
	w.setBook(book)
	return w, nil
}

func stemOf(name string) string { return cmp.Or(strings.TrimSuffix(name, path.Ext(name)), "plan") }

func (session Session) importFeed(name string, content []byte, date string) error {
	first, last, err := table.ParsePeriod(date)
	if err != nil {
		return errors.New(session.say.T("Give the date to take from the feed."))
	}
	imported, err := gtfs.Read(bytes.NewReader(content), gtfs.ReadOptions{Date: first, Until: last})
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return session.startImported(name, imported.Timetable, nil, imported)
}

func (session Session) startImported(
	name string, imported *timetable.Timetable, assumptions []string, feed *gtfs.Imported,
) error {
	book, err := planedit.BookOf(imported.Plan)
	if err != nil {
		return err
	}
	w := work{name: stemOf(name), tableBook: book, feed: feed}
	w.setTable(imported)
	w.setBook(book)
	w.stale = false
	return session.start(w, func(words.Printer) []string { return assumptions })
}

// Inferred is what an import made of a feed. Map is SVG.
type Inferred struct {
	Map         string   `json:"map"`
	Assumptions []string `json:"assumptions"`
	Dropped     []string `json:"dropped"`
}

// Inferred returns that of the feed that the work started from.
func (ws *Workspace) Inferred(say words.Printer) (*Inferred, error) {
	feed := ws.current().feed
	var drawn strings.Builder
	if err := feed.WriteMap(&drawn, say.Tag()); err != nil {
		return nil, err
	}
	inferred := &Inferred{Map: drawn.String(), Dropped: append([]string{}, feed.Dropped...)}
	for _, assumption := range feed.Assumptions {
		inferred.Assumptions = append(inferred.Assumptions, say.Again(assumption))
	}
	return inferred, nil
}
