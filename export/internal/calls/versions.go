package calls

import (
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/timetable"
)

// Table returns the trains that have rows, and the columns. The columns take pointers into that list.
// A timetable whose dates differ has each version of a train once, with the days and dates on which it runs.
func Table(t *timetable.Timetable) ([]timetable.Train, []Column) {
	if len(t.Exceptions) == 0 {
		return Trains(t), columnsOf(t)
	}
	versions := bridge.SourceOf(t).Versions()
	listed := make([]timetable.Train, len(versions))
	versionOf := map[*timetable.Train]*trains.Version{}
	for i := range versions {
		listed[i] = bridge.TrainOf(&versions[i].Given)
		versionOf[&listed[i]] = &versions[i]
	}
	// The dates may be long, so they stand on a train's first row alone.
	onFirstRow := func(header string, say func(*trains.Version) string) Column {
		return Column{Header: header, Text: func(train *timetable.Train, call *timetable.Call) string {
			if call != &train.Calls[0] {
				return ""
			}
			return say(versionOf[train])
		}}
	}
	return listed, append(columnsOf(&timetable.Timetable{Trains: listed}),
		Column{Header: "version", Text: func(train *timetable.Train, _ *timetable.Call) string {
			return strconv.Itoa(versionOf[train].Index)
		}},
		onFirstRow("days", usualDays),
		onFirstRow("except", func(v *trains.Version) string { return dates.Cell(v.Except) }),
		onFirstRow("also", func(v *trains.Version) string { return dates.Cell(v.Also) }))
}

func usualDays(version *trains.Version) string {
	var names []string
	for _, day := range version.Days {
		if day == 0 {
			return sheets.Daily
		}
		names = append(names, day.String())
	}
	return strings.Join(names, " ")
}
