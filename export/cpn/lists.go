package cpn

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/cpn/internal/sml"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// noStop is the time that the existing models read as "does not stop".
const noStop = 999

// WriteLists writes ttReList, inTrList, trainInSch and the rest as Standard ML, to be loaded
// after the model's colour sets. A real time of 999 is written as 1000, with a warning.
func WriteLists(w io.Writer, t *timetable.Timetable, options Options) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	s, err := newSchedule(t, options)
	if err != nil {
		return err
	}
	s.warnOfReturns()
	avoid, warn := s.avoidNoStop()
	defer warn()
	isStop := fmt.Sprintf("fun isStop (train : int, station : string) : bool = getDPT (train, station) <> %d;", noStop)
	parts := slices.Concat([]string{s.preface()}, s.lists(avoid, false), []string{departureOf, getDPT, isStop}, guards())
	_, err = io.WriteString(w, strings.Join(parts, "\n")+"\n")
	return err
}

// warnOfReturns names a train that stands at a station twice, since the lists are looked up by station.
func (s *schedule) warnOfReturns() {
	for _, t := range s.trains {
		seen := map[string]bool{}
		for _, call := range t.Calls {
			if seen[call.Station] && call.Kind != trains.Pass {
				s.warn("train %s stands at %s twice; its list has both times, but getDPT finds only the first", t.Name(), call.Station)
				return
			}
			seen[call.Station] = seen[call.Station] || call.Kind != trains.Pass
		}
	}
}

// avoidNoStop returns a function that moves a time off 999, and one that warns if any was moved.
func (s *schedule) avoidNoStop() (avoid func(ticks int) int, warn func()) {
	moved := 0
	avoid = func(ticks int) int {
		if ticks == noStop {
			moved++
			return noStop + 1
		}
		return ticks
	}
	return avoid, func() {
		if moved > 0 {
			s.warn("the models read time %d as no stop, so it is written as %d (%d of the times); %s", noStop, noStop+1, moved, s.startWithoutNoStop())
		}
	}
}

// startWithoutNoStop advises an earlier start of the clock at which no time is 999, the rounder the better.
func (s *schedule) startWithoutNoStop() string {
	used := map[int]bool{}
	for _, t := range s.trains {
		used[s.entry(t)], used[s.ticksDown(t.Calls[0].Arrival)] = true, true
		for _, call := range t.Calls {
			used[s.ticksUp(call.Departure)] = used[s.ticksUp(call.Departure)] || call.Kind != trains.Pass
		}
	}
	for _, stepS := range []int{3600, 600, 60} {
		step := s.ticks(stepS)
		for back := step; back*s.unitS <= int(s.start); back += step {
			if !used[noStop-back] {
				return fmt.Sprintf("to avoid that, start the clock with --cpn-start %s", strings.TrimSuffix((s.start-plan.Time(back*s.unitS)).String(), ":00"))
			}
		}
	}
	return "that train leaves one tick late in the model"
}

// preface is a comment that states the clock and the stand-ins.
func (s *schedule) preface() string {
	lines := []string{fmt.Sprintf("(* Written by railtime. The clock reads 0 at %v, and ticks every %d s.", s.start, s.unitS)}
	for _, t := range s.trains {
		if t.renumbered() {
			lines = append(lines, fmt.Sprintf("Train %d stands in for %s.", t.number, sml.String(t.Name())))
		}
	}
	for i, station := range s.rail.Stations {
		if s.words[i] != station.ID {
			lines = append(lines, fmt.Sprintf("In names, %s stands in for station %s.", s.words[i], sml.String(station.ID)))
		}
	}
	return strings.Join(lines, "\n   ") + " *)"
}

// lists returns the declarations of the lists, with each time passed through adjust.
// withEnds adds the lists of trains that leave at the two ends of the line.
func (s *schedule) lists(adjust func(ticks int) int, withEnds bool) []string {
	var declarations, schedules, entries []string
	for _, t := range s.trains {
		var stands []string
		for _, call := range t.Calls {
			if call.Kind != trains.Pass {
				stands = append(stands, fmt.Sprintf("{sName = %s, t = %s}", sml.String(call.Station), sml.Int(adjust(s.ticksUp(call.Departure)))))
			}
		}
		declarations = append(declarations, fmt.Sprintf("val re%d : TSList =\n  %s;", t.number, sml.List(stands)))
		schedules = append(schedules, fmt.Sprintf("{trainNo = %d, schedule = re%d}", t.number, t.number))
		entries = append(entries, fmt.Sprintf("{TrNo = %d, TrIn = %d, sOut = %s}", t.number, adjust(s.entry(t)), sml.String(t.Calls[len(t.Calls)-1].Station)))
	}
	declarations = append(declarations,
		fmt.Sprintf("val ttReList : TschList =\n  %s;", sml.List(schedules)),
		fmt.Sprintf("val inTrList : TrInSchList =\n  %s;", sml.List(entries)))
	for i, station := range s.rail.Stations {
		inner := !station.IsTerminus()
		if leaving := s.leavesAt(i); station.Junction || inner && len(leaving) > 0 || !inner && withEnds {
			declarations = append(declarations, fmt.Sprintf("val trOut%s : TrOutList = %s;", s.words[i], sml.List(leaving)))
		}
	}
	return declarations
}

const departureOf = `fun departureOf (train : int, station : string) : int option =
  case List.find (fn {trainNo, schedule = _} => trainNo = train) ttReList of
    NONE => NONE
  | SOME {trainNo = _, schedule} =>
      Option.map (fn {sName = _, t} => t) (List.find (fn {sName, t = _} => sName = station) schedule);`

const getDPT = `fun getDPT (train : int, station : string) : int = getOpt (departureOf (train, station), 999);`

// guards returns the functions that a model's transitions call.
func guards() []string {
	return []string{
		`fun clockReached (ticks : int) : bool = IntInf.>= (time (), IntInf.fromInt ticks);`,
		`fun isDepartureTime (train : int, station : string) : bool =
  not (isStop (train, station)) orelse clockReached (getDPT (train, station));`,
		`fun trainInSch (train : int, trains : TrInSchList) : bool =
  List.exists (fn {TrNo, TrIn, sOut = _} => TrNo = train andalso clockReached TrIn) trains;`,
		`fun trainOutSch (train : int, trains : TrOutList) : bool = List.exists (fn other => other = train) trains;`,
		`fun isHeadIn (train : int) : bool = train mod 2 = 0;`,
		`fun isHeadOut (train : int) : bool = train mod 2 = 1;`,
	}
}
