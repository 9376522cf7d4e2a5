// Package spoken puts the library's errors and results into the user's language.
package spoken

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// Error says an error for a planner, who knows tables and not Go fields.
func Error(err error, say words.Printer) string {
	faults, isInput := errors.AsType[plan.InputErrors](err)
	if !isInput {
		return say.Again(err.Error())
	}
	var lines []string
	for _, fault := range faults {
		lines = append(lines, fault.In(say.Tag()))
	}
	// The faults may be long, and are already said. A mark keeps their place in whatever is said around them.
	const mark = "\x00"
	around := say.Again(strings.Replace(err.Error(), faults.Error(), mark, 1))
	return strings.Replace(around, mark, strings.Join(lines, "\n"), 1)
}

// A translatable value can say itself in another language.
type translatable interface{ In(language.Tag) string }

// Value translates an argument of a message, if it is one that has words. Numbers stay as they are.
func Value(value any, say words.Printer) any {
	switch value := value.(type) {
	case translatable:
		return value.In(say.Tag())
	case error:
		return Error(value, say)
	case string:
		return say.Again(value)
	case plan.Direction:
		return say.T(string(value))
	case fmt.Stringer:
		if said := say.Again(value.String()); said != value.String() {
			return said
		}
	}
	return value
}
