// Package csv writes a timetable as CSV, one row a call. [timetable.Read] reads it back.
package csv

import (
	"io"

	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/timetable"
)

// Write writes the timetable in UTF-8. It starts with a byte-order mark if there is text beyond
// ASCII, and puts an apostrophe before text that a spreadsheet would run as a formula.
func Write(w io.Writer, t *timetable.Timetable) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	if err := t.Validate(); err != nil {
		return err
	}
	listed, columns := calls.Table(t)
	rows := [][]string{nil}
	for _, column := range columns {
		rows[0] = append(rows[0], column.Header)
	}
	for n, train := range listed {
		for at := range train.Calls {
			row := make([]string, len(columns))
			for i, column := range columns {
				row[i] = column.Format(&listed[n], &train.Calls[at])
			}
			rows = append(rows, row)
		}
	}
	return table.WriteCSV(w, rows)
}
