// Package path finds the best path for one train through the time that others leave free.
package path

import "github.com/railtime/railtime/internal/solver/model"

// A Finder does safe-interval path planning (Phillips and Likhachev, 2011), for all departure times
// of a window at once. It finds a path whenever there is one that loses no more than MaxExtra.
// Under signals a path runs at its least time, since a slower one needs a longer headway.
//
// It goes call by call, keeping a label for each way of getting there that no other beats. The work
// is O(calls × labels × log trains), where the labels at a call are about as many as the free
// intervals that the train can reach there.
type Finder struct {
	*Occupancy
	MaxExtra int
	// MostLabels, if set, is a lower limit on the labels of one search.
	MostLabels int
	Steps      int // of work done, for the search's budget

	service *model.Service
	ideal   model.Path // unhindered, leaving at 0
	gates   []Gate
	slowed  map[[2]*model.Service]*model.Service
	labels  []label
	horizon int // after which the station being reached cannot matter
	layer   int // the first label at the call being reached

	spells               []model.Interval
	rooms                []corridor
	leaveBars, enterBars []bar
}

// An Aim says which path is best.
type Aim struct {
	First, Last int // the departure must be in this window
	Target      int
	// Against 1000 for each second of extra journey time, a departure costs Pull for each
	// second from the target, and the square of those seconds over Stiffness if that is set.
	Pull, Stiffness int
	// Hurry leaves each station as soon as it can, even to crawl, which leaves most room behind.
	Hurry bool
	// FromDayBefore lets it take its first track before time 0, to leave at midnight.
	FromDayBefore bool
	Gates         []Gate
}

// Shifted returns the aim of a train that leaves some seconds later. Its gates stay where they are.
func (a Aim) Shifted(by int) Aim {
	a.First += by
	a.Last += by
	a.Target += by
	return a
}

// A Gate holds an arrival, or a departure, within a span of time.
type Gate struct {
	Call     int
	Leaves   bool
	From, By int
}

// gated narrows a span of time by the gates of an event.
func (f *Finder) gated(call int, leaves bool, from, by int) (int, int) {
	for _, gate := range f.gates {
		if gate.Call == call && gate.Leaves == leaves {
			from = max(from, gate.From)
			by = min(by, gate.By)
		}
	}
	return from, by
}

func (a Aim) cost(departure, extra int) int64 {
	off := int64(model.Abs(departure - a.Target))
	cost := 1000*int64(extra) + int64(a.Pull)*off
	if a.Stiffness > 0 {
		cost += 1000 * off * off / int64(a.Stiffness)
	}
	return cost
}

// Find returns the best path, or nil if there is none. ideal is service.Unhindered(0).
// A train that runs into one of its service's slow zones slows down for it.
func (f *Finder) Find(service *model.Service, ideal model.Path, want Aim) model.Path {
	for running := service; ; {
		found := f.find(running, ideal, want)
		if found == nil {
			return nil
		}
		zone := model.Trip{Service: service, Path: found}.TooFastFor()
		if zone == nil {
			return found
		} else if zone.Service == nil {
			return nil
		}
		key := [2]*model.Service{running, zone.Service}
		if f.slowed == nil {
			f.slowed = map[[2]*model.Service]*model.Service{}
		}
		if f.slowed[key] == nil {
			f.slowed[key] = running.NoFasterThan(zone.Service)
		}
		running = f.slowed[key]
	}
}

func (f *Finder) find(service *model.Service, ideal model.Path, want Aim) model.Path {
	f.service = service
	f.ideal = ideal
	f.labels = f.labels[:0]
	f.layer = 0
	f.gates = want.Gates
	const longestTail = 3 * 3600
	spare := want.Last + f.MaxExtra + f.network.Stations[service.Calls[0].Station].PlatformGap + longestTail
	f.horizon = spare
	f.start(want)
	for leg := range service.Legs {
		first := f.layer
		end := len(f.labels)
		f.layer = end
		f.horizon = spare + ideal[leg+1].Depart
		for parent := first; parent < end; parent++ {
			f.leave(leg, parent)
		}
		if len(f.labels) == end {
			return nil
		}
		f.prune()
	}
	return f.trace(f.choose(want), want.Hurry)
}

func (f *Finder) start(want Aim) {
	origin := &f.service.Calls[0]
	first := want.First - origin.Dwell
	if !want.FromDayBefore {
		first = max(first, 0)
	}
	for p, pool := range f.Pools[origin.Station] {
		if !origin.Takes(pool, true) {
			continue
		}
		for _, spell := range f.freeSpells(origin, p, first, want.Last-origin.Dwell, 0) {
			f.keep(&label{
				earliest: spell.From, travel: -origin.Dwell, latestStart: f.service.Step.Down(want.Last),
				trackUntil: spell.Until, parent: -1, pool: p, stands: true,
			})
		}
	}
}

// leave extends a label over a leg, by each run that agrees with the holds it has counted on.
func (f *Finder) leave(leg, parent int) {
	ways := &f.service.Legs[leg]
	at := &f.labels[parent]
	from := leg
	nearest := leg + 1
	if !at.stands {
		from = at.from
		if from < ways.NearFrom {
			from = -1
		}
		if at.to != model.Never {
			f.cross(leg, parent, from, at.to)
			return
		}
		nearest = f.service.Legs[leg-1].NearTo + 1
	}
	f.cross(leg, parent, from, model.Never)
	for to := nearest; to <= ways.NearTo; to++ {
		if f.service.Calls[to].CanHold {
			f.cross(leg, parent, from, to)
		}
	}
}

// rigid reports whether there is a limit to the time that a leg may take.
func (f *Finder) rigid(leg int) bool {
	return f.service.Legs[leg].Runs[0][0].Under > 0 || f.network.UnderSignals(&f.service.Legs[leg])
}

// slack is that limit, beyond the run's own time.
func (f *Finder) slack(leg int, run *model.Run) int {
	switch {
	case f.network.UnderSignals(&f.service.Legs[leg]):
		return f.service.Step.Spare()
	case run.Under > 0:
		return run.Under - 1 - run.Seconds
	}
	return model.Never
}

// cross tries each corridor of a section.
func (f *Finder) cross(leg, parent, from, to int) {
	at := &f.labels[parent]
	call := &f.service.Calls[leg]
	run := f.service.Legs[leg].Between(from, to)
	ready := at.earliest + call.Dwell
	travel := at.travel + call.Dwell
	readyBy := min(at.trackUntil-run.Tail, at.latestStart)
	if leg > 0 {
		readyBy = min(at.trackUntil-run.Tail, at.latestStart+f.ideal[leg].Depart+f.MaxExtra)
	}
	if !at.stands {
		readyBy = min(readyBy, at.arriveBy)
	}
	ready, readyBy = f.gated(leg, true, ready, readyBy)
	// A hold is only worth its cost if the train cannot simply come in later and pass.
	mustOutstay := -model.Never
	if at.stands && !call.Stop && !f.rigid(leg-1) && !f.rigid(leg) {
		mustOutstay = at.arriveBy
	}
	next := label{
		travel: travel + run.Seconds, firstStart: at.firstStart, from: from, to: to, parent: parent,
		seconds: run.Seconds, stands: to == leg+1 || f.service.Calls[leg+1].Stop,
	}
	latestStart := at.latestStart
	ways := &f.service.Legs[leg]
	own := model.Passage{Leave: run.Seconds, Kind: int32(run.Kind), Way: int32(ways.Way)}
	step := f.service.Step.If(at.stands)
	next.travel = f.service.Step.If(next.stands).Up(next.travel)
	next.slack = f.slack(leg, run)
	if f.network.UnderSignals(ways) {
		own.Leave += next.slack
	}
	for choice := range f.lanesFor(ways) {
		lane := ways.Lane(choice)
		f.leaveBars = append(f.leaveBars[:0], f.bars[lane]...)
		if choice >= len(ways.Lanes) {
			f.leaveBars = f.barsWhileOpen(f.leaveBars, ways, run.Seconds)
		}
		f.leaveBars = f.barred(f.leaveBars, call.Station, ways.Leaves, ready, readyBy)
		f.Steps += len(f.leaveBars)
		for _, room := range f.corridors(lane, own, ready, readyBy) {
			next.enterFrom = step.Up(max(ready, room.enterFrom))
			next.enterBy = step.Down(min(readyBy, room.enterBy, room.leaveBy-run.Seconds))
			if next.enterFrom > next.enterBy || next.enterFrom <= mustOutstay {
				continue
			}
			if leg == 0 {
				next.firstStart = next.enterFrom
			}
			next.latestStart = min(latestStart, f.service.Step.Down(next.enterBy-travel))
			next.choice = uint8(choice)
			next.arriveBy = room.leaveBy
			if next.slack < model.Never {
				next.arriveBy = min(next.arriveBy, next.enterBy+run.Seconds+next.slack)
			}
			next.earliest, next.arriveBy = f.gated(leg+1, false, max(next.enterFrom+run.Seconds, room.leaveFrom),
				next.arriveBy)
			f.approach(leg+1, next, run.Lead)
		}
	}
}

// corridors lists the room on a lane for a passage that can enter from ready to readyBy, between the leaveBars.
func (f *Finder) corridors(lane model.LaneID, own model.Passage, ready, readyBy int) []corridor {
	passages := f.lanes[lane]
	f.rooms = f.rooms[:0]
	for i := firstEntering(passages, ready); i <= len(passages) && (i == 0 || passages[i-1].Enter <= readyBy); i++ {
		f.Steps++
		f.rooms = f.corridorBefore(lane, i, own).between(f.rooms, f.leaveBars)
	}
	return f.rooms
}

// approach splits an arrival around the moves of other trains.
func (f *Finder) approach(call int, next label, lead int) {
	allowed := f.ideal[call].Arrive + f.MaxExtra
	if next.travel > allowed {
		return
	}
	arriveBy := next.arriveBy
	latest := min(arriveBy, next.latestStart+allowed)
	f.enterBars = f.barred(f.enterBars[:0], f.service.Calls[call].Station, f.service.Legs[call-1].Enters,
		next.earliest, latest)
	f.Steps += len(f.enterBars)
	for _, b := range f.enterBars {
		next.arriveBy = min(arriveBy, b.From-1)
		if next.earliest <= min(next.arriveBy, latest) {
			f.arrive(call, &next, lead)
		}
		next.earliest = max(next.earliest, b.Until)
	}
	next.arriveBy = arriveBy
	if next.earliest <= latest {
		f.arrive(call, &next, lead)
	}
}

// arrive tries each spell in which the station has a track to spare.
func (f *Finder) arrive(call int, coming *label, lead int) {
	at := &f.service.Calls[call]
	allowed := f.ideal[call].Arrive + f.MaxExtra
	latest := min(coming.arriveBy, coming.latestStart+allowed)
	if coming.stands && !at.Stop && latest < coming.arriveBy && !f.rigid(call-1) && !f.rigid(call) {
		return // nothing hurries it off the section, so it need not be held
	}
	least := at.Dwell + f.network.Stations[at.Station].PlatformGap
	for p, pool := range f.Pools[at.Station] {
		if !at.Takes(pool, coming.stands) {
			continue
		}
		f.Steps++
		for _, spell := range f.freeSpells(at, p, coming.earliest-lead, latest-lead, lead) {
			next := *coming
			step := f.service.Step.If(coming.stands)
			next.earliest = step.Up(spell.From + lead)
			next.arriveBy = step.Down(min(next.arriveBy, spell.Until-least))
			next.latestStart = min(next.latestStart, f.service.Step.Down(next.arriveBy-next.travel))
			next.trackUntil = spell.Until
			next.pool = p
			if next.earliest <= min(next.arriveBy, next.latestStart+allowed) {
				f.keep(&next)
			}
		}
	}
}
