// Package annotations carries what people have added to a timetable's file over to the file that replaces it:
// their columns of notes, their comments on cells, and their own sheets.
package annotations

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
)

// Files returns what to write, by path, so that fresh content replaces an old timetable and nothing is lost.
// Notes go with their calls. If the old file holds more than that, it is kept beside the new one as keptAs.
func Files(rail *railway.Network, path string, old, fresh []byte) (files atomicfile.Files, keptAs string, err error) {
	carry := carryInCSV
	if table.IsWorkbook(fresh) {
		carry = carryInWorkbook
	}
	content, whole, err := carry(rail, old, fresh)
	if err != nil {
		return nil, "", fmt.Errorf("cannot keep the notes of %s: %w", path, err)
	}
	files = atomicfile.Files{path: content}
	if !whole {
		keptAs = atomicfile.OldNameOf(path)
		files[keptAs] = old
	}
	return files, keptAs, nil
}

func carryInCSV(rail *railway.Network, old, fresh []byte) (content []byte, whole bool, err error) {
	before := readCalls(rail, old)
	if before == nil {
		return fresh, len(bytes.TrimSpace(old)) == 0, nil
	}
	after := readCalls(rail, fresh)
	if after == nil || len(before.noteColumns)+len(before.titles) == 0 {
		return fresh, !before.hasNotes(), nil
	}
	notes, whole := before.notesByRowOf(after)
	var rows [][]string
	for _, title := range before.titles {
		rows = append(rows, title.Cells)
	}
	width := len(after.header.Cells)
	rows = append(rows, slices.Concat(after.header.Cells, before.notesIn(before.header)))
	for _, call := range after.calls {
		row := make([]string, width+len(before.noteColumns))
		copy(row, call.Cells)
		copy(row[width:], notes[call.Number])
		rows = append(rows, row)
	}
	content, err = atomicfile.Render(func(w io.Writer) error { return table.WriteCSV(w, rows) })
	return content, whole && !table.IsWorkbook(old), err
}
