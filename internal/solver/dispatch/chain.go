package dispatch

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A chainBuilder lists the operations of one of the annealer's trains.
type chainBuilder struct {
	*translation
	chain
	list []anneal.Operation
}

// approaches holds the operations from which a train reaches a call, by whether it is to stand there.
type approaches struct{ toPass, toStand []int }

// addChain adds what a train has yet to do, and the trains that its vehicle works next without leaving its track.
func (x *translation) addChain(train problem.TrainID, keptFor map[problem.TrainID]problem.Turnaround) {
	at := place{train, 0}
	for at.call <= x.LastCall(train) && x.hasLeft(at) {
		at.call++
	}
	if at.call > x.LastCall(train) {
		return
	}
	b := &chainBuilder{translation: x, chain: chain{trains: []problem.TrainID{train}}}
	entry := []int{b.add(nil, anneal.Operation{}, meaning{})}
	coming := approaches{entry, entry}
	if at.call > 0 && !x.hasArrived(at) {
		coming = approaches{}
		b.addRuns(entry, meaning{place: place{train, at.call - 1}}, &coming)
	}
	for {
		var going approaches
		stands := b.addCall(at, coming, &going)
		if turn, keepsTrack := keptFor[at.train]; keepsTrack && x.legAt(at) == nil {
			stands = b.addHandover(stands, turn)
			at = place{turn.To, 0}
		}
		if x.legAt(at) == nil {
			end := anneal.Operation{Earliest: x.boundsAt(at).Depart.Earliest}
			b.add(stands, end, meaning{place: at, leaves: true})
			break
		}
		if stands != nil {
			b.addRuns(stands, meaning{place: at}, &going)
		}
		coming = going
		at = at.next()
	}
	x.operations.Trains = append(x.operations.Trains, b.list)
	x.chains = append(x.chains, b.chain)
}

// add puts an operation after each of some others, and returns its index.
func (b *chainBuilder) add(after []int, operation anneal.Operation, means meaning) int {
	index := len(b.list)
	for _, before := range after {
		b.list[before].Next = append(b.list[before].Next, index)
	}
	b.list = append(b.list, operation)
	b.meanings = append(b.meanings, means)
	if means.arrives {
		b.markPoint(problem.Arrival(means.train, means.call), index)
	}
	if means.leaves {
		b.markPoint(problem.Departure(means.train, means.call), index)
	}
	return index
}

func (b *chainBuilder) markPoint(event problem.Event, operation int) {
	if len(b.Links)+len(b.Turnarounds) > 0 {
		b.points[event] = anneal.Point{Train: len(b.chains), Operations: append(b.points[event].Operations, operation)}
	}
}

// addCall adds the ways of passing a call and running on, and of standing there. It returns the stands.
func (b *chainBuilder) addCall(at place, coming approaches, going *approaches) (stands []int) {
	call := &b.Trains[at.train].Service.Calls[at.call]
	bounds := b.boundsAt(at)
	current := at.visitIn(b.current)
	for track := range call.MayPass {
		if b.hasArrived(at) && track != current.Track {
			continue
		}
		means := meaning{place: at, arrives: true, track: track}
		mayStand := call.MayStand[track] || (track == current.Track && current.Stands)
		if !bounds.MustPass && mayStand && coming.toStand != nil {
			stands = append(stands, b.add(coming.toStand, b.arrival(at, track, false), means))
		}
		if !bounds.MustStand && call.MayPass[track] && coming.toPass != nil {
			b.addRuns(coming.toPass, means, going)
		}
	}
	return stands
}

// addHandover follows each stand at a terminus with one on the same track for the vehicle's next train.
// A stand on a track that the next train may not use leads nowhere, and so is on no route.
func (b *chainBuilder) addHandover(ends []int, turn problem.Turnaround) (starts []int) {
	origin := place{turn.To, 0}
	next := &b.Trains[turn.To]
	b.trains = append(b.trains, turn.To)
	for _, end := range ends {
		track := b.meanings[end].track
		if next.Service.Calls[0].MayStand[track] || track == origin.visitIn(b.current).Track {
			b.list[end].Duration = max(b.list[end].Duration+turn.Handover, turn.Seconds-next.Terms[0].Dwell)
			means := meaning{place: origin, arrives: true, track: track}
			starts = append(starts, b.add([]int{end}, b.arrival(origin, track, false), means))
		}
	}
	return starts
}

// arrival is an operation that starts as a train takes a track. One that passes has the track for a moment.
func (b *chainBuilder) arrival(at place, track int, passes bool) anneal.Operation {
	train := &b.Trains[at.train]
	terms := &train.Terms[at.call]
	station := train.Service.Calls[at.call].Station
	bounds := b.boundsAt(at)
	operation := anneal.Operation{Earliest: bounds.Arrive.Earliest, Duration: terms.Dwell}
	comesIn := at.call > 0 && !b.hasArrived(at)
	if comesIn {
		operation.Uses = b.moveUses(station, train.Service.Legs[at.call-1].Enters)
	}
	operation.Uses = append(operation.Uses,
		anneal.Use{Resource: b.track(station, track), Release: bounds.Tail, Momentary: passes})
	if comesIn && b.LanesFor(train, at.call-1) == 1 {
		leg := &train.Service.Legs[at.call-1]
		operation.Uses = append(operation.Uses, b.headwayUses(leg.Lanes[0], leg.Way, exitEnd)...)
	}
	if b.hasArrived(at) {
		operation.Latest = &bounds.Arrive.Earliest
		return operation
	}
	operation.Penalties = []anneal.Penalty{{Due: terms.Planned.Arrive, Weight: terms.Weight}}
	if terms.Limit != 0 {
		operation.Penalties = append(operation.Penalties, anneal.Penalty{
			Due: terms.Limit, Weight: temporal.LimitWeight,
		})
	}
	operation.Penalties = withLatest(operation.Penalties, bounds.Arrive.Latest)
	return operation
}

func withLatest(penalties []anneal.Penalty, latest int) []anneal.Penalty {
	if latest < model.Never {
		return append(penalties, anneal.Penalty{Due: latest, Weight: fixedWeight})
	}
	return penalties
}

// departure is an operation that starts as a train leaves a call, or passes it if from arrives there too.
func (b *chainBuilder) departure(from meaning) (operation anneal.Operation) {
	if from.arrives {
		operation = b.arrival(from.place, from.track, true)
	}
	train := &b.Trains[from.train]
	bounds := b.boundsAt(from.place)
	operation.Earliest = bounds.Depart.Earliest
	operation.Penalties = withLatest(operation.Penalties, bounds.Depart.Latest)
	if b.hasLeft(from.place) {
		return operation
	}
	if terms := &train.Terms[from.call]; terms.LeaveWeight > 0 {
		late := anneal.Penalty{Due: terms.Planned.Depart, Weight: terms.LeaveWeight}
		operation.Penalties = append(operation.Penalties, late)
	}
	for _, use := range b.moveUses(train.Service.Calls[from.call].Station, b.legAt(from.place).Leaves) {
		if !slices.ContainsFunc(operation.Uses, func(old anneal.Use) bool { return old.Resource == use.Resource }) {
			operation.Uses = append(operation.Uses, use)
		}
	}
	return operation
}

// addRuns adds the runs out of a call, on each lane, and towards a pass or a stand.
func (b *chainBuilder) addRuns(after []int, from meaning, going *approaches) {
	ahead := b.boundsAt(from.next())
	for choice := range b.LanesFor(&b.Trains[from.train], from.call) {
		from.lane = uint8(choice)
		if b.hasLeft(from.place) && from.lane != from.visitIn(b.current).Choice {
			continue
		}
		if !ahead.MustStand {
			from.standsNext = false
			going.toPass = append(going.toPass, b.addRun(after, from))
		}
		if !ahead.MustPass {
			from.standsNext = true
			going.toStand = append(going.toStand, b.addRun(after, from))
		}
	}
}

// addRun adds an operation for each block of a leg, and returns the last.
func (b *chainBuilder) addRun(after []int, run meaning) int {
	leg := b.legAt(run.place)
	lane := leg.Lane(int(run.lane))
	isUnderWay := b.hasLeft(run.place)
	runS := leg.RunGiven(run.call, func(call int) bool {
		standsBefore := call == run.call && !run.arrives && !isUnderWay
		standsAfter := call == run.call+1 && run.standsNext
		return standsBefore || standsAfter || b.bounds[run.train][call].MustStand
	}).Seconds

	operation := b.departure(run)
	operation.Uses = append(operation.Uses, b.headwayUses(lane, leg.Way, entryEnd)...)
	if int(run.lane) >= len(leg.Lanes) && !isUnderWay {
		b.keepToClosure(&operation, leg, runS)
	}
	run.leaves = !isUnderWay
	run.blocks = b.blocks[lane]
	for run.block = 0; run.block < run.blocks; run.block++ {
		operation.Duration = runS*(run.block+1)/run.blocks - runS*run.block/run.blocks
		operation.Uses = append(operation.Uses, b.blockUses(lane, leg.Way, run.block, operation.Duration)...)
		after = []int{b.add(after, operation, run)}
		operation = anneal.Operation{}
		run.arrives = false
		run.leaves = false
	}
	return after[0]
}

// keepToClosure lets a run take the wrong line only while its own is closed: during the first closure that
// has not ended by the time that the train could be there.
func (b *chainBuilder) keepToClosure(operation *anneal.Operation, leg *model.Leg, runS int) {
	first := model.Closure{From: operation.Earliest, Until: operation.Earliest}
	isFound := false
	for _, closure := range b.Closures {
		if closure.Lane == leg.Lanes[0] && closure.Until > operation.Earliest &&
			(!isFound || closure.From < first.From) {
			first = closure
			isFound = true
		}
	}
	operation.Earliest = max(operation.Earliest, first.From-runS+1)
	tooLate := anneal.Penalty{Due: first.Until, Weight: fixedWeight, Once: fixedWeight}
	operation.Penalties = append(operation.Penalties, tooLate)
}
