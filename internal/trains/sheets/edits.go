package sheets

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Listed train is one from the table of calls.
type Listed struct {
	*trains.Draft
	// Rows holds each call's row in that table, or 0.
	Rows []int
}

// A record is a train as it was written.
type record struct {
	service *railway.Service // nil if it has no pattern
	times   []plan.Time
}

type reader struct {
	book     *table.Workbook
	rail     *railway.Network
	problems *table.Problems
	written  map[identity]record // nil for a workbook that does not say
	shown    map[identity][]*column
	grids    []Grid // that are there
}

// ApplyEdits returns the listed trains with what has been changed in the workbook's grids: times,
// and trains that were added or removed. Where two sheets disagree and it cannot tell which is
// meant, it records a problem that names both.
func ApplyEdits(book *table.Workbook, rail *railway.Network, listed []Listed, problems *table.Problems) []Listed {
	if hasSeal(book.Archive()) {
		return listed
	}
	r := &reader{book: book, rail: rail, problems: problems, shown: map[identity][]*column{}}
	r.readWritten()
	var order []identity
	for _, grid := range Grids(rail) {
		columns, found := r.columns(grid)
		if found {
			r.grids = append(r.grids, grid)
		}
		for _, c := range columns {
			id := identify(c.number, c.day)
			order = append(order, id)
			r.shown[id] = append(r.shown[id], c)
		}
	}
	listed = slices.DeleteFunc(listed, func(train Listed) bool { return !r.reconcile(train) })
	for _, id := range order {
		if columns := r.shown[id]; columns != nil {
			if added := r.unlisted(id, columns); added != nil {
				listed = append(listed, Listed{Draft: added})
			}
			delete(r.shown, id)
		}
	}
	return listed
}

func (r *reader) readWritten() {
	sheet := r.book.Named(Written, r.problems)
	if sheet == nil {
		return
	}
	r.written = map[identity]record{}
	for _, line := range sheet.Lines {
		var day plan.Day
		if len(line.Cells) < 5 || day.UnmarshalText([]byte(line.Cells[1])) != nil {
			continue
		}
		service, err := r.rail.Service(line.Cells[2], plan.Direction(line.Cells[3]))
		if times := unpack(line.Cells[4:]); line.Cells[2] == "" || (err == nil && len(times) == 2*len(service.Calls)) {
			r.written[identify(line.Cells[0], day)] = record{service, times}
		}
	}
}

func sameClock(a, b plan.Time) bool {
	return a == b || (a != trains.Unknown && b != trains.Unknown && (a-b)%trains.Day == 0)
}

// reconcile brings a listed train up to date with its columns, and reports whether it stays.
func (r *reader) reconcile(train Listed) bool {
	id := identify(train.Number, train.Day)
	was, known := r.written[id]
	if known && was.service == nil {
		was.service = train.Service
		known = len(was.times) == len(train.Times)
	}
	columns := r.shown[id]
	if r.written == nil {
		was = record{train.Service, train.Times}
	} else if !known && columns == nil {
		return true // it was added to the table of calls
	}
	untouched := known && was.service == train.Service && slices.EqualFunc(was.times, train.Times, sameClock)
	if known && columns != nil && table.Key(columns[0].pattern) != table.Key(was.service.Pattern) && untouched {
		delete(r.written, id) // so its columns make another train
		return false
	}
	delete(r.shown, id)
	if !known {
		was = record{train.Service, train.Times}
	}
	switch pieces := r.piecesOf(was.service); {
	case len(columns) == len(pieces):
		r.apply(train, was, r.edits(was, columns, pieces), known)
	case len(columns) == 0 && untouched:
		return false
	default:
		r.problems.Add(table.Problem{
			File: r.book.Name(), Sheet: Calls, Row: cmp.Or(train.Rows...),
			Message: fmt.Sprintf(
				"train %s should have %d columns in the sheets by direction, and has %d; "+
					"make them agree with this sheet, or remove those sheets", train.Number, len(pieces), len(columns)),
		})
	}
	return true
}

func (r *reader) piecesOf(service *railway.Service) (pieces []Piece) {
	for _, grid := range r.grids {
		pieces = append(pieces, grid.Pieces(service)...)
	}
	return pieces
}

// An edit is a cell that is not as it was written.
type edit struct {
	*column
	cell
	at int // among the train's times
}

func (r *reader) edits(was record, columns []*column, pieces []Piece) (edits []edit) {
	for i, c := range columns {
		for _, own := range c.cells {
			call, onRoute := pieces[i].CallAt(own.station)
			at := 2*call + own.event
			// A column leaves out the arrival at its first station, and the departure from its last.
			blank := at == 2*pieces[i].Call || at == 2*(pieces[i].Call+pieces[i].Calls)-1
			switch {
			case own.time == trains.Unknown && (!onRoute || blank):
			case !onRoute:
				r.fail(c, own.row,
					"pattern %s does not take train %s there; clear the cell, or give it another pattern",
					was.service.Pattern, c.number)
			case !sameClock(own.time, was.times[at]):
				edits = append(edits, edit{c, own, at})
			}
		}
	}
	return edits
}

// apply takes each edit, unless the table of calls has changed that time too, or may have.
func (r *reader) apply(train Listed, was record, edits []edit, known bool) {
	before := slices.Clone(train.Times)
	for i, e := range edits {
		switch twin := slices.IndexFunc(edits[:i], func(other edit) bool { return other.at == e.at }); {
		case twin >= 0 && !sameClock(e.time, edits[twin].time):
			r.fail(e.column, e.row, "train %s has %s here, but %s in sheet %s, row %d; make the two agree",
				train.Number, clock(e.time), clock(edits[twin].time), edits[twin].grid.Name, edits[twin].row)
		case was.service != train.Service:
			r.fail(e.column, e.row, "train %s has another pattern in sheet %s; make this change there", train.Number,
				Calls)
		case sameClock(e.time, before[e.at]):
		case !known || !sameClock(before[e.at], was.times[e.at]):
			r.fail(e.column, e.row,
				"train %s has %s here, but %s in sheet %s, row %d, column %s; make the two agree", train.Number,
				clock(e.time), clock(before[e.at]), Calls, train.Rows[e.at/2],
				[...]string{"arrival", "departure"}[e.event])
		default:
			train.Times[e.at] = e.time
			if other := e.at ^ 1; !slices.ContainsFunc(edits, func(e edit) bool { return e.at == other }) {
				follow(train.Draft, other, before)
			}
			if kind := &train.Calls[e.at/2].Kind; *kind == trains.Pass || *kind == trains.Hold {
				*kind = "" // its times now say which
			}
		}
	}
}

// follow moves the other time of an edited call where it cannot stay: one that the grid does not
// show, or that of a pass which would now end before it starts.
func follow(train *trains.Draft, at int, before []plan.Time) {
	edited := train.Times[at^1]
	switch hidden := at == 0 || at == len(train.Times)-1; {
	case edited == trains.Unknown || before[at] == trains.Unknown || before[at^1] == trains.Unknown:
	case hidden:
		train.Times[at] = max(edited+before[at]-before[at^1], 0)
	case train.Calls[at/2].Kind == trains.Pass && train.Times[at|1] < train.Times[at&^1]:
		train.Times[at] = edited
	}
}

func clock(time plan.Time) string {
	if time == trains.Unknown {
		return "no time"
	}
	return time.String()
}

// unlisted returns the train of columns that the table of calls lacks, unless it was removed from there.
func (r *reader) unlisted(id identity, columns []*column) *trains.Draft {
	first := columns[0]
	if was, known := r.written[id]; r.written == nil || known {
		if !known ||
			(was.service != nil && (len(r.piecesOf(was.service)) != len(columns) ||
				r.edits(was, columns, r.piecesOf(was.service)) != nil)) {
			r.fail(first, first.headRow, "train %s is not in sheet %s; add its rows there, or remove this column",
				first.number, Calls)
		}
		return nil
	}
	for _, direction := range plan.Both.Each() {
		service, err := r.rail.Service(first.pattern, direction)
		if err != nil {
			r.fail(first, first.headRow+1, "%v", err)
			return nil
		}
		if pieces := r.piecesOf(service); len(pieces) == len(columns) && first.grid.Pieces(service) != nil {
			added := trains.NewDraft(service, first.number, first.day)
			for _, e := range r.edits(record{service, added.Times}, columns, pieces) {
				added.Times[e.at] = e.time
			}
			if added.Timed() {
				return added
			}
		}
	}
	r.fail(first, first.headRow,
		"train %s needs times, and one column in each sheet that pattern %s runs through; correct it, or remove it",
		first.number, first.pattern)
	return nil
}
