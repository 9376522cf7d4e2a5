package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/suggest"
)

// Limits on a plan, far above real use. They keep every sum within 31 bits, and memory in bounds.
const (
	maxStations      = 5000
	maxPatterns      = 2000
	maxTrainsPerDay  = 20_000
	maxCalls         = 500_000 // so that every timetable can be read back
	maxStationTracks = 99
	maxWeight        = 1000
	maxSeconds       = int(fullDay)
	maxWindowEnd     = 3 * fullDay
	maxKm            = 20_000
	minBlockM        = 50
	maxBlockM        = 100_000
	maxNameRunes     = 200
)

// Validate lists every fault in the plan as [InputErrors], or returns nil.
func (p *Plan) Validate() error {
	if p == nil {
		return InputErrors{{Message: "there is no plan; load one, or build one"}}
	}
	var problems table.Problems
	p.validate(func(at entry, column, message string) {
		problems.Add(table.Problem{
			Sheet: at.table, Row: at.index + 1, Column: column, Message: message, Field: p.fieldAt(at, column),
		})
	})
	return inputErrors(&problems)
}

// An entry is one row of one table, or the table as a whole.
type entry struct {
	table string
	index int
}

const wholeTable = -1

type validator struct {
	*Plan
	report   func(at entry, column, message string)
	at       entry
	stations map[string]int
	patterns map[string]int
	elements map[string]int
	// network is nil if the lines are at fault, and a pattern has a route only if it can be run.
	network *topology.Network
	routes  map[string]topology.Route
	tracks  map[[2]int]Track // by station and number
}

// checkSizes reports whether the plan is small enough to be looked at further.
func (v *validator) checkSizes() bool {
	fits := true
	for _, size := range []struct {
		table       string
		rows, limit int
	}{
		{planfiles.Stations, len(v.Stations), maxStations},
		{planfiles.Trains, len(v.Trains), maxPatterns},
		{planfiles.Patterns, len(v.Patterns), maxPatterns},
		{planfiles.Elements, len(v.Elements), maxElements},
		{planfiles.Signals, len(v.Signals), maxElements},
		{planfiles.Locos, len(v.Locos), maxPatterns},
	} {
		if size.rows > size.limit {
			v.at = entry{size.table, wholeTable}
			v.fail("", "its %d rows are past the limit of %d; split the plan", size.rows, size.limit)
			fits = false
		}
	}
	return fits
}

func (p *Plan) validate(report func(at entry, column, message string)) {
	v := &validator{Plan: p, report: report}
	if !v.checkSizes() {
		return
	}
	v.at = entry{planfiles.Stations, wholeTable}
	v.checkStations()
	v.checkLines()
	v.checkTracks()
	v.checkSeparations()
	v.checkSections()
	v.checkProfile()
	v.checkTrains()
	v.checkPatterns()
	v.checkTimes()
	v.checkWindows()
	v.checkDemand()
	v.checkBooked()
	v.checkConnections()
	v.checkWorks()
	v.checkCalendar()
	v.checkFeed()
	v.checkTrackwork()
	v.checkSettings()
}

func (v *validator) fail(column, format string, args ...any) {
	v.report(v.at, column, fmt.Sprintf(format, args...))
}

func inRange[T int | float64](value, least, most T) error {
	if value >= least && value <= most { // false for NaN too
		return nil
	}
	return fmt.Errorf("%v is out of range; give a value from %v to %v", value, least, most)
}

func within[T int | float64](v *validator, column string, value, least, most T) {
	if err := inRange(value, least, most); err != nil {
		v.fail(column, "%v", err)
	}
}

// unsetOrWithin checks a field whose zero value stands for its default.
func unsetOrWithin[T int | float64](v *validator, column string, value, least, most T) {
	if value != 0 {
		within(v, column, value, least, most)
	}
}

func (v *validator) seconds(column string, value *int) {
	if value != nil {
		within(v, column, *value, 0, maxSeconds)
	}
}

func unsetOrOneOf[T ~string](v *validator, column string, value T, choices ...T) {
	if value != "" && !slices.Contains(choices, value) {
		words := ids(choices, func(choice T) string { return string(choice) })
		v.fail(column, "%q is not known; %s", value, suggest.Remedy(string(value), words))
	}
}

func (v *validator) text(column, text string) {
	control := func(r rune) bool { return unicode.IsControl(r) && r != '\n' || r == 0xfffe || r == 0xffff }
	switch {
	case !utf8.ValidString(text) || strings.ContainsFunc(text, control):
		v.fail(column, "%q holds a control character; type it again", text)
	case utf8.RuneCountInString(text) > maxNameRunes:
		v.fail(column, "this is longer than %d characters; shorten it", maxNameRunes)
	}
}

// index checks that a table's ids are usable and distinct, and maps each to its row.
func (v *validator) index(name string, list []string) map[string]int {
	rows, keys := map[string]int{}, map[string]string{}
	for i, id := range list {
		v.at = entry{name, i}
		v.text("id", id)
		if other, twice := keys[table.Key(id)]; table.Key(id) == "" {
			v.fail("id", "the id is empty; give one")
		} else if twice {
			v.fail("id", "%q is already used, as %q; give each row its own id", id, other)
		} else if id != strings.TrimSpace(id) || strings.Contains(id, "\n") {
			v.fail("id", "%q has a line break, or spaces around it; remove them", id)
		}
		keys[table.Key(id)] = id
		if _, twice := rows[id]; !twice {
			rows[id] = i
		}
	}
	return rows
}

func (v *validator) station(column, id string) (int, bool) {
	index, ok := v.stations[id]
	if !ok {
		v.fail(column, "there is no station %q; %s", id, suggest.Remedy(id, v.stationIDs()))
	}
	return index, ok
}

func (v *validator) pattern(column, id string) Pattern {
	index, ok := v.patterns[id]
	if !ok {
		v.fail(column, "there is no pattern %q; %s", id, suggest.Remedy(id, v.patternIDs()))
		return Pattern{}
	}
	return v.Patterns[index]
}

func (v *validator) checkSettings() {
	given := v.Settings.orDefault()
	v.at = entry{planfiles.Settings, wholeTable}
	if given.PlatformGapS == 0 && given.BlockLengthM == 0 { // neither may be zero, and neither is by default
		v.fail("", "only some fields are filled in, and the rest would count as zero; "+
			"start from plan.DefaultSettings(), or add .WithDefaults()")
		return
	}
	for _, field := range given.fields() {
		if value := field.get(); value != "" {
			if err := field.set(value); err != nil {
				v.fail(field.key, "%v (in Go, start from plan.DefaultSettings)", err)
			} else if cmp.Or(field.get(), value) != value {
				v.fail(field.key, "%q is misspelt; write %q", value, field.get())
			}
		}
	}
	v.text("agency_name", given.AgencyName)
	v.text("name", given.Name)
}
