package plan

import (
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/display"
	"github.com/railtime/railtime/internal/text/words"
	"golang.org/x/text/language"
)

// An InputError is one fault in a plan, a timetable or another input, with its place.
// For a plan built in Go, Field is the place. Sheet is then the table that it would be saved in, and Row counts from 1.
type InputError struct {
	File    string `json:"file,omitempty"`
	Sheet   string `json:"sheet,omitempty"`
	Row     int    `json:"row,omitempty"`
	Column  string `json:"column,omitempty"`
	Message string `json:"message"` // what is wrong, and what would be right
	Field   string `json:"-"`       // such as Stations[2].Km
}

func (e *InputError) Error() string {
	if e.Field == "" {
		return e.In(language.English)
	}
	return e.In(language.English) + " (field " + e.Field + ")"
}

// In says the fault in English or Thai, for a planner: by its table, and not by its Go field.
func (e *InputError) In(tag language.Tag) string {
	say := words.In(tag)
	if place := e.place(say); place != "" {
		return display.Printable(place + ": " + say.Again(e.Message))
	}
	return display.Printable(say.Again(e.Message))
}

func (e *InputError) place(say words.Printer) string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Sheet != "" && e.File != "" {
		place = append(place, say.F("sheet %s", e.Sheet))
	} else if e.Sheet != "" {
		place = append(place, say.Name(e.Sheet))
	}
	if e.Row > 0 {
		place = append(place, say.F("row %s", strconv.Itoa(e.Row)))
	}
	if e.Column != "" {
		place = append(place, say.F("column %s", say.Name(e.Column)))
	}
	return strings.Join(place, ", ")
}

// InputErrors is every fault found in one input. [errors.As] matches the list, or its first entry.
type InputErrors []*InputError

func (list InputErrors) Error() string {
	return strings.Join(ids(list, (*InputError).Error), "\n")
}

// Unwrap returns the entries.
func (list InputErrors) Unwrap() []error {
	errs := make([]error, len(list))
	for i, err := range list {
		errs[i] = err
	}
	return errs
}

func inputErrors(problems *table.Problems) error {
	if len(problems.List) == 0 {
		return nil
	}
	list := make(InputErrors, len(problems.List))
	for i, problem := range problems.List {
		list[i] = new(InputError(problem))
	}
	return list
}
