package desk

import (
	"slices"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/internal/drawing"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A View is all that a page shows of the desk, but for its grids and graphs.
type View struct {
	Version  int      `json:"version"`
	Scene    int      `json:"scene"`
	Name     string   `json:"name"`
	Examples []string `json:"examples"`
	Notes    []string `json:"notes"`

	HasFile        bool `json:"has_file"`
	HasTable       bool `json:"has_table"`
	Unsaved        bool `json:"unsaved"`
	ChangedOutside bool `json:"changed_outside"`
	CanUndo        bool `json:"can_undo"`
	CanRedo        bool `json:"can_redo"`

	Tables []TableView `json:"tables"`
	Faults []Fault     `json:"faults"`

	// These are of the timetable's plan. Stations are ids, in the order of the graph's.
	Stations []string   `json:"stations"`
	Patterns []string   `json:"patterns"`
	Booked   []string   `json:"booked"`
	Days     []plan.Day `json:"days"`
	StepS    int        `json:"step_s"`
	Remedies []Remedy   `json:"remedies"`
	Options  []Option   `json:"options"`

	Downloads []Download `json:"downloads"`
}

// A TableView names one of the tables that a plan may have.
type TableView struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	Present bool   `json:"present"`
}

// A Remedy is on offer for some cuts, of which Cut is the first.
type Remedy struct {
	Cut  int    `json:"cut"`
	Text string `json:"text"`
}

func (d *Desk) current() work {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.work
}

// View returns the desk as it is.
func (d *Desk) View(say words.Printer) *View {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	v := &View{
		Version: d.version, Scene: d.scene, Name: d.name, Examples: examples.Names(), Notes: d.allNotes(say),
		HasFile: d.disk.Plan != "", HasTable: d.table != nil, Unsaved: d.planUnsaved() || d.tableUnsaved(), ChangedOutside: d.origin != d.disk.origin,
		CanUndo: len(d.done) > 0 || d.proposal != nil, CanRedo: len(d.undone) > 0, Faults: d.placedFaults(), Downloads: downloads(say),
	}
	for _, t := range planbook.Tables() {
		v.Tables = append(v.Tables, TableView{t.Name, say.Name(t.Name), d.book != nil && d.book.Sheet(t.Name) != nil})
	}
	if d.table != nil {
		v.describe(d.table, d.stale, say)
	}
	if d.proposal != nil {
		v.Options = d.proposal.options(say)
	}
	return v
}

func (d *Desk) allNotes(say words.Printer) (said []string) {
	if d.notes != nil {
		said = slices.Clone(d.notes(say))
	}
	if d.misfit() && d.plan != nil {
		said = append(said, d.needFit(say).Error())
	} else if d.stale && d.plan != nil {
		said = append(said, say.T("The plan has changed since this timetable was made."))
	}
	if d.disk.planWatch.missing {
		said = append(said, say.F("%s is no longer there. Save writes it again.", d.disk.Plan))
	}
	if d.disk.tableWatch.missing && d.disk.tableFile != nil {
		said = append(said, say.F("%s is no longer there. Save writes it again.", d.disk.Timetable))
	}
	if d.unkept != nil {
		said = append(said, say.F("No copy of your unsaved work could be kept: %v", d.unkept))
	}
	return said
}

func (v *View) describe(table *timetable.Timetable, stale bool, say words.Printer) {
	v.StepS = max(table.Plan.Settings.RoundingS, 1)
	v.Days = slices.DeleteFunc(table.Days(), func(day plan.Day) bool { return day == 0 })
	for _, station := range table.Plan.Stations {
		v.Stations = append(v.Stations, station.ID)
	}
	for _, pattern := range table.Plan.Patterns {
		v.Patterns = append(v.Patterns, pattern.ID)
	}
	for _, booked := range table.Plan.Booked {
		v.Booked = append(v.Booked, booked.Number)
	}
	offered := map[timetable.Remedy]bool{{}: true}
	for i, cut := range table.Cuts {
		if !offered[cut.Remedy] && !stale {
			offered[cut.Remedy], v.Remedies = true, append(v.Remedies, Remedy{i, cut.Remedy.In(say.Tag())})
		}
	}
}

// Graph returns the timetable to draw, or the answer that is on show.
func (d *Desk) Graph(say words.Printer) (*drawing.PageData, error) {
	d.mutex.Lock()
	w, proposed := d.work, d.proposal
	d.mutex.Unlock()
	if proposed != nil {
		w.table = proposed.shown()
	}
	if err := w.needTable(say); err != nil {
		return nil, err
	}
	return drawing.NewPageData(w.table, drawing.Options{Language: say.Tag()}, false)
}

// Map returns the plan's railway, as a graph with no trains.
func (d *Desk) Map(say words.Printer) (*drawing.PageData, error) {
	w := d.current()
	if err := w.needPlan(say); err != nil {
		return nil, err
	}
	return drawing.NewPageData(&timetable.Timetable{Plan: w.plan}, drawing.Options{Language: say.Tag()}, false)
}
