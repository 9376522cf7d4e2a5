package table

// Transposed returns the grid from one line down, with its columns as lines.
// Problems in it are still reported by the rows and columns of the file.
func (g *Grid) Transposed(from int) *Grid {
	turned := *g
	turned.Lines = nil
	lines := g.Lines[from:min(len(g.Lines), from+maxColumns)]
	width := 0
	for _, line := range lines {
		width = max(width, len(line.Cells))
		turned.sourceRows = append(turned.sourceRows, line.Number)
	}
	total := 0
	for column := range width {
		cells := make([]string, len(lines))
		for i, line := range lines {
			if column < len(line.Cells) {
				cells[i] = line.Cells[column]
			}
		}
		if from+len(lines) < len(g.Lines) || turned.add(column+1, cells, &total) != nil {
			return g // too large to be a table on its side
		}
	}
	return &turned
}
