package table_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/files/table"
)

// Excel takes a year that is typed in the Buddhist era for one of the Christian era, 543 years on.
func TestExcelsDateCellsAreReadInAnyFormatAndEitherEra(t *testing.T) {
	formats := []string{
		"m/d/yy", "d/m/yyyy", "dd-mmm-yy", "d mmmm yyyy", "yyyy-mm-dd", "[$-107041E]d mmmm yyyy", "[$-1070000]d/m/yy",
		"d-mmm", "dddd, mmmm d, yyyy", "d/m/yyyy h:mm", "d.m.yyyy", "General",
	}
	for _, year := range []int{2027, 2570} {
		for _, format := range formats {
			file := excelize.NewFile()
			style, err := file.NewStyle(&excelize.Style{CustomNumFmt: &format})
			require.NoError(t, err)
			serial := time.Date(year, time.March, 4, 0, 0, 0, 0, time.UTC).Unix()/86400 + 25569
			require.NoError(t, file.SetSheetCol("Sheet1", "A1", &[]any{"from", serial}))
			require.NoError(t, file.SetCellStyle("Sheet1", "A2", "A2", style))
			content, err := file.WriteToBuffer()
			require.NoError(t, err)

			grid := table.Read("", "Sheet1", content.Bytes(), table.Schema{Required: []string{"from"}},
				&table.Problems{})
			date, err := table.ParseDate(grid.Lines[1].Cells[0])
			require.NoError(t, err, format)
			assert.Equal(t, "2027-03-04", date.Format(time.DateOnly), format)
		}
	}
}
