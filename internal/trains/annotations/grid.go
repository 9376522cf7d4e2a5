package annotations

import (
	"cmp"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/sheets"
)

// isGrid reports whether a sheet of the old workbook is one of those by direction.
func (c *carrier) isGrid(sheet string) bool {
	corner, _ := c.old.GetCellValue(sheet, "A1") // a chart has none
	return sheets.IsGridName(sheet) && (words.Is(corner, sheets.TrainRow) || words.Is(corner, sheets.DayRow))
}

// placeInGrid finds a cell again by its train and its station.
func (c *carrier) placeInGrid(sheet string) placer {
	labels := sync.OnceValues(func() (before, after gridLabels) {
		return labelsOf(c.old, sheet), labelsOf(c.fresh, sheet)
	})
	return func(was cell) (cell, bool) {
		before, after := labels()
		now := cell{
			column: findAgain(before.columns, after.columns, was.column),
			row:    findAgain(before.rows, after.rows, was.row),
		}
		return now, now.column > 0 && now.row > 0
	}
}

// gridLabels say what each row and each column of a grid is for, in any language.
type gridLabels struct{ rows, columns []string }

func labelsOf(file *excelize.File, sheet string) (labels gridLabels) {
	rows, _ := file.GetRows(sheet) // a line that has gone has no sheet, and so no place for a comment
	station := ""
	for _, cells := range rows {
		line := table.Line{Cells: cells}
		first := words.English(cellOf(line, 0))
		station = cmp.Or(first, station)
		labels.rows = append(labels.rows, station) // its arrivals and departures are told apart by their order
		if first != sheets.TrainRow && first != sheets.DayRow {
			continue
		}
		for column, text := range cells {
			if column == len(labels.columns) {
				labels.columns = append(labels.columns, "")
			}
			labels.columns[column] += words.English(text) + "\n"
		}
	}
	return labels
}

// findAgain returns where a label now is, or 0. Places count from 1, and equal labels keep their order.
func findAgain(before, after []string, was int) int {
	if was > len(before) {
		return 0
	}
	label := before[was-1]
	earlier := 0
	for _, other := range before[:was-1] {
		if other == label {
			earlier++
		}
	}
	for i, other := range after {
		if other != label {
			continue
		}
		if earlier == 0 {
			return i + 1
		}
		earlier--
	}
	return 0
}
