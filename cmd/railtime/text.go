package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/cmd/railtime/internal/spoken"
	"github.com/railtime/railtime/internal/text/display"
	"github.com/railtime/railtime/internal/text/words"
)

const mostLines = 40

func (a *app) say() words.Printer { return words.In(a.language) }

// said puts a message and its arguments into the user's language.
func (a *app) said(format string, args ...any) string {
	translated := make([]any, len(args))
	for i, arg := range args {
		translated[i] = spoken.Value(arg, a.say())
	}
	return fmt.Sprintf(a.say().T(format), translated...)
}

func (a *app) printf(format string, args ...any) { fmt.Fprintln(a.stdout, a.said(format, args...)) }

// note is printf for standard error.
func (a *app) note(format string, args ...any) { fmt.Fprintln(a.stderr, a.said(format, args...)) }

func (a *app) warn(message string) { a.note("warning: %s", message) }

func (a *app) warnAll(messages []string) { printSome(a, a.stderr, a.said("warning: %s", ""), messages) }

// printSome prints a list one to a line, and cuts a long one short.
func printSome[T any](a *app, w io.Writer, prefix string, items []T) {
	for i, item := range items {
		if i == mostLines && len(items) > mostLines+1 {
			fmt.Fprintln(w, prefix+a.said("and %d more; --json lists all", len(items)-mostLines))
			return
		}
		fmt.Fprintln(w, prefix+a.said("%v", item))
	}
}

// translated takes a single word for one of railtime's own only in the first row and in a few fixed cases.
// Elsewhere it may be a user's id.
func (a *app) translated(rows [][]string) (own [][]string) {
	ownWords := []string{"stop", "pass", "hold", "out", "in"}
	for r, row := range rows {
		own = append(own, nil)
		for _, cell := range row {
			if r == 0 || slices.Contains(ownWords, cell) {
				cell = a.say().T(cell)
			}
			own[r] = append(own[r], a.say().Again(cell))
		}
	}
	return own
}

// printTable aligns columns by the room that text takes.
func (a *app) printTable(rows [][]string) {
	rows = a.translated(rows)
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], display.Letters(cell))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString("  " + cell + strings.Repeat(" ", widths[i]-display.Letters(cell)))
		}
		fmt.Fprintln(a.stdout, strings.TrimRight(line.String(), " "))
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func duration[T int | int64](seconds T) string {
	return (time.Duration(seconds) * time.Second).String()
}
