package workspace

import (
	"slices"
	"strings"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A Fault is at its Place. A Row or Column of -1 is all of them.
type Fault struct {
	Place
	Text string `json:"text"`
	// IsToDo marks what is only not filled in yet.
	IsToDo bool `json:"is_to_do"`
}

// A step is a table that every plan needs, with what to say while it has too few rows.
type step struct {
	table     string
	leastRows int
	advice    string
}

func firstSteps(say words.Printer) []step {
	return []step{
		{planfiles.Stations, 2, say.T("Type or paste at least two stations, each with its kilometre.")},
		{planfiles.Trains, 1, say.T("Add a train type. You can choose a ready one.")},
		{planfiles.Patterns, 1, say.T("Type a name for a stopping pattern, and tick its stops.")},
	}
}

func rowsIn(sheet *planbook.Sheet) (rows int) {
	for i := 0; sheet != nil && i < len(sheet.Rows); i++ {
		if i > sheet.Header() && len(sheet.Rows[i].Cells) > 0 {
			rows++
		}
	}
	return rows
}

// placedFaults lists what to mend next. One missing station spoils every table that names it, so while a table that
// others rest on is at fault, only its own faults are listed.
func (w *work) placedFaults(say words.Printer) (faults []Fault) {
	for _, fault := range w.faults {
		faults = append(faults, w.placed(fault, say))
	}
	for _, step := range firstSteps(say) {
		if faults != nil && rowsIn(w.book.Sheet(step.table)) < step.leastRows {
			return []Fault{{Place: Place{step.table, -1, -1}, Text: step.advice, IsToDo: true}}
		}
		if own := faultsIn(faults, step.table); len(own) > 0 {
			return own
		}
	}
	return faults
}

func faultsIn(faults []Fault, table string) []Fault {
	return slices.DeleteFunc(slices.Clone(faults), func(fault Fault) bool { return fault.Table != table })
}

func (w *work) placed(fault *plan.InputError, say words.Printer) Fault {
	placed := Fault{Place: Place{"", fault.Row - 1, -1}, Text: say.Again(fault.Message)}
	for i := range w.book.Sheets {
		s := &w.book.Sheets[i]
		if s.Table == "" || len(s.Rows) == 0 || (w.book.FileOf(s) != fault.File && s.Table != fault.Sheet) {
			continue
		}
		placed.Table = s.Table
		placed.Column = slices.IndexFunc(headersOf(s), func(header string) bool {
			return fault.Column != "" && planedit.SameHeader(header, fault.Column)
		})
		hasCell := placed.Row > s.Header() && placed.Row < len(s.Rows) && placed.Column >= 0
		placed.IsToDo = hasCell && s.Rows[placed.Row].Cell(placed.Column) == ""
	}
	switch {
	case placed.Table == "":
		placed.Text = fault.In(say.Tag())
	case placed.IsToDo && strings.HasPrefix(fault.Message, "this cell is empty"):
		placed.Text = say.F("Fill in %s.", say.Name(fault.Column))
	case placed.Column < 0 && fault.Column != "":
		placed.Text = say.Name(fault.Column) + ": " + placed.Text
	}
	return placed
}

// nextStep is for a plan that has no faults.
func (w *work) nextStep(say words.Printer) string {
	switch {
	case w.plan == nil:
		return ""
	case w.table == nil:
		return say.T("The plan is ready. Change what you like, and then press Generate.")
	case w.stale:
		return say.T("Press Generate to bring the timetable up to date.")
	}
	return ""
}
