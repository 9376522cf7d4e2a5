package plan

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
)

// fieldAt names the Go field that a cell of a saved table is written from, such as Stations[2].Km.
func (p *Plan) fieldAt(at entry, column string) string {
	path, owner := p.entryAt(at)
	aliases := map[string]string{"train": "Number", "from": "During", "until": "During", "call": "Pass"}
	switch at.table {
	case planfiles.Clockface:
		aliases = map[string]string{"from": "Window", "until": "Window", "every_min": "EveryS"}
	case planfiles.Frequency:
		if _, err := ParseWindow(column); err == nil {
			return path + ".Trains"
		}
	case planfiles.Booked:
		if _, isOfTrain := fieldFor(reflect.TypeFor[BookedTrain](), column, aliases); isOfTrain {
			path, _, _ = strings.Cut(path, ".")
			owner = reflect.TypeFor[BookedTrain]()
		}
	}
	if name, isFound := fieldFor(owner, column, aliases); isFound {
		return path + "." + name
	}
	return path
}

func fieldFor(owner reflect.Type, column string, aliases map[string]string) (name string, isFound bool) {
	if owner == nil || owner.Kind() != reflect.Struct {
		return "", false
	}
	for _, wanted := range []string{strings.ReplaceAll(column, "_", ""), aliases[column]} {
		if field, isThere := owner.FieldByNameFunc(func(name string) bool {
			return strings.EqualFold(name,
				wanted)
		}); isThere {
			return field.Name, true
		}
	}
	return "", false
}

// entryAt returns the path and the type of the value that a row is written from.
func (p *Plan) entryAt(at entry) (path string, owner reflect.Type) {
	switch at.table {
	case planfiles.Booked:
		return nestedAt("Booked", "Calls", p.Booked, func(b BookedTrain) []BookedCall { return b.Calls }, at.index)
	case planfiles.Lines:
		return nestedAt("Lines", "Points", p.Lines, func(l Line) []Point { return l.Points }, at.index)
	case planfiles.Stops:
		return nestedAt("Patterns", "Route", p.Patterns, func(own Pattern) []Waypoint { return own.Route }, at.index)
	case planfiles.Traction:
		return nestedAt("Trains", "Traction", p.Trains, func(t TrainType) []Effort { return t.Traction }, at.index)
	}
	whole := reflect.TypeFor[Plan]()
	name, _ := fieldFor(whole, at.table, nil)
	field, isThere := whole.FieldByName(name)
	switch {
	case !isThere:
		return "", nil
	case field.Type.Kind() != reflect.Slice:
		return name, field.Type
	case at.index == wholeTable:
		return name, nil
	}
	return fmt.Sprintf("%s[%d]", name, at.index), field.Type.Elem()
}

// nestedAt is for a table whose rows are the parts of several values.
func nestedAt[Whole, Part any](
	outer, inner string, wholes []Whole, partsOf func(Whole) []Part, row int,
) (path string, owner reflect.Type) {
	for i, whole := range wholes {
		if row >= 0 && row < len(partsOf(whole)) {
			return fmt.Sprintf("%s[%d].%s[%d]", outer, i, inner, row), reflect.TypeFor[Part]()
		}
		row -= len(partsOf(whole))
	}
	return outer, nil
}
