package planedit

import (
	"slices"

	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

// Follow brings the tables that rest on an edited one into step with it. oldIDs are those that the table had, as they
// are now spelt. It never invents or removes anything that the planner could not tell from the edit.
func Follow(book *planbook.Book, edited string, oldIDs []string) {
	ids := IDs(book.Sheet(edited))
	isNetwork := len(rowsOf(book.Sheet(planfiles.Lines))) > 0
	switch {
	case slices.Equal(ids, oldIDs):
	case edited == planfiles.Stations && !isNetwork:
		followInPatterns(book.Sheet(planfiles.Patterns), oldIDs, ids)
		followInSections(book.Sheet(planfiles.Sections), oldIDs, ids)
	case edited == planfiles.Patterns:
		for _, id := range ids {
			if !hasID(oldIDs, id) && !isNetwork {
				startPattern(book, id)
			}
		}
		dropRowsOfGone(book.Sheet(planfiles.Frequency), oldIDs, ids)
	}
}

// rowsOf lists the numbers of the rows below a sheet's header that hold anything.
func rowsOf(sheet *planbook.Sheet) (rows []int) {
	if sheet == nil {
		return nil
	}
	for r := sheet.Header() + 1; r < len(sheet.Rows); r++ {
		if len(sheet.Rows[r].Cells) > 0 && !sheet.Rows[r].IsTotal() {
			rows = append(rows, r)
		}
	}
	return rows
}

func columnOfStation(patterns *planbook.Sheet, id string) int {
	return indexOfID(patterns.Rows[patterns.Header()].Cells, id)
}

func isTicked(row planbook.Row, column int) bool {
	stops, _ := table.ParseFlag(row.Cell(column)) // what is no tick is no stop
	return stops
}

// followInPatterns gives each station a column, in the order of the line. A pattern that stopped everywhere still does.
func followInPatterns(patterns *planbook.Sheet, oldIDs, ids []string) {
	if patterns == nil || len(patterns.Rows) == 0 {
		return
	}
	header := patterns.Header()
	var kept []int
	for c, heading := range patterns.Rows[header].Cells {
		if !hasID(oldIDs, heading) && !hasID(ids, heading) {
			kept = append(kept, c)
		}
	}
	before := planbook.Sheet{Table: patterns.Table, Rows: slices.Clone(patterns.Rows)}
	isPattern := rowsOf(patterns)
	for r := header; r < len(patterns.Rows); r++ {
		row := before.Rows[r]
		stoppedEverywhere := slices.Contains(isPattern, r) &&
			!slices.ContainsFunc(oldIDs, func(id string) bool { return !isTicked(row, columnOfStation(&before, id)) })
		patterns.Rows[r].Cells = nil
		for at, c := range kept {
			patterns.Set(r, at, row.Cell(c))
		}
		for n, id := range ids {
			cell := row.Cell(columnOfStation(&before, id))
			switch isNew := columnOfStation(&before, id) < 0; {
			case r == header:
				cell = id
			case isNew && stoppedEverywhere:
				cell = "1"
			}
			patterns.Set(r, len(kept)+n, cell)
		}
	}
}

// followInSections gives each new pair of neighbours the row of the section that it lies in, or that it extends.
func followInSections(sections *planbook.Sheet, oldIDs, ids []string) {
	from := columnNamed(sections, "from")
	to := columnNamed(sections, "to")
	if from < 0 || to < 0 || len(oldIDs) < 2 {
		return
	}
	oldRows := map[int]planbook.Row{} // by the first of its stations
	rest := slices.Clone(sections.Rows[:sections.Header()+1])
	for _, row := range sections.Rows[sections.Header()+1:] {
		one := indexOfID(oldIDs, row.Cell(from))
		other := indexOfID(oldIDs, row.Cell(to))
		if min(one, other) >= 0 && max(one, other)-min(one, other) == 1 {
			oldRows[min(one, other)] = row
		} else if len(row.Cells) > 0 {
			rest = append(rest, row)
		}
	}
	sections.Rows = rest
	passed := 0
	for i := 0; i+1 < len(ids); i++ {
		passed = max(passed, min(indexOfID(oldIDs, ids[i]), len(oldIDs)-2))
		row, isListed := oldRows[passed]
		if !isListed {
			continue
		}
		last := len(sections.Rows)
		if isSame := hasID(oldIDs[passed:passed+2], ids[i]) && hasID(oldIDs[passed:passed+2], ids[i+1]); isSame {
			sections.Rows = append(sections.Rows, row)
			continue
		}
		sections.Rows = append(sections.Rows, planbook.Row{Cells: row.Cells})
		sections.Set(last, from, ids[i])
		sections.Set(last, to, ids[i+1])
	}
}

// startPattern makes a pattern that has only its name stop everywhere, and asks for one train of it in each window.
func startPattern(book *planbook.Book, id string) {
	patterns := book.Sheet(planfiles.Patterns)
	name := columnNamed(patterns, "id")
	at := slices.IndexFunc(patterns.Rows, func(row planbook.Row) bool { return row.Cell(name) == id })
	types := IDs(book.Sheet(planfiles.Trains))
	train := columnNamed(patterns, "train")
	others := slices.DeleteFunc(slices.Clone(patterns.Rows[at].Cells), func(cell string) bool { return cell == "" })
	if len(others) > 1 || types == nil || train < 0 {
		return
	}
	patterns.Set(at, train, types[0])
	for _, station := range IDs(book.Sheet(planfiles.Stations)) {
		if column := columnOfStation(patterns, station); column >= 0 {
			patterns.Set(at, column, "1")
		}
	}
	frequency := book.Sheet(planfiles.Frequency)
	pattern := columnNamed(frequency, "pattern")
	direction := columnNamed(frequency, "direction")
	isOfIt := func(row planbook.Row) bool { return table.Key(row.Cell(pattern)) == table.Key(id) }
	if pattern < 0 || direction < 0 || slices.ContainsFunc(frequency.Rows, isOfIt) {
		return
	}
	row := slices.Max(append(rowsOf(frequency), frequency.Header())) + 1
	frequency.Rows = slices.Insert(frequency.Rows, row, planbook.Row{})
	frequency.Set(row, pattern, id)
	frequency.Set(row, direction, string(plan.Both))
	for c, heading := range frequency.Rows[frequency.Header()].Cells {
		if _, err := plan.ParseWindow(heading); err == nil {
			frequency.Set(row, c, "1")
		}
	}
	merger{Sheet: frequency, header: frequency.Header()}.sumAgain()
}

func dropRowsOfGone(frequency *planbook.Sheet, oldIDs, ids []string) {
	if pattern := columnNamed(frequency, "pattern"); pattern >= 0 {
		frequency.Rows = slices.DeleteFunc(frequency.Rows, func(row planbook.Row) bool {
			return hasID(oldIDs, row.Cell(pattern)) && !hasID(ids, row.Cell(pattern))
		})
	}
}
