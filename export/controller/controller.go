// Package controller writes and reads the files from which a train controller drives a teaching railway,
// one for each vehicle. The controller plays a timetable minute as one second.
package controller

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// WriteDir writes vehicle-1.csv, vehicle-2.csv and so on for a timetable of one day, and returns
// their paths. Times are rounded up to minutes, and a pass is a stop of no length.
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
	if days := t.Days(); len(days) > 1 {
		return nil, railway.InputError("the controller plays one day; name the day, such as %v", days[0])
	}
	made, err := roster.Make(t)
	if err != nil {
		return nil, err
	}
	byNumber := map[string]trains.Train{}
	for _, train := range running {
		byNumber[train.Number] = train
	}
	files := atomicfile.Files{}
	for _, vehicle := range made.Vehicles {
		rows := [][]string{{"Station", "Arrive", "Dwell", "Depart"}}
		for _, trip := range vehicle.Trips {
			if rows, err = appendTrip(rows, rail, byNumber[trip.Train]); err != nil {
				return nil, err
			}
		}
		rows = append(rows, []string{"END", "OF", "THE", "DAY"})
		if files[vehiclePath(dir, vehicle.Number)], err = atomicfile.Render(func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) }); err != nil {
			return nil, err
		}
	}
	// The controller would drive a vehicle that is left over from a larger roster.
	if stale := vehiclePath(dir, len(files)+1); exists(stale) {
		return nil, fmt.Errorf("%s is from another roster; remove the old files, or give another folder", stale)
	}
	return files, nil
}

func vehiclePath(dir string, number int) string {
	return filepath.Join(dir, fmt.Sprintf("vehicle-%d.csv", number))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func minutesUp(time plan.Time) int { return int(time+59) / 60 }

func clock(minutes int) string { return fmt.Sprintf("%d:%02d", minutes/60, minutes%60) }

func appendTrip(rows [][]string, rail *railway.Network, train trains.Train) ([][]string, error) {
	for i, call := range train.Calls {
		if call.Track < 1 || call.Track > 9 {
			return nil, railway.InputError("train %s uses track %d of %s, and the controller reads one digit; give it a track from 1 to 9", train.Number, call.Track, call.Station)
		}
		name := strings.ReplaceAll(rail.Stations[train.Station(i)].Label(), "\n", " ")
		arrives, departs := minutesUp(call.Arrival), minutesUp(call.Departure)
		row := []string{fmt.Sprintf("st%d%d (%s)", train.Station(i)+1, call.Track, name), clock(arrives), clock(departs - arrives), clock(departs)}
		switch i {
		case 0:
			row[1], row[2] = "-", "-"
		case train.Last():
			row[2], row[3] = "-", "-"
		}
		rows = append(rows, row)
	}
	return rows, nil
}
