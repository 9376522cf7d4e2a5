package workspace

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/internal/drawing"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A View is all that a page shows of the workspace, but for its grids and graphs.
type View struct {
	Version  int      `json:"version"`
	Scene    int      `json:"scene"`
	Name     string   `json:"name"`
	Examples []string `json:"examples"`
	Notes    []string `json:"notes"`

	HasFile        bool `json:"has_file"`
	HasFeed        bool `json:"has_feed"`
	HasTable       bool `json:"has_table"`
	Unsaved        bool `json:"unsaved"`
	ChangedOutside bool `json:"changed_outside"`
	CanUndo        bool `json:"can_undo"`
	CanRedo        bool `json:"can_redo"`

	Tables []TableView `json:"tables"`
	Faults []Fault     `json:"faults"`
	// Next says what to do with a plan that has no faults.
	Next       string      `json:"next"`
	ReadyTypes []ReadyType `json:"ready_types"`

	// Date is the one that is open, and DateName says it in words. Both are empty for the usual week.
	IsDated  bool      `json:"is_dated"`
	Date     plan.Date `json:"date"`
	DateName string    `json:"date_name"`

	// These are of the timetable's plan. Stations are ids, in the order of the graph's.
	Stations []string   `json:"stations"`
	Patterns []string   `json:"patterns"`
	Booked   []string   `json:"booked"`
	Days     []plan.Day `json:"days"`
	StepS    int        `json:"step_s"`
	Remedies []Remedy   `json:"remedies"`
	Options  []Option   `json:"options"`

	Variants []string `json:"variants"`
	// Basis says what the timetable is shown against, and is empty if it is shown alone.
	Basis string `json:"basis"`
	// Moved is the number of a train that has just been moved by hand.
	Moved string `json:"moved"`

	Downloads []Download `json:"downloads"`
}

// A TableView names one of the tables that a plan may have.
type TableView struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	Present bool   `json:"present"`
	// IsUsed is false for one that has no rows, and that a plan can do without.
	IsUsed bool `json:"is_used"`
}

// A ReadyType is a train type on offer.
type ReadyType struct {
	ID          string `json:"id"`
	Title       string `json:"title"`
	Assumptions string `json:"assumptions"`
}

// A Remedy is on offer for some cuts, of which Cut is the first.
type Remedy struct {
	Cut  int    `json:"cut"`
	Text string `json:"text"`
}

func (ws *Workspace) current() work {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	return ws.work
}

// View returns the workspace as it is.
func (ws *Workspace) View(say words.Printer) *View {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	v := &View{
		Version:        ws.version,
		Scene:          ws.scene,
		Name:           ws.name,
		Examples:       examples.Names(),
		Notes:          ws.allNotes(say),
		HasFile:        ws.disk.Plan != "",
		HasTable:       ws.table != nil,
		HasFeed:        ws.feed != nil,
		Unsaved:        ws.planUnsaved() || ws.tableUnsaved(),
		ChangedOutside: ws.origin != ws.disk.origin,
		CanUndo: len(ws.done) > 0 ||
			ws.proposal != nil,
		CanRedo:   len(ws.undone) > 0,
		Faults:    ws.placedFaults(say),
		Next:      ws.nextStep(say),
		IsDated:   ws.whole().IsDated(),
		Date:      ws.date,
		DateName:  nameOfDate(ws.date, say),
		Downloads: ws.downloads(say),
	}
	v.describeTables(ws.book, say)
	if ws.table != nil {
		v.describe(&ws.work, say)
	}
	v.describeVariants(&ws.work, say)
	if ws.proposal != nil {
		v.Options = ws.proposal.options(say)
	}
	return v
}

func (v *View) describeTables(book *planbook.Book, say words.Printer) {
	needed := []string{planfiles.Stations, planfiles.Trains, planfiles.Patterns, planfiles.Settings}
	for _, t := range planbook.Tables() {
		own := TableView{Name: t.Name, Title: say.Name(t.Name)}
		if book != nil {
			own.Present = book.Sheet(t.Name) != nil
			own.IsUsed = rowsIn(book.Sheet(t.Name)) > 0 || (own.Present && slices.Contains(needed, t.Name))
		}
		v.Tables = append(v.Tables, own)
	}
	for _, ready := range planedit.ReadyTypes(say) {
		v.ReadyTypes = append(v.ReadyTypes, ReadyType{ready.ID, ready.Title, ready.Assumptions(say)})
	}
}

func (ws *Workspace) allNotes(say words.Printer) (said []string) {
	if ws.notes != nil {
		for _, note := range ws.notes(say) {
			said = append(said, say.Again(note))
		}
	}
	if ws.misfit() && ws.plan != nil {
		said = append(said, ws.needFit(say).Error())
	} else if ws.stale && ws.plan != nil {
		said = append(said, say.T("The plan has changed since this timetable was made."))
	}
	if ws.disk.planWatch.missing {
		said = append(said, say.F("%s is no longer there. Save writes it again.", ws.disk.Plan))
	}
	if ws.disk.tableWatch.missing && ws.disk.tableFile != nil {
		said = append(said, say.F("%s is no longer there. Save writes it again.", ws.disk.Timetable))
	}
	if ws.unkept != nil {
		said = append(said, say.F("No copy of your unsaved work could be kept: %v", ws.unkept))
	}
	return said
}

func (v *View) describe(w *work, say words.Printer) {
	table := w.table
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
	for i, cut := range w.whole().Cuts {
		if !offered[cut.Remedy] && !w.stale {
			offered[cut.Remedy] = true
			v.Remedies = append(v.Remedies, Remedy{i, cut.Remedy.In(say.Tag())})
		}
	}
}

func (v *View) describeVariants(w *work, say words.Printer) {
	v.Variants = []string{}
	for _, kept := range w.variants {
		v.Variants = append(v.Variants, kept.name)
	}
	if w.basis != nil {
		v.Basis = cmp.Or(w.basis.name, say.T("Before"))
	}
	if w.moved != nil && !w.table.Trains[w.moved.train].Empty {
		v.Moved = w.table.Trains[w.moved.train].Number
	}
}

// Graph returns the timetable to draw, or the answer that is on show.
func (ws *Workspace) Graph(say words.Printer) (*drawing.PageData, error) {
	ws.mutex.Lock()
	w := ws.work
	proposed := ws.proposal
	ws.mutex.Unlock()
	if proposed != nil {
		w.table = proposed.shown()
	}
	if err := w.needTable(say); err != nil {
		return nil, err
	}
	options := drawing.Options{Language: say.Tag()}
	table := w.table.Usual()
	if proposed == nil {
		options.Old = w.against().Usual()
	}
	if options.Old == nil {
		return drawing.NewPageData(table, options, false)
	}
	data, err := drawing.NewPageData(table, options, false)
	if err == nil && w.date != 0 { // the date is named above the graph
		for i := range data.Trains {
			data.Trains[i].Name = data.Trains[i].Number
		}
	}
	if err == nil {
		data.Amendments = drawing.AmendmentMarks(w.table, w.withReasons(timetable.Diff(options.Old, w.table)), say)
	}
	return data, err
}

// Map returns the plan's railway, as a graph with no trains.
func (ws *Workspace) Map(say words.Printer) (*drawing.PageData, error) {
	w := ws.current()
	if err := w.needPlan(say); err != nil {
		return nil, err
	}
	return drawing.NewPageData(&timetable.Timetable{Plan: w.plan.Usual()}, drawing.Options{Language: say.Tag()}, false)
}
