package main

import (
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/railtime/railtime/timetable"
)

// searchFlags steer a command that optimises.
type searchFlags struct {
	seed      uint64
	timeLimit time.Duration
}

func (s *searchFlags) add(cmd *cobra.Command) {
	cmd.Flags().Uint64Var(&s.seed, "seed", 0, "try another search; the same seed gives the same result")
	cmd.Flags().DurationVar(&s.timeLimit, "time-limit", 0, "search for up to this long, such as 30s; Ctrl-C then writes the best so far")
}

// progress marks the start of a search. It returns a function that shows a timed search on a terminal, and one that wipes the line.
func (a *app) progress(s searchFlags, measure string) (show func(timetable.Progress), wipe func()) {
	a.keepsBest.Store(s.timeLimit > 0)
	terminal, isFile := a.terminal.(*os.File)
	if s.timeLimit == 0 || !isFile || !term.IsTerminal(int(terminal.Fd())) {
		return nil, func() {}
	}
	const width = 78
	start, shown := time.Now(), time.Time{}
	show = func(p timetable.Progress) {
		if time.Since(shown) > 100*time.Millisecond {
			shown = time.Now()
			fmt.Fprintf(terminal, "\r%-*s", width, fmt.Sprintf("%.0fs of %v: %s %d, bound %d. Ctrl-C keeps this.", time.Since(start).Seconds(), s.timeLimit, measure, p.Best, p.Bound))
		}
	}
	return show, func() { fmt.Fprintf(terminal, "\r%*s\r", width, "") }
}
