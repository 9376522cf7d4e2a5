package workspace

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/annotations"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/timetable"
)

// A saving is the files that one Save writes.
type saving struct {
	plan, table atomicfile.Files
	// keptAs is where the old timetable goes, if it holds something that the new one cannot.
	keptAs string
}

func (s *saving) files() atomicfile.Files {
	files := atomicfile.Files{}
	maps.Copy(files, s.plan)
	maps.Copy(files, s.table)
	return files
}

// Save makes the files hold what is on show. They are replaced together or not at all.
func (session Session) Save() error {
	return session.act(func(ws *Workspace) error {
		if err := ws.mayBeSaved(session.say); err != nil {
			return err
		}
		s := &saving{}
		if err := errors.Join(ws.addPlan(s, session.say), ws.addTable(s, session.say)); err != nil {
			return fmt.Errorf("%s (%w)", session.say.T("Nothing was saved."), err)
		}
		ws.unkept = ws.keep(s.files())
		if err := ws.write(s, session.say); err != nil {
			ws.unkept = ws.keep(nil)
			return err
		}
		return ws.noteSaved(s)
	})
}

func (ws *Workspace) mayBeSaved(say words.Printer) error {
	if ws.disk.Plan == "" {
		return errors.New(say.T("This plan has no file. Download it instead."))
	}
	if ws.proposal != nil {
		return errors.New(say.T("Nothing was saved. Accept or dismiss the option on show first."))
	}
	ws.follow()
	if ws.origin != ws.disk.origin {
		return errChangedOutside(say)
	}
	if (ws.disk.Timetable != "" || ws.disk.isShared()) && ws.misfit() {
		return ws.needFit(say)
	}
	return nil
}

func errChangedOutside(say words.Printer) error {
	return errors.New(say.T(
		"Nothing was saved, because another program has changed the file. Download your version, or load the file."))
}

// write takes a last look at the files' very bytes. They may have changed while the new ones were made,
// or in a way that their sizes and times do not show.
func (ws *Workspace) write(s *saving, say words.Printer) error {
	tableFile, err := readIfThere(ws.disk.Timetable)
	tableIsOurs := err == nil && (tableFile == nil || bytes.Equal(tableFile, ws.disk.tableFile))
	planIsOurs := ws.disk.planWatch.missing || ws.disk.book.IsAt(ws.disk.Plan)
	if err == nil && (!planIsOurs || !tableIsOurs) {
		ws.disk.planWatch.forget()
		ws.disk.tableWatch.forget()
		ws.follow()
		return errChangedOutside(say)
	}
	if err == nil {
		err = atomicfile.Replace(s.files())
	}
	if err != nil {
		advice := say.T("Nothing was saved. If the file is open in Excel, close it and save again.")
		return fmt.Errorf("%s (%w)", advice, err)
	}
	return nil
}

func (ws *Workspace) addPlan(s *saving, say words.Printer) (err error) {
	if !ws.planUnsaved() {
		return nil
	}
	book := ws.book.Clone()
	for _, saved := range ws.disk.book.Sheets {
		if ws.book.Folder != nil && saved.Table != "" && len(saved.Rows) > 0 { // one that was undone since is emptied
			book.Need(saved.Table, saved.Rows[saved.Header()].Cells...)
		}
	}
	if ws.disk.isShared() && ws.table != nil {
		if book, err = planedit.WithTimetable(book, ws.whole()); err != nil {
			return err
		}
	}
	s.plan, err = book.Files(ws.disk.Plan, say)
	maps.DeleteFunc(s.plan, func(path string, content []byte) bool {
		old, err := readIfThere(path)
		return err == nil && old != nil && bytes.Equal(old, content)
	})
	return err
}

func (ws *Workspace) addTable(s *saving, say words.Printer) error {
	if ws.disk.Timetable == "" || ws.table == nil || (!ws.tableUnsaved() && ws.fileHoldsTable()) {
		return nil
	}
	options := export.Options{Workbook: xlsx.Options{Language: say.Tag()}}
	for _, sheet := range sheets.PaperSheetsIn(ws.disk.tableFile) {
		options.Workbook.Documents = append(options.Workbook.Documents, xlsx.Document(strings.ToLower(sheet)))
	}
	fresh, err := export.Files([]string{ws.disk.Timetable}, ws.whole(), options)
	if err != nil {
		return err
	}
	rail, err := railway.New(ws.whole().Plan)
	if err != nil {
		return err
	}
	s.table, s.keptAs, err = annotations.Files(rail, ws.disk.Timetable, ws.disk.tableFile, fresh[ws.disk.Timetable])
	if err == nil && ws.shift != nil {
		s.table[shiftPath(ws.disk.Timetable)], err = ws.shiftContent(s.table[ws.disk.Timetable])
	}
	return err
}

// fileHoldsTable reads the file again with the plan as it now is. A published timetable leaves times and
// tracks out, and another plan may fill them in differently.
func (ws *Workspace) fileHoldsTable() bool {
	read, err := timetable.Read(ws.whole().Plan, bytes.NewReader(ws.disk.tableFile))
	return err == nil && sameTrains(read, ws.whole())
}

// noteSaved takes what was written as the files' contents. It does not read them again, which could take in
// a stranger's change unseen.
func (ws *Workspace) noteSaved(s *saving) error {
	if s.table != nil {
		ws.disk.tableFile = s.table[ws.disk.Timetable]
		ws.disk.tableVersion = ws.tableVersion
		ws.disk.tableWatch.missing = false
	}
	if ws.disk.isShared() {
		ws.disk.tableVersion = ws.tableVersion
	}
	book, err := ws.savedBook(s.plan)
	w := ws.work
	if err == nil {
		w.setBook(book)
		w.stale = ws.stale
		ws.disk.book = book
		ws.disk.planWatch.missing = false
	}
	ws.show(w, ws.savedNotes(s.keptAs))
	return cmp.Or(err, ws.unkept)
}

func (ws *Workspace) savedBook(written atomicfile.Files) (*planbook.Book, error) {
	if len(written) == 0 {
		return ws.disk.book, nil
	}
	if workbook := written[ws.disk.Plan]; workbook != nil {
		return planbook.FromWorkbook(ws.name, workbook)
	}
	folder := map[string][]byte{}
	maps.Copy(folder, ws.book.Folder)
	if !ws.disk.planWatch.missing {
		maps.Copy(folder, ws.disk.book.Folder)
	}
	for path, content := range written {
		folder[filepath.Base(path)] = content
	}
	return planbook.FromFolder(folder)
}

// savedNotes never say only "Saved." if something on show is in no file.
func (ws *Workspace) savedNotes(keptAs string) notes {
	hasNoFile := ws.table != nil && ws.disk.Timetable == "" && !ws.disk.isShared()
	keepsPlannedDate := ws.period != nil && ws.table.Rescheduled
	isCSV := strings.EqualFold(filepath.Ext(ws.disk.Timetable), ".csv")
	forgetsDisruptions := isCSV && ws.shift == nil && ws.table != nil && len(ws.table.Incidents) > 0
	return func(say words.Printer) []string {
		if hasNoFile {
			return []string{say.T("The plan is saved. The timetable has no file, so download it.")}
		}
		said := []string{say.T("Saved.")}
		if keptAs != "" {
			said = append(said, say.F("The old timetable may hold more of your own work, so it is kept as %s.", keptAs))
		}
		if keepsPlannedDate {
			said = append(said, say.T("The timetable's file has the period as planned. Download the rescheduled day."))
		}
		if forgetsDisruptions {
			said = append(said, say.T("A CSV file does not hold the disruptions. Download the workbook to keep them."))
		}
		return said
	}
}
