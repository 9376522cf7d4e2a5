package planedit

import (
	"maps"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/table"
)

// A merger makes the same changes to a typed sheet that lead from one saved table to another.
// Rows go by their first column, and those that share it by their order.
type merger struct {
	*planbook.Sheet
	header int
	key    string
}

func merge(s *planbook.Sheet, before, after records) {
	if after.headers == nil {
		return
	}
	m := merger{s, s.Header(), after.headers[0]}
	done := map[string]bool{}
	for _, row := range after.rows {
		if id := row[m.key]; !done[id] {
			done[id] = true
			m.mergeGroup(id, before, after)
		}
	}
	m.sumAgain()
}

// column finds a saved header among the typed ones, or adds it.
func (m merger) column(header string) int {
	at := slices.IndexFunc(m.Rows[m.header].Cells, func(typed string) bool { return SameHeader(typed, header) })
	if at < 0 {
		at = len(m.Rows[m.header].Cells)
		m.Set(m.header, at, header)
	}
	return at
}

func (m merger) mergeGroup(id string, before, after records) {
	other := func(row map[string]string) bool { return row[m.key] != id }
	was := slices.DeleteFunc(slices.Clone(before.rows), other)
	is := slices.DeleteFunc(slices.Clone(after.rows), other)
	if slices.EqualFunc(was, is, maps.Equal) {
		return
	}
	var typed []int
	key := m.column(m.key)
	end := len(m.Rows)
	for r := m.header + 1; r < len(m.Rows); r++ {
		if table.NameKey(m.Rows[r].Cell(key)) == table.NameKey(id) {
			typed = append(typed, r)
		}
	}
	if end > m.header+1 && m.Rows[end-1].IsTotal() {
		end--
	}
	for i, row := range is {
		old := map[string]string{}
		switch {
		case i < len(typed) && i < len(was):
			old = was[i]
		case len(typed) > 0 && len(was) > 0: // it is split off the last, whose notes it takes
			last := typed[len(typed)-1]
			m.Rows = slices.Insert(m.Rows, last+1, planbook.Row{Cells: m.Rows[last].Cells})
			typed = append(typed, last+1)
			old = is[i-1]
		case i >= len(typed):
			m.Rows = slices.Insert(m.Rows, end, planbook.Row{})
			typed = append(typed, end)
			end++
		}
		for _, header := range slices.Concat(after.headers, before.headers) {
			if row[header] != old[header] {
				m.Set(typed[i], m.column(header), row[header])
			}
		}
	}
}

// sumAgain brings a last row of totals up to date.
func (m merger) sumAgain() {
	last := len(m.Rows) - 1
	if !m.Rows[last].IsTotal() {
		return
	}
	for c, cell := range m.Rows[last].Cells {
		if _, err := table.ParseFloat(cell); err == nil {
			sum := 0.0
			for _, row := range m.Rows[m.header+1 : last] {
				value, _ := table.ParseFloat(row.Cell(c)) // what is no number adds nothing
				sum += value
			}
			m.Set(last, c, strconv.FormatFloat(sum, 'f', -1, 64))
		}
	}
}
