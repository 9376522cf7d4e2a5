package xlsx

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/sheets"
	"github.com/railtime/railtime/internal/trains"
)

// What fits on A4 while the print is still easy to read.
const (
	trainsPerPage = 12
	landscapeRows = 50
	portraitRows  = 100
)

// A column is a train, or the piece of its route that lies along a grid.
type column struct {
	*trains.Given
	sheets.Piece
}

func (b *book) columnsOf(grid sheets.Grid) (columns []column) {
	for _, train := range b.resolved.Trains {
		for _, piece := range grid.Pieces(train.Service) {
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
		b.try(fmt.Errorf("%d trains going %s are more than a sheet has columns; write one day at a time, or CSV", len(columns), grid.Direction))
		return
	}
	heads := b.gridHeads(columns)
	rows := len(heads) + 2*len(grid.Stations)
	s := b.newSheet(grid.Name, layout{
		widths:   append(widths, slices.Repeat([]float64{10.5}, len(columns))...),
		headRows: len(heads), headColumns: sheets.HeadColumns,
		pagesWide: (len(columns) + trainsPerPage - 1) / trainsPerPage, pagesTall: (rows + portraitRows - 1) / portraitRows, landscape: rows <= landscapeRows,
	})
	for _, head := range heads {
		s.header(head...)
	}
	for row, station := range grid.Stations {
		arrivals := []cell{text(stations[station].Label(), b.style.label[0]), number(stations[station].Km, b.style.blank[0]), text(sheets.ArrivalRow, b.style.blank[0])}
		departures := []cell{text("", b.style.label[1]), text("", b.style.blank[1]), text(sheets.DepartureRow, b.style.blank[1])}
		for _, c := range columns {
			arrival, departure := b.gridCells(c, row)
			arrivals, departures = append(arrivals, arrival), append(departures, departure)
		}
		s.add(arrivals...)
		s.add(departures...)
	}
	s.finish()
}

func (b *book) gridHeads(columns []column) [][]string {
	heads := [][]string{{sheets.DayRow, "", ""}, {sheets.TrainRow, "", ""}, {sheets.PatternRow, "km", ""}}
	for _, c := range columns {
		for i, value := range []string{c.Day.String(), c.Number, c.Pattern} {
			heads[i] = append(heads[i], value)
		}
	}
	if b.resolved.Weekly() {
		return heads
	}
	return heads[1:]
}

// gridCells leaves out the origin's arrival and the terminus's departure, as a printed timetable does.
func (b *book) gridCells(c column, row int) (arrival, departure cell) {
	arrival, departure = text("", b.style.blank[0]), text("", b.style.blank[1])
	at, there := c.CallAt(row)
	if !there {
		return arrival, departure
	}
	call := c.Given.Calls[at]
	if at > 0 {
		arrival = clock(call.Arrival, b.style.call[call.Kind][0])
	}
	if at < len(c.Given.Calls)-1 {
		departure = clock(call.Departure, b.style.call[call.Kind][1])
	}
	return arrival, departure
}
