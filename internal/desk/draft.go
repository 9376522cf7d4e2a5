package desk

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A draft is unsaved work, as a file keeps it for the next start.
type draft struct {
	Name string
	// Book is nil if the plan is as it was saved.
	Book, TableBook *planbook.Book
	Table           *draftTable
	Stale           bool
	// These tell whether the files have changed since. They are empty if they had already.
	PlanSum, TableSum string
}

type draftTable struct {
	Trains      []timetable.Train
	Cuts        []timetable.Cut
	Changes     []timetable.Change
	Rescheduled bool
	Incidents   []draftIncident
}

type draftIncident struct {
	Disruptions timetable.Disruptions
	Now         plan.Time
	Day         plan.Day `json:",omitempty"`
}

func sum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func (k *disk) sums() (planSum, tableSum string) {
	var files []byte
	if k.book != nil {
		files, _ = json.Marshal(planbook.Book{Workbook: k.book.Workbook, Folder: k.book.Folder}) // bytes always marshal
	}
	return sum(files), sum(k.tableFile)
}

// draftPrefix starts the name of each draft of these files. Every desk has its own, since two may be open at once.
func (k *disk) draftPrefix() string {
	var paths []byte
	for _, path := range []string{k.Plan, k.Timetable} {
		if path != "" {
			paths = fmt.Appendln(paths, atomicfile.Target(path))
		}
	}
	return sum(paths)[:16] + "-"
}

// keep writes the draft, or removes it once the files hold everything.
func (d *Desk) keep() error {
	if d.disk.Drafts == "" {
		return nil
	}
	hasTable := d.tableUnsaved() || d.table != nil && d.disk.Timetable == ""
	if !d.planUnsaved() && !hasTable {
		if err := os.Remove(d.disk.draft); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	kept := draft{Name: d.name, Stale: d.stale}
	if kept.PlanSum, kept.TableSum = d.disk.sums(); d.origin.plan != d.disk.plan {
		kept.PlanSum = ""
	}
	if d.origin.table != d.disk.table {
		kept.TableSum = ""
	}
	if d.planUnsaved() {
		kept.Book = d.book
	}
	if hasTable {
		kept.TableBook, kept.Table = d.tableBook, &draftTable{d.table.Trains, d.table.Cuts, d.table.Changes, d.table.Rescheduled, nil}
		for _, i := range d.table.Incidents {
			kept.Table.Incidents = append(kept.Table.Incidents, draftIncident{i.Disruptions, i.Now, i.Day})
		}
	}
	content, err := json.Marshal(kept)
	if err := errors.Join(err, os.MkdirAll(d.disk.Drafts, 0o700)); err != nil {
		return err
	}
	return atomicfile.Replace(atomicfile.Files{d.disk.draft: content})
}

// newestDraft is empty if there is none.
func (k *disk) newestDraft() (path string) {
	var newest time.Time
	prefix := k.draftPrefix()
	entries, _ := os.ReadDir(k.Drafts) // there is no folder until there is a draft
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), prefix) && filepath.Ext(entry.Name()) == ".json" && info.ModTime().After(newest) {
			path, newest = filepath.Join(k.Drafts, entry.Name()), info.ModTime()
		}
	}
	return path
}

// recover takes up the newest draft, as a change that can be undone. One that cannot be read is set aside.
func (d *Desk) recover() {
	d.disk.draft = filepath.Join(d.disk.Drafts, d.disk.draftPrefix()+rand.Text()+".json")
	path := d.disk.newestDraft()
	if path == "" {
		return
	}
	var kept draft
	content, err := os.ReadFile(path)
	w := d.work
	if err = errors.Join(err, json.Unmarshal(content, &kept)); err == nil {
		err = kept.restore(&w, &d.disk)
	}
	if err != nil {
		err = errors.Join(err, os.Rename(path, path+".damaged"))
		d.notes = func(say words.Printer) []string {
			return []string{say.F("Unsaved work in %s could not be read: %v", path+".damaged", err)}
		}
		return
	}
	d.commit(w, func(say words.Printer) []string { return []string{say.T("Your unsaved work is back.")} })
	if d.unkept == nil {
		d.unkept = os.Remove(path)
	}
}

func (kept *draft) restore(w *work, files *disk) error {
	planSum, tableSum := files.sums()
	book := w.book
	if w.name = kept.Name; kept.Book != nil {
		if book = kept.Book; kept.PlanSum != planSum {
			w.origin.plan--
		}
	}
	if book == nil || kept.Table != nil && kept.TableBook == nil {
		return errors.New("it has no plan")
	}
	if own := kept.Table; own != nil {
		p, err := plan.ReadFS(kept.TableBook.FS())
		if err != nil {
			return err
		}
		table := &timetable.Timetable{Plan: p, Trains: own.Trains, Cuts: own.Cuts, Changes: own.Changes, Rescheduled: own.Rescheduled}
		for _, i := range own.Incidents {
			table.Incidents = append(table.Incidents, timetable.Incident{Disruptions: i.Disruptions, Now: i.Now, Day: i.Day})
		}
		if w.table, w.tableBook, w.tableVersion = table, kept.TableBook, unnumbered; kept.TableSum != tableSum && files.tableFile != nil {
			w.origin.table--
		}
	}
	w.setBook(book)
	w.stale = w.table != nil && (kept.Stale || kept.PlanSum != planSum)
	return nil
}
