package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func (a *app) verifyCommand() *cobra.Command {
	var (
		options cpn.VerifyOptions
		picture string
	)
	cmd := a.timetableCommand("verify PLAN TIMETABLE", "Play the timetable's Petri net in every order, and find its deadlocks",
		`  railtime verify examples/southern examples/southern/published.csv --class-speeds 120,100,75
  railtime verify examples/southern examples/southern/published.csv --sweep 30m -o deadlock.svg`,
		func(cmd *cobra.Command, t *timetable.Timetable, _ []string) error {
			v, err := cpn.Verify(cmd.Context(), a.chosenDay(t), options)
			if err != nil {
				return err
			}
			code, deadlock := verifyCode(v), v.Deadlock
			if v.Sweep != nil && len(v.Sweep.Risks) > 0 {
				deadlock = v.Sweep.Risks[0].Deadlock
			}
			if deadlock == nil && picture != "" {
				a.warn(picture + " is not written, since there is no deadlock to draw")
				picture = ""
			}
			if err := writeChart(a, picture, []*cpn.Deadlock{deadlock}, func(w io.Writer, d *cpn.Deadlock) error { return diagram.WriteDeadlock(w, t.Plan, d) }); err != nil {
				return err
			}
			return a.report(v, code, func() { a.printVerification(v, a.chosenDay(t).Days()[0], cmp.Or(options.MaxStates, math.MaxInt)) })
		})
	a.addCPNFlags(cmd, &options.Options)
	cmd.Flags().DurationVar(&options.Sweep, "sweep", 0, "also try every delay up to this long, such as 30m, at every stop of every train")
	cmd.Flags().IntVar(&options.MaxStates, "max-states", 200_000, "give up, as undecided, after this many choices of firing order")
	cmd.Flags().StringVarP(&picture, "output", "o", "", "draw the first deadlock, if there is one, in this .svg `FILE`")
	return cmd
}

func verifyCode(v *cpn.Verification) int {
	switch {
	case v.Verdict == cpn.Deadlocked || v.Sweep != nil && len(v.Sweep.Risks) > 0:
		return exitNo
	case v.Verdict == cpn.Undecided || v.Sweep != nil && v.Sweep.Undecided > 0:
		return exitUndecided
	}
	return exitDone
}

func (a *app) printVerification(v *cpn.Verification, firstDay plan.Day, maxStates int) {
	when := func(time plan.Time) string {
		if firstDay == 0 {
			return time.String()
		}
		time += trains.Week // a train of the day before is out at a negative time
		return railway.OnDay((firstDay+plan.Day(time/trains.Day)-1)%7+1, (time % trains.Day).String())
	}
	switch v.Verdict {
	case cpn.Safe:
		a.printf("Safe: every train gets through, in every firing order (%s).", count(len(v.Trains), "train"))
	case cpn.Undecided:
		remedy := "Raise --max-states, or try"
		if v.States <= maxStates {
			remedy = "It has run out of memory: try"
		}
		a.printf("Undecided: the search stopped after %s. %s --cpn-unit 1s, which leaves fewer ties.", count(min(v.States, maxStates), "state"), remedy)
	case cpn.Deadlocked:
		a.printf("Deadlock at %v (clock %d):", when(v.Deadlock.Time), v.Deadlock.Tick)
		printSome(a, a.stdout, "  ", v.Deadlock.Cycle)
		if picture := sketch(v.Deadlock); picture != "" {
			a.printf("    %s", picture)
		}
		if v.Deadlock.Remedy != nil {
			a.printf("To prevent it, %v.", v.Deadlock.Remedy)
		} else {
			a.printf("No one hold prevents it; railtime reschedule finds what does.")
		}
		if v.Deadlock.FromTick && v.UnitS > 1 {
			a.printf("The timetable itself has no conflict: this deadlock may come from rounding to ticks of %s. Try --cpn-unit 1s.", duration(v.UnitS))
		} else if v.Deadlock.FromTick {
			a.printf("The timetable itself has no conflict: this deadlock comes from trains that move in the same second. Raise min_headway_s and clearance_s above 0.")
		}
	}
	var late []string
	for _, train := range v.Trains {
		for _, d := range train.Departures {
			if train.LateS > 0 && (d.Latest-d.Planned)*v.UnitS == train.LateS {
				late = append(late, fmt.Sprintf("%s leaves %s at %v (clock %d, not %d)", train.Train, d.Station, when(v.Start+plan.Time(d.Latest*v.UnitS)), d.Latest, d.Planned))
				break
			}
		}
	}
	if late != nil {
		a.printf("Late against the timetable, at worst:")
		printSome(a, a.stdout, "  ", late)
	} else if v.Verdict == cpn.Safe {
		a.printf("No train is late.")
	}
	if v.Sweep != nil {
		a.printSweep(v.Sweep, when)
	}
}

// sketch draws a deadlock in one line: stations in brackets, rails between, and trains as arrows.
// It is empty for one that spreads over more than two stations.
func sketch(d *cpn.Deadlock) string {
	left, right := d.Cycle[0].From, d.Cycle[0].To
	var atLeft, onRail, atRight string
	for _, stuck := range d.Cycle {
		switch {
		case stuck.From == left && stuck.To == right && stuck.OnRail:
			onRail += " " + stuck.Train + "> "
		case stuck.From == left && stuck.To == right:
			atLeft += " " + stuck.Train + ">"
		case stuck.From == right && stuck.To == left && stuck.OnRail:
			onRail += " <" + stuck.Train + " "
		case stuck.From == right && stuck.To == left:
			atRight += " <" + stuck.Train
		default:
			return ""
		}
	}
	return fmt.Sprintf("[%s%s]----%s----[%s%s]", left, atLeft, onRail, right, atRight)
}

func (a *app) printSweep(sweep *cpn.Sweep, when func(plan.Time) string) {
	lines := make([]string, len(sweep.Risks))
	for i, risk := range sweep.Risks {
		lines[i] = fmt.Sprintf("%s late by %s to %s at %s: %s deadlock at %v", risk.Train, duration(risk.FromS), duration(risk.ToS), risk.Station,
			strings.Join(risk.Deadlock.Trains(), " and "), when(risk.Deadlock.Time))
		if risk.Deadlock.Remedy != nil {
			lines[i] += fmt.Sprint("; ", risk.Deadlock.Remedy)
		}
	}
	if len(lines) > 0 {
		a.printf("These delays would deadlock first-come, first-served working:")
		printSome(a, a.stdout, "  ", lines)
	} else if sweep.Undecided == 0 {
		a.printf("No delay in the sweep deadlocks the line.")
	}
	if sweep.Undecided > 0 {
		a.printf("Undecided for %s.", count(sweep.Undecided, "delay"))
	}
}
