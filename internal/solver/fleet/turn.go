package fleet

import (
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A turn is a vehicle going from the end of one run to the start of another.
type turn struct{ in, out runID }

func (y *Yard) waitOf(t turn) int { return y.runs[t.out].start().Depart - y.runs[t.in].end().Arrive }

// ReadyAt is the earliest departure, for a service, of a vehicle that has ended a path at its origin.
// It leaves time to go to a siding.
func (r *Rules) ReadyAt(network *model.Network, ended model.Visit, next *model.Service) int {
	origin := next.Calls[0]
	rule := problem.Turnaround{Seconds: r.Turnaround[origin.Station]}
	return rule.ReadyAt(&network.Stations[origin.Station], ended, origin.Dwell)
}

// hasTime reports whether a vehicle can make a turn, if the second run is so many seconds later than it is given.
func (y *Yard) hasTime(t turn, later int, keepsTrack bool) bool {
	out := &y.runs[t.out]
	start := out.start()
	rule := problem.Turnaround{Seconds: y.rules.Turnaround[out.origin()], KeepsTrack: keepsTrack}
	ready := rule.ReadyAt(&y.network.Stations[out.origin()], y.runs[t.in].end(), start.Depart-start.Arrive)
	return ready <= start.Depart+later
}

// canTurn also takes a turn that is too short for a siding, if the two runs are in one pool already.
func (y *Yard) canTurn(t turn) bool {
	in := &y.runs[t.in]
	out := &y.runs[t.out]
	if in.stock() != out.stock() {
		return false
	}
	if y.hasTime(t, 0, false) {
		return true
	}
	if !y.rules.Counted || !y.hasTime(t, 0, true) || in.end().Track != out.start().Track {
		return false
	}
	_, canHandOver := y.handover(t, 0)
	return canHandOver
}

// matchAtStations gives each train, in order of departure, the vehicle that came in last of those that are ready at its
// origin. With no empty runs that needs the fewest.
// It also gathers the idle time on few vehicles, which can be sent away.
// In a revision, a train takes the vehicle that it had if that is ready.
func (y *Yard) matchAtStations() (turns []turn) {
	for out := range runID(y.trains) {
		waiting := &y.waiting[y.runs[out].origin()]
		pick := -1
		for at, in := range *waiting {
			isLater := pick < 0 || y.runs[in].end().Arrive >= y.runs[(*waiting)[pick]].end().Arrive
			isAsBefore := y.runs[out].FormerVehicle != 0 && y.runs[in].FormerVehicle == y.runs[out].FormerVehicle
			if (isLater || isAsBefore) && y.canTurn(turn{in, out}) {
				pick = at
				if isAsBefore {
					break
				}
			}
		}
		if pick >= 0 {
			turns = append(turns, turn{(*waiting)[pick], out})
			*waiting = slices.Delete(*waiting, pick, pick+1)
		}
		terminus := y.runs[out].terminus()
		y.waiting[terminus] = append(y.waiting[terminus], out)
	}
	for id := range y.trains {
		terminus := y.runs[id].terminus()
		y.waiting[terminus] = y.waiting[terminus][:0]
	}
	return turns
}

// joinAll finds room for each turn. One that has none is a fault, but still needs no other vehicle.
func (y *Yard) joinAll(turns []turn) {
	for _, t := range turns {
		if !y.join(t) {
			y.blame(NoRoomAfter, t.in)
			y.link(t)
		}
	}
}

// join makes a turn at one station, if the vehicle has time for it and somewhere to wait.
func (y *Yard) join(t turn) bool {
	in := &y.runs[t.in]
	out := &y.runs[t.out]
	station := in.terminus()
	inSiding := func() bool {
		stay := model.Interval{From: in.end().Depart, Until: out.start().Arrive}
		return y.hasTime(t, 0, false) && y.takeSiding(station, stay)
	}
	// Where the sidings cannot fill, the tracks are handed out once all else is settled.
	prefersSiding := y.ample[station] || (in.isEmpty && out.isEmpty)
	isJoined := (prefersSiding && inSiding()) || y.keepTrack(t) || (!prefersSiding && inSiding())
	if isJoined {
		y.link(t)
	}
	return isJoined
}

func (y *Yard) link(t turn) {
	y.runs[t.in].next = t.out
	y.runs[t.out].before = t.in
	y.onUndo(func() {
		y.runs[t.in].next = noRun
		y.runs[t.out].before = noRun
	})
}

func (y *Yard) keepTrack(t turn) bool {
	_, canHandOver := y.handover(t, 0)
	if !canHandOver || !y.hasTime(t, 0, true) {
		return false
	}
	arriving := y.lastStay(t.in)
	leaving := y.firstStay(t.out)
	whole := stand{in: t.in, out: t.out, span: model.Interval{From: arriving.From, Until: leaving.Until}}
	station := y.runs[t.in].terminus()
	if len(y.finder.Pools[station]) > 1 {
		return y.standIn(whole, anyPool)
	}
	// With one pool the two calls stay where they are, and only the time between them needs claiming.
	y.finder.Steps += stepsPerStand / 2
	between := model.Interval{From: arriving.Until, Until: leaving.From}
	if between.From < between.Until {
		if !y.hasRoom(station, 0, between) {
			return false
		}
		y.hold(station, 0, between, between, true)
	}
	y.note(whole)
	return true
}

// handover returns a time at which the track can pass from one run to the next, which is so many seconds later
// than it is given. A time that is booked must stay, and one that moves must fall on a step.
func (y *Yard) handover(t turn, later int) (time int, found bool) {
	in := &y.runs[t.in]
	out := &y.runs[t.out]
	freed := in.end().Depart
	taken := out.start().Arrive + later
	choices := [...]int{freed, y.rules.Step.Up(freed), taken, y.rules.Step.Down(taken)}
	if later > 0 { // a night belongs to the evening, so that the morning's first train starts as usual
		slices.Reverse(choices[:])
	}
	for _, time := range choices {
		isOnStep := y.rules.Step.Up(time) == time
		suitsIn := time == freed || (isOnStep && !in.KeepsDeparture)
		suitsOut := time == taken || (isOnStep && !out.KeepsArrival)
		if freed <= time && time <= taken && suitsIn && suitsOut {
			return time, true
		}
	}
	return 0, false
}

// Turnarounds states how vehicles would go from train to train with no empty run. Each train is named by its Owner.
func (y *Yard) Turnarounds(trains iter.Seq[Train]) (stated []problem.Turnaround) {
	y.load(trains)
	for _, t := range y.matchAtStations() {
		if y.hasTime(t, 0, false) {
			stated = append(stated, problem.Turnaround{
				From:    problem.TrainID(y.runs[t.in].Owner),
				To:      problem.TrainID(y.runs[t.out].Owner),
				Seconds: y.rules.Turnaround[y.runs[t.out].origin()],
			})
		}
	}
	return stated
}
