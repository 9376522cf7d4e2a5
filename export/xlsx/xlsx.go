// Package xlsx writes a timetable as a workbook that is ready to print.
package xlsx

import (
	"cmp"
	"errors"
	"io"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// A Document is a sheet that is made for paper.
type Document string

// The documents.
const (
	Working    Document = "working"    // the working timetable, for staff
	Public     Document = "public"     // stops only, with regular spells in words
	Departures Document = "departures" // a page for each station
	Drivers    Document = "drivers"    // a page for each train
)

// Options choose what a workbook has. The zero value gives the working and the public timetable, in English.
type Options struct {
	Documents []Document
	// Language is English or Thai. The sheets that are read back keep their English names.
	Language language.Tag
}

// Write is [WriteWith] with the default options.
func Write(w io.Writer, t *timetable.Timetable) error { return WriteWith(w, t, Options{}) }

// WriteWith writes the sheets Summary, Outbound, Inbound and Calls, the documents, and Roster, with Changes and
// Disruptions where there are any. A network has a pair of sheets for each line in place of Outbound and Inbound.
// Where dates differ, Calls holds them all. The other sheets show the usual week, with footnotes and Notices.
// [timetable.Read] reads the timetable back, with the edits to any of its times.
// Times are real time cells, and names are always text, never formulas.
func WriteWith(w io.Writer, t *timetable.Timetable, options Options) (err error) {
	resolved, err := bridge.Resolve(t)
	if err := cmp.Or(err, guard.Writer(w)); err != nil {
		return err
	}
	b := &book{file: excelize.NewFile().SetZipWriter(newArchive), timetable: t, resolved: resolved, say: words.In(options.Language)}
	defer func() { err = errors.Join(err, b.file.Close()) }()
	if b.roster, err = roster.Make(t); err != nil {
		return err
	}
	documents, err := chosenDocuments(options.Documents)
	if err != nil {
		return err
	}
	grids := sheets.Grids(resolved.Railway)
	b.selectForPrint(grids, documents)
	b.addStyles()
	b.writeSummary()
	for _, grid := range grids {
		b.writeGrid(grid)
	}
	b.writeCalls()
	b.writeDocuments(documents)
	b.writeNotices()
	if t.Rescheduled {
		b.writeChanges()
	}
	b.writeDisruptions()
	b.writeRoster()
	b.writeWritten()
	if b.err != nil {
		return b.err
	}
	return b.file.Write(w)
}

func (b *book) writeCalls() {
	listed, columns := calls.Table(b.timetable)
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
	for n := range listed {
		train := &listed[n]
		for at := range train.Calls {
			call := &train.Calls[at]
			for i, column := range columns {
				switch {
				case column.Time != nil:
					row[i] = clock(column.Time(call), b.style.time)
				case column.NumberIn(train, call) != 0:
					row[i] = number(column.NumberIn(train, call), b.style.centred)
				default:
					row[i] = text(column.Format(train, call), 0)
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
