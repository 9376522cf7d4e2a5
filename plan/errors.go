package plan

import (
	"fmt"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/display"
)

// An InputError is one fault in a plan, a timetable or another input, with its place.
// For a plan built in Go, Sheet is the table and Row counts its entries from 1.
type InputError struct {
	File    string `json:"file,omitempty"`
	Sheet   string `json:"sheet,omitempty"`
	Row     int    `json:"row,omitempty"`
	Column  string `json:"column,omitempty"`
	Message string `json:"message"` // what is wrong, and what would be right
}

func (e *InputError) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Sheet != "" && e.File != "" {
		place = append(place, "sheet "+e.Sheet)
	} else if e.Sheet != "" {
		place = append(place, e.Sheet)
	}
	if e.Row > 0 {
		place = append(place, fmt.Sprint("row ", e.Row))
	}
	if e.Column != "" {
		place = append(place, "column "+e.Column)
	}
	if len(place) == 0 {
		return display.Printable(e.Message)
	}
	return display.Printable(strings.Join(place, ", ") + ": " + e.Message)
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
