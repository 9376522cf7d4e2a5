// Package xlsx writes a timetable as a workbook that is ready to print.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/sheets"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/timetable"
)

// Write writes the sheets Summary, Outbound, Inbound, Calls and Roster, with Changes and Disruptions
// where there are any. A network has a pair of sheets for each line in place of Outbound and Inbound.
// [timetable.Read] reads the timetable back, with the edits to any of its times.
// Times are real time cells, and names are always text, never formulas.
func Write(w io.Writer, t *timetable.Timetable) (err error) {
	resolved, err := trains.Of(t)
	if err := cmp.Or(err, guard.Writer(w)); err != nil {
		return err
	}
	b := &book{file: excelize.NewFile(), timetable: t, resolved: resolved}
	defer func() { err = errors.Join(err, b.file.Close()) }()
	b.addStyles()
	b.writeSummary()
	for _, grid := range sheets.Grids(resolved.Railway) {
		b.writeGrid(grid)
	}
	b.writeCalls()
	if t.Rescheduled {
		b.writeChanges()
	}
	b.writeDisruptions()
	b.writeRoster()
	b.writeWritten()
	if b.err != nil {
		return b.err
	}
	saved, err := b.file.WriteToBuffer()
	if err != nil {
		return err
	}
	return writeInOrder(w, saved.Bytes())
}

// writeInOrder copies an archive with its parts sorted. The library writes streamed sheets in
// random order, and the same timetable should give the same bytes.
func writeInOrder(w io.Writer, archive []byte) error {
	reader, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	slices.SortFunc(reader.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	writer := zip.NewWriter(w)
	for _, part := range reader.File {
		if err := writer.Copy(part); err != nil {
			return err
		}
	}
	return errors.Join(writer.SetComment(sheets.Seal(reader.File)), writer.Close())
}

func (b *book) writeCalls() {
	columns := calls.Columns(b.timetable)
	var headers []string
	var widths []float64
	for _, column := range columns {
		headers, widths = append(headers, column.Header), append(widths, float64(max(len(column.Header)+2, 11)))
	}
	for _, train := range b.timetable.Trains {
		widths[0], widths[1] = max(widths[0], widthOf(train.Number)), max(widths[1], widthOf(train.Pattern))
	}
	for _, station := range b.timetable.Plan.Stations {
		widths[3] = max(widths[3], widthOf(station.ID))
	}
	s := b.newSheet(sheets.Calls, layout{widths: widths, headRows: 1})
	s.header(headers...)
	row := make([]cell, len(columns))
	for _, train := range b.timetable.Trains {
		for _, call := range train.Calls {
			for i, column := range columns {
				switch {
				case column.Time != nil:
					row[i] = clock(column.Time(&call), b.style.time)
				case column.Number != nil && column.Number(&call) != 0:
					row[i] = number(column.Number(&call), b.style.centred)
				default:
					row[i] = text(column.Format(&train, &call), 0)
				}
			}
			s.add(row...)
		}
	}
	s.finish()
}

func (b *book) writeWritten() {
	s := b.newSheet(sheets.Written, layout{hidden: true})
	s.add(text("railtime keeps the times here as it wrote them, to tell which sheet you have edited.", 0))
	for _, train := range b.resolved.Trains {
		row := []cell{text(train.Number, 0), text(train.Day.String(), 0), text(train.Pattern, 0), text(string(train.Direction), 0)}
		for _, times := range sheets.Pack(train.Given.Calls) {
			row = append(row, text(times, 0))
		}
		s.add(row...)
	}
	s.finish()
}
