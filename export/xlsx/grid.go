package xlsx

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// A column is a train, or the piece of its route that lies along a grid.
type column struct {
	*trains.Given
	sheets.Piece
}

func (b *book) columnsOf(grid sheets.Grid) (columns []column) {
	pieces := map[*railway.Service][]sheets.Piece{}
	for _, service := range b.resolved.Railway.Services {
		pieces[service] = grid.Pieces(service)
	}
	for _, train := range b.resolved.Trains {
		for _, piece := range pieces[train.Whole] {
			columns = append(columns, column{train.Given, piece})
		}
	}
	slices.SortStableFunc(columns, func(a, b column) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Given.Calls[a.Call].Departure, b.Given.Calls[b.Call].Departure))
	})
	return columns
}

// writeGrid writes one direction with stations down and trains across.
func (b *book) writeGrid(grid sheets.Grid) {
	stations, columns := b.resolved.Railway.Stations, b.columnsOf(grid)
	widths := []float64{10, 8, 5}
	for _, station := range grid.Stations {
		widths[0] = max(widths[0], widthOf(stations[station].Label())+1)
	}
	if len(columns)+sheets.HeadColumns > excelize.MaxColumns {
		b.try(fmt.Errorf("the %d trains of sheet %s are more than it has columns; write one day at a time, or CSV", len(columns), grid.Name))
		return
	}
	heads := b.gridHeads(columns)
	from, to := b.throughRows(columns)
	if from != nil {
		heads = append(heads, from)
	}
	s := b.newSheet(grid.Name, layout{
		widths:   append(widths, slices.Repeat([]float64{10.5}, len(columns))...),
		headRows: len(heads), headColumns: sheets.HeadColumns,
	})
	for _, head := range heads {
		s.header(head...)
	}
	for row, station := range grid.Stations {
		arrivals := []cell{text(stations[station].Label(), b.style.label[0]), number(grid.Km[row], b.style.blank[0]), text(b.say.T(sheets.ArrivalRow), b.style.blank[0])}
		departures := []cell{text("", b.style.label[1]), text("", b.style.blank[1]), text(b.say.T(sheets.DepartureRow), b.style.blank[1])}
		for _, c := range columns {
			arrival, departure := b.gridCells(c, row)
			arrivals, departures = append(arrivals, arrival), append(departures, departure)
		}
		s.add(arrivals...)
		s.add(departures...)
	}
	if to != nil {
		s.header(to...)
	}
	s.finish()
}

func (b *book) gridHeads(columns []column) [][]string {
	heads := [][]string{{b.say.T(sheets.DayRow), "", ""}, {b.say.T(sheets.TrainRow), "", ""}, {b.say.T(sheets.PatternRow), b.say.T("km"), ""}}
	for _, c := range columns {
		for i, value := range []string{b.say.T(c.Day.String()), c.Number, c.Pattern} {
			heads[i] = append(heads[i], value)
		}
	}
	if b.resolved.Weekly() {
		return heads
	}
	return heads[1:]
}

// throughRows say where each through train comes from and goes on to. They are nil if there is none.
func (b *book) throughRows(columns []column) (from, to []string) {
	if !slices.ContainsFunc(columns, func(c column) bool { return c.Piece.Calls < len(c.Given.Calls) }) {
		return nil, nil
	}
	from, to = []string{b.say.T(sheets.FromRow), "", ""}, []string{b.say.T(sheets.ToRow), "", ""}
	for _, c := range columns {
		comes, goes, last := "", "", len(c.Given.Calls)-1
		if c.Call > 0 {
			comes = c.Given.Calls[0].Station
		}
		if c.Call+c.Piece.Calls <= last {
			goes = c.Given.Calls[last].Station
		}
		from, to = append(from, b.label(comes)), append(to, b.label(goes))
	}
	return from, to
}

func (b *book) label(id string) string {
	if station, err := b.resolved.Railway.Station(id); id != "" && err == nil {
		return b.resolved.Railway.Stations[station].Label()
	}
	return ""
}

// gridCells leaves out the origin's arrival and the terminus's departure, as a printed timetable does.
func (b *book) gridCells(c column, row int) (arrival, departure cell) {
	arrival, departure = text("", b.style.blank[0]), text("", b.style.blank[1])
	at, there := c.CallAt(row)
	if !there {
		return arrival, departure
	}
	call := c.Given.Calls[at]
	style := func(event int, time, planned plan.Time) int {
		if b.timetable.Rescheduled && time != planned && call.Kind != trains.Cancelled {
			return b.style.changed[call.Kind][event]
		}
		return b.style.call[call.Kind][event]
	}
	if at > 0 {
		arrival = clock(call.Arrival, style(0, call.Arrival, call.PlannedArrival))
	}
	if at < len(c.Given.Calls)-1 {
		departure = clock(call.Departure, style(1, call.Departure, call.PlannedDeparture))
	}
	return arrival, departure
}
