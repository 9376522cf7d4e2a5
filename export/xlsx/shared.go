package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/timetable"
)

// WriteWithPlan writes one workbook that holds a timetable and its plan, to hand to a colleague.
// Both plan.Load and [timetable.Load] open it. It has no sheets for paper, so of the options only Language counts.
func WriteWithPlan(w io.Writer, t *timetable.Timetable, options Options) error {
	listed, err := callSheets(t)
	if err := cmp.Or(err, guard.Writer(w)); err != nil {
		return err
	}
	saved, err := t.Plan.Files(filepath.Join(os.DevNull, "plan")) // where no old files can be
	if err != nil {
		return err
	}
	tables := map[string][]byte{}
	for path, content := range saved {
		tables[filepath.Base(path)] = content
	}
	shared, err := planbook.FromFolder(tables)
	if err != nil {
		return err
	}
	for _, name := range []string{sheets.Calls, sheets.Disruptions} {
		if sheet := listed.Named(name); sheet != nil {
			shared.Sheets = append(shared.Sheets, *sheet)
		}
	}
	return planbook.Teach(w, shared.Sheets, words.In(options.Language))
}

// callSheets returns the sheets from which a timetable is read back, as text.
func callSheets(t *timetable.Timetable) (_ *planbook.Book, err error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	b := &book{file: excelize.NewFile(), timetable: t, resolved: resolved}
	defer func() { err = errors.Join(err, b.file.Close()) }()
	b.addStyles()
	b.writeCalls()
	b.writeDisruptions()
	var content bytes.Buffer
	if err := cmp.Or(b.err, b.file.Write(&content)); err != nil {
		return nil, err
	}
	return planbook.FromWorkbook("timetable", content.Bytes())
}
