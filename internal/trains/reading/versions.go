package reading

import (
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// hasVersions reports whether a table of calls is that of a period, with each train once.
func hasVersions(calls *table.Table) bool {
	return calls.Has("days") || calls.Has("except") || calls.Has("also")
}

// readVersion reads when a train runs, from whichever of its rows say.
func readVersion(rows []table.Row) (version trains.Version) {
	said := map[string]string{}
	for _, row := range rows {
		if row.Has("day") || row.Has("day_offset") {
			row.Fail("day", "a timetable that has the column days, except or also names no single day; empty the cell")
		}
		for _, column := range []string{"days", "except", "also"} {
			switch {
			case !row.Has(column) || row.Text(column) == said[column]:
				continue
			case said[column] != "":
				row.Fail(column, "an earlier row of the train says %q; say it once, or give this one another version",
					said[column])
			case column == "days":
				version.Days = table.Parse(row, column, parseUsualDays)
			case column == "except":
				version.Except = table.Parse(row, column, dates.ParseCell)
			default:
				version.Also = table.Parse(row, column, dates.ParseCell)
			}
			said[column] = row.Text(column)
		}
	}
	if said["days"] == "" && said["also"] == "" {
		rows[0].Fail("days", "train %s runs on no day; write daily, its days of the week, or its dates under also",
			rows[0].Text("train"))
	}
	return version
}

func parseUsualDays(text string) ([]plan.Day, error) {
	if table.Key(text) == sheets.Daily {
		return []plan.Day{0}, nil
	}
	var days []plan.Day
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		day, err := plan.ParseDay(word)
		if err != nil {
			return nil, err
		}
		days = append(days, day)
	}
	slices.Sort(days)
	return slices.Compact(days), nil
}

// A versionList holds the versions of a file's trains, each with its draft.
type versionList struct {
	versions []trains.Version
	listed   []sheets.Listed
}

// usual returns a train of its own for each day of the usual week on which a version runs.
func (l *versionList) usual() (usual []sheets.Listed) {
	isWeekly := slices.ContainsFunc(l.versions, namesDays)
	for i, version := range l.versions {
		for _, day := range usualDaysOf(version, isWeekly) {
			draft := *l.listed[i].Draft
			draft.Day = day
			draft.Calls = slices.Clone(draft.Calls)
			draft.Times = slices.Clone(draft.Times)
			usual = append(usual, sheets.Listed{Draft: &draft, Rows: l.listed[i].Rows})
		}
	}
	slices.SortStableFunc(usual, func(a, b sheets.Listed) int { return int(a.Day - b.Day) })
	return usual
}

func namesDays(version trains.Version) bool { return len(version.Days) > 0 && version.Days[0] != 0 }

func usualDaysOf(version trains.Version, isWeekly bool) []plan.Day {
	if isWeekly && slices.Contains(version.Days, 0) {
		return []plan.Day{
			plan.Monday, plan.Tuesday, plan.Wednesday, plan.Thursday, plan.Friday, plan.Saturday, plan.Sunday,
		}
	}
	return version.Days
}

// exceptions completes the versions, and returns what their dates say.
func (l *versionList) exceptions(complete func(sheets.Listed) trains.Given) []trains.Exception {
	for i, version := range l.versions {
		l.versions[i].Given = l.listed[i].Given
		if version.Also != nil {
			l.versions[i].Given = complete(l.listed[i])
		}
	}
	return trains.ExceptionsOf(l.versions)
}
