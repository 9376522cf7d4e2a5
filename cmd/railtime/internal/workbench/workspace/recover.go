package workspace

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// restored says which parts of the work have come from a draft.
type restored struct{ plan, table, variants bool }

// recover takes up the newest draft that no workspace is working on, as a change that can be undone.
// A draft that cannot be read is set aside, and one that holds only what the files do is dropped.
func (ws *Workspace) recover() (parts restored) {
	orphans := ws.drafts.claimOrphans()
	var said []func(words.Printer) string
	for _, path := range orphans.paths {
		if parts != (restored{}) {
			said = append(said, func(say words.Printer) string {
				return say.T("There is older unsaved work too. It comes back at the first start after this is saved.")
			})
			break
		}
		var err error
		parts, err = ws.takeUp(path)
		if err != nil {
			err = errors.Join(err, os.Rename(path, path+".damaged"))
			said = append(said, func(say words.Printer) string {
				return say.F("Unsaved work in %s could not be read: %v", path+".damaged", err)
			})
		} else if parts.plan || parts.table {
			said = append(said, func(say words.Printer) string { return say.T("Your unsaved work is back.") })
		}
	}
	if orphans.othersAtWork {
		said = append(said, func(say words.Printer) string {
			return say.T("Another workbench is open on these files, and has unsaved work.")
		})
	}
	ws.unkept = errors.Join(ws.unkept, orphans.release())
	ws.notes = func(say words.Printer) (notes []string) {
		for _, note := range said {
			notes = append(notes, note(say))
		}
		return notes
	}
	return parts
}

func (ws *Workspace) takeUp(path string) (restored, error) {
	var kept draft
	content, err := os.ReadFile(path)
	if err != nil {
		return restored{}, err
	}
	if err := json.Unmarshal(content, &kept); err != nil {
		return restored{}, err
	}
	w := ws.work
	parts, err := kept.restore(&w, &ws.disk)
	if err != nil {
		return restored{}, err
	}
	if parts != (restored{}) {
		ws.commit(w, nil)
	}
	if ws.unkept == nil {
		ws.unkept = os.Remove(path)
	}
	return parts, nil
}

// restore lays the draft over the work that was read from the files.
func (kept *draft) restore(w *work, files *disk) (parts restored, err error) {
	if w.book == nil { // the plan's file has gone, or cannot be read
		kept.Book = cmp.Or(kept.Book, kept.TableBook)
	}
	book := cmp.Or(kept.Book, w.book)
	if book == nil || (kept.Table != nil && kept.TableBook == nil) {
		return parts, errors.New("it has no plan")
	}
	planByStranger := !kept.knowsPlanIn(files)
	planWasSaved := kept.PlanSum != files.planSum() && w.book != nil && book.SameCells(w.book)
	parts.plan = kept.Book != nil && !planWasSaved
	if !parts.plan {
		book = w.book
	} else if planByStranger {
		w.origin.plan--
	}
	if kept.Table != nil && (parts.plan || !kept.Table.Saved || w.table == nil) {
		parts.table, err = kept.restoreTable(w, files)
	}
	w.name = cmp.Or(w.name, kept.Name)
	w.setBook(book)
	w.stale = w.table != nil && (kept.Stale || planByStranger)
	parts.variants = kept.Variants != nil
	return parts, errors.Join(err, kept.restoreVariants(w))
}

func (kept *draft) restoreVariants(w *work) error {
	for _, v := range kept.Variants {
		if v.Book == nil || v.Table == nil {
			return fmt.Errorf("its variant %q is not whole", v.Name)
		}
		p, err := plan.ReadFS(v.Book.FS())
		if err != nil {
			return err
		}
		w.variants = append(w.variants, &variant{v.Name, v.Book, v.Table.on(p)})
	}
	return nil
}

// knowsPlanIn reports whether each of the plan's files is as the draft's workspace read it or wrote it, or has gone.
func (kept *draft) knowsPlanIn(files *disk) bool {
	if kept.PlanSum == files.planSum() || files.planWatch.missing {
		return true
	}
	isStrange := func(sum string) bool { return !slices.Contains(kept.Saving, sum) }
	return kept.Saving != nil && !slices.ContainsFunc(files.planFileSums(), isStrange)
}

// restoreTable leaves the file's timetable in place if that is the draft's own, saved, or has replaced
// one with no edits.
func (kept *draft) restoreTable(w *work, files *disk) (isRestored bool, err error) {
	p, err := plan.ReadFS(kept.TableBook.FS())
	if err != nil {
		return false, err
	}
	w.shift = kept.Shift
	table := kept.Table.on(p)
	if files.tableFile == nil {
		files.tableFile = kept.GoneTableFile
	}
	fileSum := sum(files.tableFile)
	fileChanged := files.tableFile != nil && fileSum != kept.TableSum
	isOurs := slices.Contains(kept.Saving, fileSum)
	if w.table != nil {
		wasSaved := sameTrains(w.whole(), table) && (isOurs || (fileChanged && kept.Saving == nil))
		if wasSaved || (fileChanged && kept.Table.Saved) {
			return false, nil
		}
	}
	w.table = table
	w.period = nil
	w.date = 0
	kept.Table.reopen(w)
	w.tableBook = kept.TableBook
	if !kept.Table.Saved || fileChanged {
		w.tableVersion = unnumbered
	}
	if fileChanged && !isOurs {
		w.origin.table--
	}
	return true, nil
}

func sameTrains(one, other *timetable.Timetable) bool {
	isSame := func(a, b timetable.Train) bool { return reflect.DeepEqual(a, b) }
	return slices.EqualFunc(one.Trains, other.Trains, isSame) &&
		slices.EqualFunc(one.OtherDays, other.OtherDays, isSame) && reflect.DeepEqual(one.Exceptions, other.Exceptions)
}
