package timetable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A working says where each train gets its vehicle. A supply is a vehicle that is free: at the end of
// the train with that index or, beyond the trains, at the start of its day.
type working struct {
	from  []int  // by train: its supply, or -1
	stays []bool // by train: the vehicle keeps its track, and goes to no siding
}

// A fleet is the vehicles that a timetable names. No other is ever brought out.
type fleet struct {
	*mending
	firsts  []*trains.Train // each vehicle's first train
	planned working
	// whole is false where the timetable already has trains that their vehicles cannot reach. Then none is swapped.
	whole bool
}

// A depot is where a vehicle can be exchanged for another.
type depot struct {
	station int
	stock   string
	day     plan.Time
}

func depotAt(train *trains.Train, call int) depot {
	return depot{train.Station(call), train.Service.Train.ID, train.Shift}
}

func newFleet(d *mending) *fleet {
	duties := trains.Duties(d.Trains)
	if duties == nil {
		return nil
	}
	n := len(d.Trains)
	index := map[*trains.Train]int{}
	for t := range d.Trains {
		index[&d.Trains[t]] = t
	}
	f := &fleet{mending: d, planned: working{slices.Repeat([]int{-1}, n), make([]bool, n)}, whole: true}
	for _, duty := range duties {
		for i, train := range duty {
			switch t := index[train]; {
			case train.Vehicle == "":
				f.whole = false
			case i == 0:
				f.planned.from[t] = n + len(f.firsts)
				f.firsts = append(f.firsts, train)
			case depotAt(duty[i-1], duty[i-1].Last()) != depotAt(train, 0):
				f.whole = false
			default:
				f.planned.from[t] = index[duty[i-1]]
				f.planned.stays[t] = duty[i-1].StaysFor(train)
			}
		}
	}
	return f
}

// depotOf returns where a supply is, or false for a train that does not run.
func (f *fleet) depotOf(s scheme, supply int) (depot, bool) {
	if supply >= len(s.trains) {
		return depotAt(f.firsts[supply-len(s.trains)], 0), true
	}
	if train := &s.trains[supply]; len(train.Calls) > 0 {
		return depotAt(train, train.Last()), true
	}
	return depot{}, false
}

func (f *fleet) feeds(s scheme, supply, t int) bool {
	if supply < 0 || len(s.trains[t].Calls) == 0 {
		return false
	}
	at, there := f.depotOf(s, supply)
	return there && at == depotAt(&s.trains[t], 0)
}

// settled reports whether a train can no longer be given another vehicle.
func (f *fleet) settled(s scheme, t int) bool {
	_, turned := s.turned[t]
	return turned || s.trains[t].Calls[0].Arrival < f.now
}

// vehicleOf names the vehicle of a train.
func (f *fleet) vehicleOf(s scheme, t int) string {
	for ; s.from[t] >= 0; t = s.from[t] {
		if s.from[t] >= len(s.trains) {
			return f.firsts[s.from[t]-len(s.trains)].Vehicle
		}
	}
	return s.trains[t].Vehicle
}

// give lets a train take a supply. The vehicle stays on its track as was planned, or else where a siding is no use.
func (f *fleet) give(s scheme, t, supply int) {
	const briefLayoverS = 600
	_, turned := s.turned[t]
	s.stays[t] = turned || (supply == f.planned.from[t] && f.planned.stays[t])
	s.from[t] = supply
	if supply != f.planned.from[t] && f.canStay(s, t) {
		in := &s.trains[supply]
		out := &s.trains[t]
		sidings := f.Railway.Stations[out.Station(0)].Sidings
		s.stays[t] = turned || (sidings != nil && *sidings == 0) ||
			out.Calls[0].Departure-in.Calls[in.Last()].Arrival < briefLayoverS
	}
}

func (f *fleet) canStay(s scheme, t int) bool {
	if s.from[t] < 0 || s.from[t] >= len(s.trains) {
		return false
	}
	in := &s.trains[s.from[t]]
	return in.Calls[in.Last()].Departure >= f.now && f.sharedTrack(in, &s.trains[t]) > 0
}

// repair gives the trains their planned vehicles. Where cancellations have broken a duty it hands the
// vehicles out afresh and, if that will not do, also cancels the trains that were to bring one back.
func (f *fleet) repair(s scheme) scheme {
	s.working = working{slices.Repeat([]int{-1}, len(s.trains)), make([]bool, len(s.trains))}
	broken := false
	for t, supply := range f.planned.from {
		if f.feeds(s, supply, t) {
			f.give(s, t, supply)
		}
		broken = broken || len(s.trains[t].Calls) < len(f.Trains[t].Calls)
	}
	if !broken || !f.whole {
		return s
	}
	choices := []scheme{s.clone(), f.withoutOrphans(s)}
	choices = slices.DeleteFunc(choices, func(c scheme) bool { return !f.handOut(c, model.Never) })
	if roomy := slices.IndexFunc(choices, f.hasRoom); len(choices) > 0 {
		return f.withoutStranded(choices[max(roomy, 0)])
	}
	return s
}

// withoutOrphans cancels the trains of each duty that start where its vehicle no longer is.
func (f *fleet) withoutOrphans(s scheme) scheme {
	s = s.clone()
	next := f.takers(f.planned)
	for v := range f.firsts {
		supply := len(s.trains) + v
		for t := next[supply]; t >= 0; t = next[t] {
			if f.feeds(s, supply, t) {
				supply = t
			} else if len(s.trains[t].Calls) > 0 && !f.settled(s, t) {
				s.trains[t].Calls = nil
			}
		}
	}
	return s
}

// takers lists, by supply, the train that takes it, or -1.
func (f *fleet) takers(w working) []int {
	next := slices.Repeat([]int{-1}, len(f.Trains)+len(f.firsts))
	for t, supply := range w.from {
		if supply >= 0 {
			next[supply] = t
		}
	}
	return next
}

// stranded lists the trains that end their vehicle's day at a station whose sidings cannot hold all of those.
func (f *fleet) stranded(s scheme) (list []int) {
	left := map[depot][]int{}
	for t, taker := range f.takers(s.working)[:len(s.trains)] {
		if at, there := f.depotOf(s, t); there && taker < 0 {
			at.stock = ""
			left[at] = append(left[at], t)
		}
	}
	for at, ends := range left {
		if sidings := f.Railway.Stations[at.station].Sidings; sidings != nil && len(ends) > *sidings {
			list = append(list, ends...)
		}
	}
	slices.Sort(list)
	return list
}

func (f *fleet) hasRoom(s scheme) bool { return f.stranded(s) == nil }

// withoutStranded cancels last trains until the sidings hold the vehicles, if that can be done.
func (f *fleet) withoutStranded(s scheme) scheme {
	fewer := s.clone()
	for !f.hasRoom(fewer) {
		free := slices.DeleteFunc(f.stranded(fewer), func(t int) bool { return f.settled(fewer, t) })
		if len(free) == 0 {
			return s
		}
		t := slices.MaxFunc(free, func(a, b int) int {
			return cmp.Compare(s.trains[a].Calls[0].Departure, s.trains[b].Calls[0].Departure)
		})
		fewer.trains[t].Calls = nil
		fewer.from[t] = -1
		fewer.stays[t] = false
	}
	return fewer
}

// yards lists the sidings that can fill. Where a day cannot but start or end with too many vehicles there, they get the
// room.
func (f *fleet) yards(s scheme, index []int) (yards []exact.Yard) {
	known := map[depot]int{}
	add := func(at depot, spell exact.Spell) {
		at.stock = ""
		if f.Railway.Stations[at.station].Sidings == nil {
			return
		}
		if _, seen := known[at]; !seen {
			known[at], yards = len(yards), append(yards, exact.Yard{Room: *f.Railway.Stations[at.station].Sidings})
		}
		yards[known[at]].Spells = append(yards[known[at]].Spells, spell)
	}
	for supply, taker := range f.takers(s.working) {
		switch at, there := f.depotOf(s, supply); {
		case !there || !f.whole || (taker >= 0 && s.stays[taker]):
		case supply >= len(s.trains) && taker >= 0:
			add(at, exact.Spell{After: -1, Before: index[taker]})
		case taker >= 0:
			add(at, exact.Spell{After: index[supply], Before: index[taker]})
		case supply < len(s.trains):
			add(at, exact.Spell{After: index[supply], Before: -1})
		}
	}
	for i, y := range yards {
		var first, last int
		for _, spell := range y.Spells {
			first -= min(spell.After, 0)
			last -= min(spell.Before, 0)
		}
		yards[i].Room = max(y.Room, first, last)
	}
	return yards
}

// warnOfVehicles names the trains that are cancelled for want of a vehicle or, where vehicles have no
// names, a train that comes too late for the work that the roster has for it next.
func (d *mending) warnOfVehicles(o *outcome, leftOut []int, late *trains.Timetable) (warnings []string) {
	for t := range o.trains {
		if train := &d.Trains[t]; len(o.trains[t].Calls) == 0 && d.Runs(train) > 0 && !slices.Contains(leftOut, t) {
			warnings = append(warnings,
				fmt.Sprintf("%s is cancelled too, since no vehicle can both work it from %s and find room at %s",
					train.Name(), train.Calls[0].Station, train.Calls[train.Last()].Station))
		}
	}
	if d.fleet != nil {
		return warnings
	}
	byDeparture := func(t *trains.Timetable) []trains.Train {
		return slices.SortedStableFunc(slices.Values(t.Running()), func(a, b trains.Train) int {
			return cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure)
		})
	}
	planned := byDeparture(late.AsPlanned())
	running := byDeparture(late)
	duties := trains.Chain(planned)
	needed := len(trains.Chain(running))
	named := map[string]*trains.Train{}
	for t := range running {
		named[running[t].Name()] = &running[t]
	}
	for _, duty := range duties {
		for i := 1; i < len(duty) && needed > len(duties); i++ {
			in := named[planned[duty[i-1]].Name()]
			out := named[planned[duty[i]].Name()]
			if in != nil && out != nil && out.Day == in.Day &&
				int(out.Calls[0].Departure-in.Calls[in.Last()].Arrival) < out.TurnS() {
				return append(warnings,
					fmt.Sprintf(
						"%s reaches %s at %v, too late for its vehicle to work %s at %v, and the day now needs %d vehicles in place of %d; give the train type its vehicles, so that trains wait for theirs", in.Name(), in.Calls[in.Last()].Station, in.GivenCall(in.Last()).Arrival, out.Name(), out.GivenCall(0).Departure, needed, len(duties)))
			}
		}
	}
	return warnings
}
