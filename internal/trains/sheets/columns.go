package sheets

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An identity tells trains apart.
type identity struct {
	number string
	day    plan.Day
}

func identify(number string, day plan.Day) identity { return identity{table.Key(number), day} }

// A column is one train, or one piece of its route, as a grid now shows it.
type column struct {
	grid            Grid
	index, headRow  int
	number, pattern string
	day             plan.Day
	cells           []cell
}

// A cell is a time at one of the grid's stations, or [trains.Unknown] if it is empty.
type cell struct {
	station, event int // event is 0 for the arrival and 1 for the departure
	row            int
	time           plan.Time
}

func (r *reader) fail(c *column, row int, format string, args ...any) {
	letters, _ := excelize.ColumnNumberToName(c.index + 1) // the cell was read from there
	r.problems.Add(table.Problem{
		File:    r.book.Name(),
		Sheet:   c.grid.Name,
		Row:     row,
		Column:  letters,
		Message: fmt.Sprintf(format, args...),
	})
}

func cellOf(line table.Line, i int) string {
	if i < len(line.Cells) {
		return line.Cells[i]
	}
	return ""
}

// columns reads a grid. It reports false for a sheet that is missing, or is not a grid at all.
func (r *reader) columns(grid Grid) (columns []*column, found bool) {
	sheet := r.book.Named(grid.Name, r.problems)
	if sheet == nil {
		return nil, false
	}
	heads := map[string]table.Line{}
	width := 0
	var body []table.Line
	for _, line := range sheet.Lines {
		if mark := cellOf(line, HeadColumns-1); words.Is(mark, ArrivalRow) || words.Is(mark, DepartureRow) {
			body = append(body, line)
			width = max(width, len(line.Cells))
		} else if body == nil {
			for _, head := range []string{TrainRow, PatternRow, DayRow} {
				if words.Is(line.Cells[0], head) {
					heads[head] = line
				}
			}
		}
	}
	numbers, headed := heads[TrainRow]
	if !headed || body == nil {
		if r.written != nil {
			sheet.Fail(r.problems, errors.New(
				"its rows of trains and times are not where they were written; put them back, or remove the sheet"))
		}
		return nil, false
	}
	stations := r.stationsOf(grid, body)
	for i := HeadColumns; i < max(width, len(numbers.Cells)); i++ {
		c := &column{
			grid:    grid,
			index:   i,
			headRow: numbers.Number,
			number:  cellOf(numbers, i),
			pattern: cellOf(heads[PatternRow], i),
		}
		if err := c.day.UnmarshalText([]byte(cellOf(heads[DayRow], i))); err != nil {
			r.fail(c, heads[DayRow].Number, "%v", err)
		}
		r.readCells(c, body, stations)
		if c.number != "" {
			columns = append(columns, c)
		} else if slices.ContainsFunc(c.cells, func(c cell) bool { return c.time != trains.Unknown }) {
			r.fail(c, c.headRow, "these times have no train; give it a number, or clear the column")
		}
	}
	return columns, true
}

// stationsOf finds each row's place among the grid's stations, or -1. Rows go by their order unless
// some have come or gone, since a station may have been renamed, or share its name.
func (r *reader) stationsOf(grid Grid, body []table.Line) []int {
	places := make([]int, len(body))
	at := -1
	for i, line := range body {
		switch {
		case len(body) == 2*len(grid.Stations):
			places[i] = i / 2
		case line.Cells[0] == "" && i > 0:
			places[i] = places[i-1]
		default:
			places[i] = slices.IndexFunc(grid.Stations[at+1:], func(s int) bool {
				return table.Key(r.rail.Stations[s].Label()) == table.Key(line.Cells[0])
			})
			if places[i] >= 0 {
				at += places[i] + 1
				places[i] = at
			}
		}
	}
	return places
}

func (r *reader) readCells(c *column, body []table.Line, stations []int) {
	for n, line := range body {
		own := cell{station: stations[n], row: line.Number, time: trains.Unknown}
		if words.Is(line.Cells[HeadColumns-1], DepartureRow) {
			own.event = 1
		}
		if text := strings.Trim(table.Plain(cellOf(line, c.index)), "()*- "); text != "" {
			var err error
			if own.time, err = plan.ParseTime(text); err != nil {
				r.fail(c, line.Number, "%v", err)
				continue
			}
		}
		c.cells = append(c.cells, own)
	}
}
