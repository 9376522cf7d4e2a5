// Package export writes a timetable in the format that a file's name asks for.
// Each format also has a package of its own, which writes to an [io.Writer].
//
//	.xlsx  the workbook
//	.csv   one row a call
//	.sml   CPN ML lists
//	.cpn   a whole model for CPN Tools
//	.xml   the modelling tool's file
//	.zip   a GTFS feed
//	.pb    GTFS-Realtime trip updates
//	.svg   the train graph
//	.html  the train graph as an interactive page
package export

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Options hold the options of each format.
type Options struct {
	CPN      cpn.Options
	Diagram  diagram.Options
	Workbook xlsx.Options
	// Date is the service day of trip updates. The zero value is the plan's start_date.
	Date time.Time
	// Period is the timetable from which that date was taken, if any. Trip updates then use the ids of its feed.
	Period *timetable.Timetable
}

type format func(io.Writer, *timetable.Timetable) error

func withOptions[T any](write func(io.Writer, *timetable.Timetable, T) error, options T) format {
	return func(w io.Writer, t *timetable.Timetable) error { return write(w, t, options) }
}

func (o Options) formatOf(path string) (format, error) {
	o.CPN.Line = cmp.Or(o.CPN.Line, o.Diagram.Line)
	formats := map[string]format{
		".xlsx": withOptions(xlsx.WriteWith, o.Workbook),
		".csv":  csv.Write,
		".sml":  withOptions(cpn.WriteLists, o.CPN),
		".cpn":  withOptions(cpn.WriteModel, o.CPN),
		".xml":  withOptions(cpn.WriteToolFile, o.CPN),
		".zip":  gtfs.Write,
		".pb":   o.writeUpdates,
		".html": withOptions(diagram.WriteHTML, o.Diagram),
		".svg":  withOptions(diagram.WriteSVG, o.Diagram),
	}
	if write, ok := formats[strings.ToLower(filepath.Ext(path))]; ok {
		return write, nil
	}
	known := strings.Join(slices.Sorted(maps.Keys(formats)), ", ")
	return nil, plan.InputErrors{{File: path, Message: "the format is not known; end the name in one of " + known}}
}

func (o Options) writeUpdates(w io.Writer, t *timetable.Timetable) error {
	return gtfs.WriteUpdatesIn(w, t, o.Date, o.Period)
}

// CheckName reports whether a file's name picks a format, so that a slip can be caught before a long search.
func CheckName(path string) error {
	_, err := Options{}.formatOf(path)
	return err
}

// WriteFile writes one file with the default options. A failure leaves any old file as it was.
func WriteFile(path string, t *timetable.Timetable) error {
	return WriteFiles([]string{path}, t, Options{})
}

// WriteFiles writes several files, and replaces them together or not at all.
func WriteFiles(paths []string, t *timetable.Timetable, options Options) error {
	files, err := Files(paths, t, options)
	if err != nil {
		return err
	}
	return atomicfile.Replace(files)
}

// Files returns what [WriteFiles] would write, by path, and writes nothing.
func Files(paths []string, t *timetable.Timetable, options Options) (map[string][]byte, error) {
	files := atomicfile.Files{}
	for _, path := range paths {
		write, err := options.formatOf(path)
		if err != nil {
			return nil, err
		}
		if files[path], err = atomicfile.Render(func(w io.Writer) error { return write(w, t) }); err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	return files, nil
}
