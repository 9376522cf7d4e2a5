package workspace

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/controller"
	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/export/working"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Download is a file on offer.
type Download struct {
	File  string `json:"file"`
	Title string `json:"title"`
}

const planFile = "plan.xlsx"

func (w *work) downloads(say words.Printer) []Download {
	offered := []Download{
		{"timetable.xlsx", say.T("Working and public timetable")},
		{sharedFile, say.T("Plan and timetable in one file")},
		{"departures.xlsx", say.T("Departure sheets")},
		{"drivers.xlsx", say.T("Drivers' sheets")},
		{"timetable.csv", say.T("Every call")},
		{"graph.svg", say.T("Train graph")},
		{"graph.html", say.T("Train graph to explore")},
		{"platforms.svg", say.T("Platform occupation")},
		{"vehicles.svg", say.T("Vehicles")},
		{"lists.sml", say.T("CPN ML lists")},
		{"model.cpn", say.T("Model for CPN Tools")},
		{"model.xml", say.T("The modelling tool's file")},
		{"gtfs.zip", say.T("GTFS feed")},
		{"updates.pb", say.T("GTFS trip updates")},
		{"working-lists.zip", say.T("Stations' working lists")},
		{"controller.zip", say.T("Train controller's files")},
		{planFile, say.T("The plan")},
	}
	if w.basis != nil || w.date != 0 {
		return slices.Insert(offered, 0, Download{"notice.xlsx", say.T("Amendment notice")})
	}
	return offered
}

// An Order is for one of the downloads. Day and Line narrow it, where they are set.
type Order struct {
	File string   `json:"file"`
	Day  plan.Day `json:"day"`
	Line string   `json:"line"`
}

// Download returns a file's content, and touches no disk.
func (ws *Workspace) Download(o Order, say words.Printer) ([]byte, error) {
	w := ws.current()
	if w.book == nil ||
		!slices.ContainsFunc(w.downloads(say), func(offered Download) bool { return offered.File == o.File }) {
		return nil, errors.New("there is no such download; choose one from the list")
	}
	if o.File == planFile {
		files, err := w.book.Files(planFile, say)
		return files[planFile], err
	}
	if err := w.needTable(say); err != nil {
		return nil, err
	}
	table := w.toDownload(o.Day)
	options := export.Options{
		Period:   w.period,
		Diagram:  diagram.Options{Line: o.Line, Language: say.Tag()},
		Workbook: xlsx.Options{Language: say.Tag()},
	}
	chart := func(draw func(io.Writer, *timetable.Timetable, diagram.Options) error) ([]byte, error) {
		return atomicfile.Render(func(w io.Writer) error { return draw(w, table, options.Diagram) })
	}
	switch o.File {
	case sharedFile:
		return w.sharedContent(say)
	case "notice.xlsx":
		return w.notice(ws.ctx, say)
	case "platforms.svg":
		return chart(diagram.WritePlatforms)
	case "vehicles.svg":
		return chart(diagram.WriteVehicles)
	case "working-lists.zip":
		return zipped(working.Files(nowhere, table))
	case "controller.zip":
		return zipped(controller.Files(nowhere, table))
	case "departures.xlsx":
		options.Workbook.Documents = []xlsx.Document{xlsx.Departures}
	case "drivers.xlsx":
		options.Workbook.Documents = []xlsx.Document{xlsx.Drivers}
	}
	files, err := export.Files([]string{o.File}, table, options)
	return files[o.File], err
}

// toDownload returns the open date as a plain day, or else the whole period unless a day of the week is chosen.
func (w *work) toDownload(day plan.Day) *timetable.Timetable {
	if w.date != 0 && !w.table.Rescheduled {
		if plain, err := w.period.OnDate(w.date); err == nil {
			return plain
		}
	}
	if day == 0 {
		return w.table
	}
	return w.table.On(day)
}

// nowhere is a folder in which no old files can be.
var nowhere = filepath.Join(os.DevNull, "files")

func zipped(files map[string][]byte, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for _, path := range slices.Sorted(maps.Keys(files)) {
		entry, err := archive.Create(filepath.Base(path))
		if err == nil {
			_, err = entry.Write(files[path])
		}
		if err != nil {
			return nil, err
		}
	}
	err = archive.Close()
	return content.Bytes(), err
}
