package xlsx

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/compare"
)

// WriteComparison writes how a timetable differs from an earlier one. The first sheet is the amendment notice, which
// is the one that prints. The others have the figures side by side, and every stop of each train that differs.
// Of the options it uses only the language.
func WriteComparison(w io.Writer, now *timetable.Timetable, report *compare.Report, options Options) (err error) {
	if now == nil || report == nil {
		return railway.InputError("there is no comparison; make one with compare.Timetables")
	}
	rail, err := railway.New(now.Plan)
	if err := cmp.Or(err, guard.Writer(w)); err != nil {
		return err
	}
	b := &book{
		file:      excelize.NewFile().SetZipWriter(newArchive),
		timetable: now,
		// The sheets name only the railway and its days, so the trains need not fit it.
		resolved: &trains.Timetable{Railway: rail, Origin: now.Days()[0]},
		say:      words.In(options.Language),
	}
	defer func() { err = errors.Join(err, b.file.Close()) }()
	b.try(b.file.SetSheetName(b.file.GetSheetName(0), b.say.T("Amendment notice")))
	b.addStyles()
	b.writeNotice(report.Amendments)
	b.writeFigures(report)
	b.writeAmendedStops(report.Amendments)
	if b.err != nil {
		return b.err
	}
	return b.file.Write(w)
}

func (b *book) writeFigures(report *compare.Report) {
	s := b.newSheet(b.say.T("Side by side"), layout{widths: []float64{46, 26, 26}, headRows: 1})
	s.header("", b.say.T("Before"), b.say.T("Now"))
	for _, row := range report.Rows(b.say.Tag()) {
		s.add(text(row.Label, 0), text(row.Old, b.style.centred), text(row.New, b.style.centred))
	}
	for _, warning := range report.Warnings {
		s.add(text(warning, b.style.note))
	}
	s.finish()
}

func (b *book) writeAmendedStops(amendments timetable.Amendments) {
	_, nameWidth := b.stationLabels()
	widths := []float64{12, 14, nameWidth, 14, 14, 10, 14, 14, 10, 70}
	s := b.newSheet(b.say.T("Changes"), layout{widths: widths, headRows: 1})
	s.header(b.say.T("Train"), b.say.T("Pattern"), b.say.T("Station"),
		b.say.T("Old arrival"), b.say.T("Old departure"), b.say.T("Old track"),
		b.say.T("New arrival"), b.say.T("New departure"), b.say.T("New track"), b.say.T("What happens"))
	cellsOf := func(stop *timetable.StopTime) []cell {
		if stop == nil {
			return make([]cell, 3)
		}
		return []cell{
			clock(stop.Arrival, b.style.time), clock(stop.Departure, b.style.time), trackCell(stop, b.style.centred),
		}
	}
	for _, a := range slices.Concat(amendments.Added, amendments.Removed, amendments.Changed, amendments.Reassigned) {
		a = labelled.Amendment(b.resolved.Railway, a)
		sentence := a.In(b.say.Tag())
		for _, stop := range a.Stops {
			head := []cell{
				text(b.say.OnDay(a.Day, a.Train), b.style.centred), text(a.Pattern, 0), text(stop.Station, 0),
			}
			s.add(slices.Concat(head, cellsOf(stop.Old), cellsOf(stop.New), []cell{text(sentence, 0)})...)
			sentence = ""
		}
	}
	s.finish()
}

func trackCell(stop *timetable.StopTime, style int) cell {
	if stop == nil || stop.Track == 0 {
		return text("", style)
	}
	return number(stop.Track, style)
}
