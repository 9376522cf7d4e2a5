package workspace

import (
	"encoding/json"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planbook"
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
	// Saving is set during Save. It has the sum of each file before and after, so that what a crash
	// leaves half saved is not taken for the work of another program.
	Saving []string `json:",omitempty"`
	// GoneTableFile is the timetable's file with its author's notes, if that is no longer on disk.
	GoneTableFile []byte `json:",omitempty"`
	// No file holds the variants, so a draft stays for as long as there are any.
	Variants []draftVariant `json:",omitempty"`
	Shift    *shift         `json:",omitempty"`
}

type draftVariant struct {
	Name  string
	Book  *planbook.Book
	Table *draftTable
}

type draftTable struct {
	Trains     []timetable.Train
	OtherDays  []timetable.Train     `json:",omitempty"`
	Exceptions []timetable.Exception `json:",omitempty"`
	// Late is a rescheduled day of the period, if one is on show. Date is the one that is open.
	Late        *draftTable `json:",omitempty"`
	Date        plan.Date   `json:",omitempty"`
	Cuts        []timetable.Cut
	Changes     []timetable.Change
	Withdrawn   []timetable.Change `json:",omitempty"`
	Rescheduled bool
	Incidents   []draftIncident
	// Saved is set if the trains have not been changed since the timetable's file was read or written.
	Saved bool `json:",omitempty"`
}

type draftIncident struct {
	Disruptions timetable.Disruptions
	Now         plan.Time
	Day         plan.Day `json:",omitempty"`
}

func draftTableOf(t *timetable.Timetable) *draftTable {
	kept := &draftTable{
		Trains: t.Trains, OtherDays: t.OtherDays, Cuts: t.Cuts, Changes: t.Changes, Withdrawn: t.Withdrawn,
		Rescheduled: t.Rescheduled, Exceptions: t.Exceptions,
	}
	for _, incident := range t.Incidents {
		kept.Incidents = append(kept.Incidents, draftIncident{incident.Disruptions, incident.Now, incident.Day})
	}
	return kept
}

// draftTable holds the period, with any rescheduled day of it.
func (w *work) draftTable() *draftTable {
	kept := draftTableOf(w.whole())
	kept.Date = w.date
	if w.period != nil && w.table.Rescheduled {
		kept.Late = draftTableOf(w.table)
	}
	return kept
}

// reopen shows what was on show over the period, which is the work's table.
func (kept *draftTable) reopen(w *work) {
	if kept.Late != nil {
		w.showRescheduled(kept.Late.on(w.table.Plan), kept.Date)
	} else if kept.Date != 0 {
		_ = w.openDate(kept.Date) // the usual week stays on show
	}
}

func (kept *draftTable) on(p *plan.Plan) *timetable.Timetable {
	t := &timetable.Timetable{
		Plan: p, Trains: kept.Trains, OtherDays: kept.OtherDays, Exceptions: kept.Exceptions,
		Cuts: kept.Cuts, Changes: kept.Changes, Withdrawn: kept.Withdrawn, Rescheduled: kept.Rescheduled,
	}
	for _, i := range kept.Incidents {
		t.Incidents = append(t.Incidents, timetable.Incident{Disruptions: i.Disruptions, Now: i.Now, Day: i.Day})
	}
	return t
}

func (k *disk) planSum() string {
	var files []byte
	if k.book != nil {
		files, _ = json.Marshal(planbook.Book{Workbook: k.book.Workbook, Folder: k.book.Folder}) // bytes always marshal
	}
	return sum(files)
}

// planFileSums has one for each of the plan's files.
func (k *disk) planFileSums() (sums []string) {
	if k.book.Workbook != nil {
		return []string{sum(k.book.Workbook)}
	}
	for _, content := range k.book.Folder {
		sums = append(sums, sum(content))
	}
	return sums
}

// keep writes the draft, or removes it once the files hold everything. saving holds the files that Save is
// about to write, if it is.
func (ws *Workspace) keep(saving atomicfile.Files) error {
	if ws.disk.Drafts == "" {
		return nil
	}
	// A timetable that is saved may be read differently once its plan has changed, so it is kept too.
	planUnsaved := ws.planUnsaved()
	hasNoFile := ws.disk.Timetable == "" && (!ws.disk.isShared() || ws.period != nil)
	needsTable := ws.table != nil && (planUnsaved || ws.tableUnsaved() || hasNoFile || saving != nil)
	if !planUnsaved && !needsTable && len(ws.variants) == 0 {
		return ws.drafts.remove()
	}
	kept := draft{Name: ws.name, Stale: ws.stale, Shift: ws.shift}
	for _, v := range ws.variants {
		kept.Variants = append(kept.Variants, draftVariant{v.name, v.book, draftTableOf(v.table)})
	}
	if ws.origin.plan == ws.disk.plan {
		kept.PlanSum = ws.disk.planSum()
	}
	if ws.origin.table == ws.disk.table {
		kept.TableSum = sum(ws.disk.tableFile)
	}
	if planUnsaved {
		kept.Book = ws.book
	}
	if needsTable {
		kept.TableBook = ws.tableBook
		kept.Table = ws.draftTable()
		kept.Table.Saved = ws.disk.Timetable != "" && !ws.tableUnsaved() && saving[ws.disk.Timetable] == nil
	}
	if ws.disk.tableWatch.missing {
		kept.GoneTableFile = ws.disk.tableFile
	}
	if saving != nil {
		kept.Saving = ws.disk.planFileSums()
		for _, content := range saving {
			kept.Saving = append(kept.Saving, sum(content))
		}
	}
	content, err := json.Marshal(kept)
	if err != nil {
		return err
	}
	return ws.drafts.write(content)
}
