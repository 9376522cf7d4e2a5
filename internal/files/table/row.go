package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/internal/text/words"
	"golang.org/x/text/language"
)

// A Row reads the cells of one line by column name. A cell that cannot be read records a
// problem and gives the zero value, so that a caller can go on and list every fault.
type Row struct {
	table *Table
	line  Line
}

// Fail records a problem in one cell, or in the whole row if column is empty.
func (r Row) Fail(column, format string, args ...any) {
	r.table.fail(r.line.Number, cmp.Or(r.line.column, column), fmt.Sprintf(format, args...))
}

// Number is the row's place in its file, from 1.
func (r Row) Number() int { return r.line.Number }

// Text returns a cell without the spaces around it, or "" if the column is missing.
func (r Row) Text(column string) string {
	if i, ok := r.table.columns[column]; ok && i < len(r.line.Cells) {
		return r.line.Cells[i]
	}
	return ""
}

// Has reports whether a cell holds a value. A lone dash is how people write "none".
func (r Row) Has(column string) bool {
	text := r.Text(column)
	return text != "" && Plain(text) != "-"
}

// Need records a problem for each of the cells that is empty.
func (r Row) Need(columns ...string) {
	for _, column := range columns {
		if !r.Has(column) {
			r.Fail(column, "this cell is empty; fill it in, or remove the row")
		}
	}
}

// Parse reads a cell with parse. An empty cell gives the zero value.
func Parse[T any](r Row, column string, parse func(string) (T, error)) T {
	var zero T
	if !r.Has(column) {
		return zero
	}
	value, err := parse(r.Text(column))
	if err != nil {
		r.Fail(column, "%v", err)
		return zero
	}
	return value
}

// Optional reads a cell with read, or returns nil if it is empty.
func Optional[T any](r Row, column string, read func(Row, string) T) *T {
	if !r.Has(column) {
		return nil
	}
	return new(read(r, column))
}

// Float reads a number.
func (r Row) Float(column string) float64 { return Parse(r, column, r.table.marks.parseFloat) }

// Int reads a whole number.
func (r Row) Int(column string) int { return Parse(r, column, r.table.marks.parseInt) }

// Flag reads a yes or a no; an empty cell is no.
func (r Row) Flag(column string) bool { return Parse(r, column, ParseFlag) }

// Name reads an id. It returns the spelling in names where only case or spacing differs.
func (r Row) Name(column string, names Names) string { return names.Spell(r.Text(column)) }

// Choice reads one of a few words, in any letter case.
func Choice[T ~string](r Row, column string, choices ...T) T {
	return Parse(r, column, func(text string) (T, error) { return ParseChoice(text, choices...) })
}

// ParseChoice matches text to one of a few words, in any letter case.
func ParseChoice[T ~string](text string, choices ...T) (T, error) {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
		if ColumnKey(text) == ColumnKey(words[i]) || isThaiFor(text, words[i]) {
			return choice, nil
		}
	}
	return "", fmt.Errorf("%q is not known; %s", text, suggest.Remedy(text, words))
}

func isThaiFor(text, choice string) bool {
	return Key(text) == Key(words.In(language.Thai).Choice(choice))
}

// ParseFlag reads a tick, or a word for yes or no.
func ParseFlag(text string) (bool, error) {
	word := strings.TrimSuffix(Key(text), "\ufe0f") // the emoji form of a tick
	if slices.Contains([]string{
		"x", "×", "✓", "✔", "☑", "✅", "√", "●", "•", "/", "y", "yes", "true", "stop", "จอด", "ใช่",
	}, word) {
		return true, nil
	}
	if slices.Contains([]string{"n", "no", "false", "pass", "|", "☐", "ไม่", "ไม่จอด", "ผ่าน"}, word) {
		return false, nil
	}
	if n, err := ParseInt(text); err == nil && (n == 0 || n == 1) {
		return n == 1, nil
	}
	return false, fmt.Errorf("%q is neither yes nor no; write 1, x or ✓ for yes, and 0 or nothing for no", text)
}

// Floats reads a list of numbers with spaces or semicolons between them.
func (r Row) Floats(column string) []float64 {
	return Parse(r, column, func(text string) ([]float64, error) {
		var values []float64
		for _, item := range strings.Fields(strings.NewReplacer(";", " ", ", ", " ").Replace(Plain(text))) {
			value, err := r.table.marks.parseFloat(item)
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		return values, nil
	})
}
