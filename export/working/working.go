// Package working writes each station's working list: the routes that its signaller sets, in order.
package working

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/running"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

type entry struct {
	time      plan.Time // on the clock of the first day
	train     *running.Train
	call      int
	movement  string
	neighbour int
}

// WriteDir writes one CSV file a station, with the columns time, train, track, route and neighbour,
// and returns their paths. The neighbour is where an arrival comes from, or where the train goes next.
func WriteDir(dir string, t *timetable.Timetable) ([]string, error) {
	line, trains, err := running.Of(t)
	if err != nil {
		return nil, err
	}
	standard := interlocking.NewStandard(line)
	var batch atomicfile.Batch
	defer batch.Discard()
	var paths []string
	for s, entries := range entriesOf(standard, trains) {
		rows := [][]string{{"time", "train", "track", "route", "neighbour"}}
		for _, e := range entries {
			track := e.train.Calls[e.call].Track
			rows = append(rows, []string{
				(e.time - e.train.Shift).String(), e.train.Name(), strconv.Itoa(track),
				e.movement + ", " + standard.TrackName(s, track, e.train.Direction), line.Stations[e.neighbour].ID,
			})
		}
		paths = append(paths, filepath.Join(dir, fileName(s, line)))
		if err := batch.Add(paths[s], func(w io.Writer) error { return table.WriteCSV(w, rows) }); err != nil {
			return nil, err
		}
	}
	return paths, batch.Commit()
}

// entriesOf lists each station's movements by time. A train that passes on a loop needs two routes.
func entriesOf(standard *interlocking.Standard, trains []running.Train) [][]entry {
	entries := make([][]entry, len(standard.Line.Stations))
	for t := range trains {
		train := &trains[t]
		for i, call := range train.Calls {
			s := train.Station(i)
			if call.Kind == timetable.Pass && standard.TrackName(s, call.Track, train.Direction) == "straight" {
				entries[s] = append(entries[s], entry{call.Arrival, train, i, "through", train.Station(i + 1)})
				continue
			}
			if i > 0 {
				entries[s] = append(entries[s], entry{call.Arrival, train, i, "arrive", train.Station(i - 1)})
			}
			if i < train.Last() {
				entries[s] = append(entries[s], entry{call.Departure, train, i, "depart", train.Station(i + 1)})
			}
		}
	}
	for _, list := range entries {
		slices.SortStableFunc(list, func(a, b entry) int { return cmp.Compare(a.time, b.time) })
	}
	return entries
}

// fileName starts with the station's place on the line, so it is unique whatever is left of the id.
func fileName(station int, line *railway.Line) string {
	const longest = 40
	id := []rune(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mn) {
			return r
		}
		return '_'
	}, line.Stations[station].ID))
	return fmt.Sprintf("%02d-%s.csv", station+1, string(id[:min(len(id), longest)]))
}
