package main

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/text/display"
)

const mostLines = 40

// printSome prints a list one to a line, and cuts a long one short.
func printSome[T any](w io.Writer, prefix string, items []T) {
	for i, item := range items {
		if i == mostLines && len(items) > mostLines+1 {
			fmt.Fprintf(w, "%sand %d more; --json lists all\n", prefix, len(items)-mostLines)
			return
		}
		fmt.Fprintf(w, "%s%v\n", prefix, item)
	}
}

// printTable aligns columns by the room that text takes.
func (a *app) printTable(rows [][]string) {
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
		a.printf("%s", strings.TrimRight(line.String(), " "))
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
