package planedit

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/timetable"
)

// A Renaming is the ids of one table that have changed.
type Renaming struct {
	Table string
	// newIDs are by the key of the old id.
	newIDs map[string]string
}

// keyColumn names the column by which other tables refer to a table's rows.
func keyColumn(held string) string {
	switch held {
	case planfiles.Calendar:
		return "name"
	case planfiles.Stations, planfiles.Trains, planfiles.Patterns, planfiles.Elements:
		return "id"
	}
	return ""
}

func columnNamed(sheet *planbook.Sheet, name string) int {
	if sheet == nil || len(sheet.Rows) == 0 || name == "" {
		return -1
	}
	return slices.IndexFunc(sheet.Rows[sheet.Header()].Cells, func(header string) bool {
		return table.NameKey(header) == name
	})
}

// IDs lists a table's ids as they are typed, faults or not.
func IDs(sheet *planbook.Sheet) (ids []string) {
	if sheet == nil {
		return nil
	}
	column := columnNamed(sheet, keyColumn(sheet.Table))
	for r := sheet.Header() + 1; column >= 0 && r < len(sheet.Rows); r++ {
		if id := sheet.Rows[r].Cell(column); id != "" {
			ids = append(ids, id)
		}
	}
	return ids
}

// indexOfID returns -1 for an id that is not there, however it is spelt.
func indexOfID(ids []string, id string) int {
	return slices.IndexFunc(ids, func(other string) bool { return table.Key(other) == table.Key(id) })
}

func hasID(ids []string, id string) bool { return indexOfID(ids, id) >= 0 }

// RenamingBetween compares a sheet before and after some of its cells were typed over. A row is renamed if its
// old id is now nowhere, and its new one was nowhere before. So rows that only change places are not.
func RenamingBetween(before, after *planbook.Sheet) Renaming {
	r := Renaming{Table: after.Table, newIDs: map[string]string{}}
	column := columnNamed(before, keyColumn(after.Table))
	oldIDs := IDs(before)
	newIDs := IDs(after)
	for row := before.Header() + 1; column >= 0 && row < min(len(before.Rows), len(after.Rows)); row++ {
		old := before.Rows[row].Cell(column)
		now := after.Rows[row].Cell(column)
		isRespelt := old != now && table.Key(old) == table.Key(now)
		if isRespelt || (old != "" && now != "" && !hasID(newIDs, old) && !hasID(oldIDs, now)) {
			r.newIDs[table.Key(old)] = now
		}
	}
	return r
}

// IsEmpty reports whether nothing is renamed.
func (r Renaming) IsEmpty() bool { return len(r.newIDs) == 0 }

func (r Renaming) of(id string) string {
	if renamed, isRenamed := r.newIDs[table.Key(id)]; isRenamed {
		return renamed
	}
	return id
}

// ApplyToBook changes every cell of a book that refers to a renamed row.
func (r Renaming) ApplyToBook(book *planbook.Book) {
	for i := range book.Sheets {
		sheet := &book.Sheets[i]
		if sheet.Table == "" || len(sheet.Rows) == 0 || r.IsEmpty() {
			continue
		}
		header := sheet.Header()
		for c, heading := range sheet.Rows[header].Cells {
			column := planbook.TableNamed(sheet.Table).Column(heading)
			if sheet.Table == planfiles.Patterns && r.Table == planfiles.Stations && column.Name == "" {
				sheet.Set(header, c, r.of(heading))
			}
			rename := r.renamerOf(sheet.Table, column)
			for row := header + 1; rename != nil && row < len(sheet.Rows); row++ {
				if cell := sheet.Rows[row].Cell(c); rename(cell) != cell {
					sheet.Set(row, c, rename(cell))
				}
			}
		}
	}
}

// renamerOf returns nil for a column that cannot refer to the renamed table.
func (r Renaming) renamerOf(held string, column planbook.Column) func(string) string {
	switch {
	case column.Of == r.Table || (held == r.Table && column.Name == keyColumn(held)):
		return r.of
	case held == planfiles.Separations && r.Table == planfiles.Stations && column.Name != "gap_s":
		return r.inMove
	case column.Name == "days" && r.Table == planfiles.Calendar:
		return r.inDays
	}
	return nil
}

// inMove takes a cell such as "from Bang Sue".
func (r Renaming) inMove(cell string) string {
	if way, station, isMove := strings.Cut(cell, " "); isMove {
		return way + " " + r.of(station)
	}
	return cell
}

func (r Renaming) inDays(cell string) string {
	for old, now := range r.newIDs {
		name := regexp.MustCompile(`(?i)(^|[ ,;]|ยกเว้น)` + regexp.QuoteMeta(old) + `($|[ ,;])`)
		cell = name.ReplaceAllString(cell, "${1}"+strings.ReplaceAll(now, "$", "$$")+"${2}")
	}
	return cell
}

// inPlace takes a station, or a section that is written as its two stations with a hyphen.
func (r Renaming) inPlace(place string, isStation func(string) bool) string {
	for at, letter := range place {
		if letter == '-' && !isStation(place) && isStation(place[:at]) && isStation(place[at+1:]) {
			return r.of(place[:at]) + "-" + r.of(place[at+1:])
		}
	}
	return r.of(place)
}

// AppliedTo returns a copy of a timetable in the new ids. Its plan is still the old one.
func (r Renaming) AppliedTo(old *timetable.Timetable) *timetable.Timetable {
	if old == nil || r.IsEmpty() {
		return old
	}
	t := old.Clone()
	lists := [][]timetable.Train{t.Trains, t.OtherDays, t.Neighbours}
	for _, exception := range t.Exceptions {
		lists = append(lists, exception.With)
	}
	for _, list := range lists {
		for i := range list {
			r.applyToTrain(&list[i])
		}
	}
	if r.Table == planfiles.Stations {
		r.applyToPlaces(t)
	}
	for i := range t.Cuts {
		cut := &t.Cuts[i]
		r.applyIf(planfiles.Patterns, &cut.Pattern, &cut.Against)
		r.applyIf(planfiles.Trains, &cut.Remedy.VehicleOf)
		r.applyIf(planfiles.Stations, &cut.Remedy.TrackAt, &cut.Remedy.SidingAt)
	}
	return t
}

func (r Renaming) applyIf(held string, ids ...*string) {
	for i := 0; held == r.Table && i < len(ids); i++ {
		*ids[i] = r.of(*ids[i])
	}
}

func (r Renaming) applyToTrain(train *timetable.Train) {
	r.applyIf(planfiles.Patterns, &train.Pattern)
	r.applyIf(planfiles.Trains, &train.Type)
	for i := range train.Calls {
		r.applyIf(planfiles.Stations, &train.Calls[i].Station)
	}
}

func (r Renaming) applyToPlaces(t *timetable.Timetable) {
	stations := map[string]bool{}
	for _, station := range t.Plan.Stations {
		stations[station.ID] = true
	}
	isStation := func(id string) bool { return stations[id] }
	for i := range t.Cuts {
		t.Cuts[i].Place = r.inPlace(t.Cuts[i].Place, isStation)
	}
	for _, changes := range [][]timetable.Change{t.Changes, t.Withdrawn} {
		for i := range changes {
			for _, place := range []*string{&changes[i].Place, &changes[i].At, &changes[i].Was, &changes[i].Is} {
				*place = r.inPlace(*place, isStation)
			}
		}
	}
	for _, incident := range t.Incidents {
		for i, disruption := range incident.Disruptions {
			incident.Disruptions[i] = r.inDisruption(disruption)
		}
	}
}

// inDisruption goes by the fields' names, which every kind of disruption shares.
func (r Renaming) inDisruption(disruption timetable.Disruption) timetable.Disruption {
	given := reflect.Indirect(reflect.ValueOf(disruption))
	own := reflect.New(given.Type()).Elem()
	own.Set(given)
	for _, name := range []string{"Station", "ToStation"} {
		if field := own.FieldByName(name); field.IsValid() {
			field.SetString(r.of(field.String()))
		}
	}
	renamed, _ := reflect.TypeAssert[timetable.Disruption](own) // it has the type of the one that was given
	return renamed
}
