package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
)

func (d *decoder) frequency(t *table.Table) {
	headers := d.windows(t)
	patterns := table.NewNames(d.patternIDs())
	for _, row := range t.Rows {
		row.Need("direction")
		f := Frequency{
			Pattern:   row.Name("pattern", patterns),
			Direction: table.Parse(row, "direction", ParseDirection),
			Trains:    make([]int, len(headers)),
		}
		f.Days, f.Dates = d.readDays(row)
		for w, header := range headers {
			f.Trains[w] = row.Int(header)
		}
		d.Frequency = append(d.Frequency, f)
	}
}

// windows reads the windows, and returns their headers in order of time. That is the order of
// the columns, unless only another order makes sense of them.
func (d *decoder) windows(t *table.Table) (headers []string) {
	written := map[string]Window{}
	for _, header := range t.Extra {
		window, err := ParseWindow(header)
		switch {
		case table.IsNote(header):
		case err != nil:
			t.Fail(header, "%v, or head the column pattern, direction or days", err)
		default:
			headers, written[header] = append(headers, header), window
			d.Windows = append(d.Windows, pastMidnight(window, d.Windows))
		}
	}
	byTime := slices.SortedFunc(slices.Values(headers), func(a, b string) int { return cmp.Compare(written[a].Start, written[b].Start) })
	var sorted []Window
	for _, header := range byTime {
		sorted = append(sorted, written[header])
	}
	if !inSequence(d.Windows) && inSequence(sorted) {
		d.Windows, headers = sorted, byTime
	}
	return headers
}

func inSequence(windows []Window) bool {
	for i := 1; i < len(windows); i++ {
		if windows[i].Start < windows[i-1].End {
			return false
		}
	}
	return true
}

// ParseDirection reads out, in or both, in any letter case, and their longer and Thai names.
func ParseDirection(text string) (Direction, error) {
	switch table.Key(text) {
	case "outbound", "ขาออก":
		return Out, nil
	case "inbound", "ขาเข้า":
		return In, nil
	}
	return table.ParseChoice(text, Out, In, Both)
}

// pastMidnight moves a window to the next day if it is over before the day's first one starts,
// or if the windows have already reached midnight. Any other step back is left for validation
// to report, since it is more likely a slip than a second day.
func pastMidnight(w Window, before []Window) Window {
	if len(before) == 0 {
		return w
	}
	last := before[len(before)-1]
	wraps := last.End >= fullDay && w.End <= last.Start || w.End <= before[0].Start && last.End-w.Start > fullDay/2
	if w.Start < last.End && wraps {
		return Window{w.Start + fullDay, w.End + fullDay}
	}
	return w
}

// upright turns a frequency table that has its windows down the side.
func upright(grid *table.Grid) *table.Grid {
	if (table.Schema{Required: []string{"pattern", "direction"}}).HeadsAll(grid) {
		return grid
	}
	for i, line := range grid.Lines {
		side := slices.IndexFunc(line.Cells, func(cell string) bool { return cell != "" })
		if label := table.NameKey(line.Cells[side]); label == "pattern" || label == "direction" {
			return grid.Transposed(i)
		}
		if _, err := ParseWindow(line.Cells[side]); err == nil && i > 0 {
			return withDirections(grid.Transposed(i - 1))
		}
	}
	return grid
}

// withDirections splits headings such as "local out" into a pattern and a direction.
func withDirections(grid *table.Grid) *table.Grid {
	for i := range grid.Lines {
		line := &grid.Lines[i]
		pattern, direction := "pattern", "direction"
		if i > 0 {
			heading := strings.TrimSuffix(line.Cells[0], ")")
			cut := strings.LastIndexAny(heading, " /(:")
			pattern, direction = strings.TrimRight(heading[:max(cut, 0)], " /(:"), heading[cut+1:]
		}
		line.Cells = append([]string{pattern, direction}, line.Cells[1:]...)
	}
	return grid
}
