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

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

type entry struct {
	time      plan.Time // on the clock of the first day
	train     *trains.Train
	call      int
	movement  string
	neighbour int
}

// WriteDir writes one CSV file a station, with the columns time, train, track, route and neighbour,
// and returns their paths. The neighbour is where an arrival comes from, or where the train goes next.
func WriteDir(dir string, t *timetable.Timetable) ([]string, error) {
	files, err := Files(dir, t)
	if err != nil {
		return nil, err
	}
	return atomicfile.ReplaceInOrder(files)
}

// Files returns what [WriteDir] would write, by path, and writes nothing.
func Files(dir string, t *timetable.Timetable) (map[string][]byte, error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	rail, running := resolved.Railway, resolved.Running()
	files := atomicfile.Files{}
	for s, entries := range entriesOf(rail, running) {
		rows := [][]string{{"time", "train", "track", "route", "neighbour"}}
		for _, e := range entries {
			track := e.train.Calls[e.call].Track
			rows = append(rows, []string{
				(e.time - e.train.Shift).String(), e.train.Name(), strconv.Itoa(track),
				e.movement + ", " + trackName(e.train, e.call), rail.Stations[e.neighbour].ID,
			})
		}
		if files[filepath.Join(dir, fileName(s, rail))], err = atomicfile.Render(func(w io.Writer) error { return table.WriteCSV(w, rows) }); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// entriesOf lists each station's movements by time. A train that passes on a loop needs two routes.
func entriesOf(rail *railway.Network, running []trains.Train) [][]entry {
	entries := make([][]entry, len(rail.Stations))
	for t := range running {
		train := &running[t]
		for i, call := range train.Calls {
			s := train.Station(i)
			if call.Kind == trains.Pass && trackName(train, i) == "straight" {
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

// fileName starts with the station's place in its table, so it is unique whatever is left of the id.
func fileName(station int, rail *railway.Network) string {
	const longest = 40
	id := []rune(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mn) {
			return r
		}
		return '_'
	}, rail.Stations[station].ID))
	return fmt.Sprintf("%02d-%s.csv", station+1, string(id[:min(len(id), longest)]))
}

func trackName(train *trains.Train, call int) string {
	return train.Service.Railway().Stations[train.Station(call)].TrackName(train.Calls[call].Track, train.Service.Calls[call].Heading)
}
