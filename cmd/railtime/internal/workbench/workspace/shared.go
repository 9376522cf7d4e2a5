package workspace

import (
	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/text/words"
)

// sharedFile holds a plan with its timetable, to hand to a colleague.
const sharedFile = "plan-and-timetable.xlsx"

// isShared reports whether the plan's own workbook is where the timetable is kept.
func (k *disk) isShared() bool { return k.Timetable == "" && planedit.HoldsTimetable(k.book) }

// readSharedTable takes the timetable that the plan's workbook holds, if any.
func (w *work) readSharedTable() error {
	if !planedit.HoldsTimetable(w.book) {
		return nil
	}
	return w.readTable(w.name, w.book.Workbook)
}

func (w *work) sharedContent(say words.Printer) ([]byte, error) {
	if err := w.needFit(say); err != nil {
		return nil, err
	}
	book, err := planedit.WithTimetable(w.book, w.whole())
	if err != nil {
		return nil, err
	}
	files, err := book.Files(sharedFile, say)
	return files[sharedFile], err
}
