package desk

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/annotations"
	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/sheets"
	"github.com/railtime/railtime/internal/words"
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
func (t Turn) Save() error {
	return t.act(func(d *Desk) error {
		if err := d.mayBeSaved(t.say); err != nil {
			return err
		}
		s := &saving{}
		if err := errors.Join(d.addPlan(s, t.say), d.addTable(s, t.say)); err != nil {
			return fmt.Errorf("%s (%w)", t.say.T("Nothing was saved."), err)
		}
		d.unkept = d.keep(s.files())
		if err := d.write(s, t.say); err != nil {
			d.unkept = d.keep(nil)
			return err
		}
		return d.noteSaved(s)
	})
}

func (d *Desk) mayBeSaved(say words.Printer) error {
	if d.disk.Plan == "" {
		return errors.New(say.T("This plan has no file. Download it instead."))
	}
	if d.proposal != nil {
		return errors.New(say.T("Nothing was saved. Accept or dismiss the option on show first."))
	}
	d.follow()
	if d.origin != d.disk.origin {
		return errChangedOutside(say)
	}
	if d.disk.Timetable != "" && d.misfit() {
		return d.needFit(say)
	}
	return nil
}

func errChangedOutside(say words.Printer) error {
	return errors.New(say.T(
		"Nothing was saved, because another program has changed the file. Download your version, or load the file."))
}

// write takes a last look at the files' very bytes. They may have changed while the new ones were made,
// or in a way that their sizes and times do not show.
func (d *Desk) write(s *saving, say words.Printer) error {
	tableFile, err := readIfThere(d.disk.Timetable)
	tableIsOurs := err == nil && (tableFile == nil || bytes.Equal(tableFile, d.disk.tableFile))
	planIsOurs := d.disk.planWatch.missing || d.disk.book.IsAt(d.disk.Plan)
	if err == nil && (!planIsOurs || !tableIsOurs) {
		d.disk.planWatch.forget()
		d.disk.tableWatch.forget()
		d.follow()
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

func (d *Desk) addPlan(s *saving, say words.Printer) (err error) {
	if !d.planUnsaved() {
		return nil
	}
	book := d.book.Clone()
	for _, saved := range d.disk.book.Sheets {
		if d.book.Folder != nil && saved.Table != "" && len(saved.Rows) > 0 { // one that was undone since is emptied
			book.Need(saved.Table, saved.Rows[saved.Header()].Cells...)
		}
	}
	s.plan, err = book.Files(d.disk.Plan, say)
	maps.DeleteFunc(s.plan, func(path string, content []byte) bool {
		old, err := readIfThere(path)
		return err == nil && old != nil && bytes.Equal(old, content)
	})
	return err
}

func (d *Desk) addTable(s *saving, say words.Printer) error {
	if d.disk.Timetable == "" || d.table == nil || (!d.tableUnsaved() && d.fileHoldsTable()) {
		return nil
	}
	options := export.Options{Workbook: xlsx.Options{Language: say.Tag()}}
	for _, sheet := range sheets.PaperSheetsIn(d.disk.tableFile) {
		options.Workbook.Documents = append(options.Workbook.Documents, xlsx.Document(strings.ToLower(sheet)))
	}
	fresh, err := export.Files([]string{d.disk.Timetable}, d.table, options)
	if err != nil {
		return err
	}
	rail, err := railway.New(d.table.Plan)
	if err != nil {
		return err
	}
	s.table, s.keptAs, err = annotations.Files(rail, d.disk.Timetable, d.disk.tableFile, fresh[d.disk.Timetable])
	return err
}

// fileHoldsTable reads the file again with the plan as it now is. A published timetable leaves times and
// tracks out, and another plan may fill them in differently.
func (d *Desk) fileHoldsTable() bool {
	read, err := timetable.Read(d.table.Plan, bytes.NewReader(d.disk.tableFile))
	return err == nil && sameTrains(read, d.table)
}

// noteSaved takes what was written as the files' contents. It does not read them again, which could take in
// a stranger's change unseen.
func (d *Desk) noteSaved(s *saving) error {
	if s.table != nil {
		d.disk.tableFile = s.table[d.disk.Timetable]
		d.disk.tableVersion = d.tableVersion
		d.disk.tableWatch.missing = false
	}
	book, err := d.savedBook(s.plan)
	w := d.work
	if err == nil {
		w.setBook(book)
		w.stale = d.stale
		d.disk.book = book
		d.disk.planWatch.missing = false
	}
	d.show(w, d.savedNotes(s.keptAs))
	return cmp.Or(err, d.unkept)
}

func (d *Desk) savedBook(written atomicfile.Files) (*planbook.Book, error) {
	if len(written) == 0 {
		return d.disk.book, nil
	}
	if workbook := written[d.disk.Plan]; workbook != nil {
		return planbook.FromWorkbook(d.name, workbook)
	}
	folder := map[string][]byte{}
	maps.Copy(folder, d.book.Folder)
	if !d.disk.planWatch.missing {
		maps.Copy(folder, d.disk.book.Folder)
	}
	for path, content := range written {
		folder[filepath.Base(path)] = content
	}
	return planbook.FromFolder(folder)
}

// savedNotes never say only "Saved." if something on show is in no file.
func (d *Desk) savedNotes(keptAs string) notes {
	hasNoFile := d.table != nil && d.disk.Timetable == ""
	isCSV := strings.EqualFold(filepath.Ext(d.disk.Timetable), ".csv")
	forgetsDisruptions := isCSV && d.table != nil && len(d.table.Incidents) > 0
	return func(say words.Printer) []string {
		if hasNoFile {
			return []string{say.T("The plan is saved. The timetable has no file, so download it.")}
		}
		said := []string{say.T("Saved.")}
		if keptAs != "" {
			said = append(said, say.F("The old timetable may hold more of your own work, so it is kept as %s.", keptAs))
		}
		if forgetsDisruptions {
			said = append(said, say.T("A CSV file does not hold the disruptions. Download the workbook to keep them."))
		}
		return said
	}
}
