package solver

import (
	"cmp"
	"slices"
)

// A pathfinder finds the best path for one train through an occupancy. It is exact: it finds a
// path whenever there is one that leaves in the window and loses no more than maxExtra.
// On signalled sections a path runs at its least time, since a slower one needs a longer headway.
//
// It goes call by call, keeping a label for each way of getting there that no other beats.
// A label stands for all departure times at once, so its cost does not grow with the window.
type pathfinder struct {
	*occupancy
	maxExtra int
	steps    int // of work done, for the search's budget

	service *Service
	ideal   Path // unhindered, leaving at 0
	labels  []label
	layer   int // the first label at the call being reached
	spells  []interval
	rooms   []corridor
}

// A label is a way to reach a call. Leaving the origin at d, no later than latestStart,
// the train can arrive at max(earliest, d+travel), or at any later time up to arriveBy.
type label struct {
	earliest, arriveBy int
	travel             int
	firstStart         int
	latestStart        int
	trackUntil         int // when the station's pool is next full
	from, to           int // the stands that shape the run in: -1 and never where too far to matter

	parent             int
	enterFrom, enterBy int // of the leg that led here
	seconds            int
	pool               int
	stands             bool
}

// covers reports whether l can do all that other can, as cheaply.
func (l *label) covers(other *label) bool {
	return l.earliest <= other.earliest && l.latestStart >= other.latestStart && l.travel <= other.travel &&
		l.trackUntil >= other.trackUntil && l.stands == other.stands &&
		(l.stands || l.arriveBy >= other.arriveBy && l.from == other.from && l.to == other.to)
}

// An aim says which path is best.
type aim struct {
	first, last int // the departure must be in this window
	target      int
	// Against 1000 for each second of extra journey time, a departure costs pull for each
	// second from the target, and the square of those seconds over stiffness if that is set.
	pull, stiffness int
	// hurry leaves each station as soon as it can, even to crawl, which leaves most room behind.
	hurry bool
}

func (a aim) cost(departure, extra int) int64 {
	off := int64(abs(departure - a.target))
	cost := 1000*int64(extra) + int64(a.pull)*off
	if a.stiffness > 0 {
		cost += 1000 * off * off / int64(a.stiffness)
	}
	return cost
}

func abs(n int) int { return max(n, -n) }

// find returns the best path, or nil if there is none. ideal is service.Unhindered(0).
func (f *pathfinder) find(service *Service, ideal Path, want aim) Path {
	f.service, f.ideal, f.labels, f.layer = service, ideal, f.labels[:0], 0
	f.start(want)
	for leg := range service.Legs {
		first, end := f.layer, len(f.labels)
		f.layer = end
		for parent := first; parent < end; parent++ {
			f.leave(leg, parent)
		}
		if len(f.labels) == end {
			return nil
		}
		f.prune()
	}
	return f.trace(f.choose(want), want.hurry)
}

func (f *pathfinder) start(want aim) {
	origin := f.service.Calls[0]
	first := max(want.first-origin.Dwell, 0)
	for p, pool := range f.pools[origin.Station] {
		if !pool.takes(f.service.Way) {
			continue
		}
		for _, spell := range f.freeSpells(origin, p, first, want.last-origin.Dwell, 0) {
			f.keep(&label{
				earliest: spell.from, travel: -origin.Dwell, latestStart: want.last,
				trackUntil: spell.until, parent: -1, pool: p, stands: true,
			})
		}
	}
}

// leave extends a label over a leg, by each run that agrees with the holds it has counted on.
func (f *pathfinder) leave(leg, parent int) {
	ways, at := &f.service.Legs[leg], &f.labels[parent]
	from, nearest := leg, leg+1
	if !at.stands {
		if from = at.from; from < ways.NearFrom {
			from = -1
		}
		if at.to != never {
			f.cross(leg, parent, from, at.to)
			return
		}
		nearest = f.service.Legs[leg-1].NearTo + 1
	}
	f.cross(leg, parent, from, never)
	for to := nearest; to <= ways.NearTo; to++ {
		if f.service.Calls[to].CanHold {
			f.cross(leg, parent, from, to)
		}
	}
}

func (f *pathfinder) rigid(leg int) bool {
	return f.line.Sections[f.service.section(leg)].Signals[f.service.Way] != nil
}

// cross tries each corridor of a section.
func (f *pathfinder) cross(leg, parent, from, to int) {
	at, call, run := &f.labels[parent], f.service.Calls[leg], f.service.Legs[leg].run(from, to)
	ready, travel := at.earliest+call.Dwell, at.travel+call.Dwell
	readyBy := min(at.trackUntil-run.Tail, at.latestStart)
	if leg > 0 {
		readyBy = min(at.trackUntil-run.Tail, at.latestStart+f.ideal[leg].Depart+f.maxExtra)
	}
	if !at.stands {
		readyBy = min(readyBy, at.arriveBy)
	}
	// A hold is only worth its cost if the train cannot simply come in later and pass.
	mustOutstay := -never
	if at.stands && !call.Stop && !f.rigid(leg-1) && !f.rigid(leg) {
		mustOutstay = at.arriveBy
	}
	next := label{
		travel: travel + run.Seconds, firstStart: at.firstStart, from: from, to: to, parent: parent,
		seconds: run.Seconds, stands: to == leg+1 || f.service.Calls[leg+1].Stop,
	}
	latestStart, index := at.latestStart, f.service.section(leg)
	section := &f.line.Sections[index]
	own := passage{0, run.Seconds, int32(run.Kind), int32(f.service.Way)}
	for _, room := range f.corridors(index, own, ready, readyBy) {
		next.enterFrom, next.enterBy = max(ready, room.enterFrom), min(readyBy, room.enterBy, room.leaveBy-run.Seconds)
		if next.enterFrom > next.enterBy || next.enterFrom <= mustOutstay {
			continue
		}
		if leg == 0 {
			next.firstStart = next.enterFrom
		}
		next.latestStart = min(latestStart, next.enterBy-travel)
		next.earliest = max(next.enterFrom+run.Seconds, room.leaveFrom)
		if next.arriveBy = room.leaveBy; section.Signals[own.way] != nil {
			next.arriveBy = min(next.arriveBy, next.enterBy+run.Seconds)
		}
		f.approach(leg+1, next, run.Lead)
	}
}

// corridors lists the room on a section for a passage that can enter from ready to readyBy.
func (f *pathfinder) corridors(section int, own passage, ready, readyBy int) []corridor {
	index := f.line.lane(section, f.service.Way)
	lane, bars := f.lanes[index], f.bars[index]
	f.rooms = f.rooms[:0]
	for i := firstEntering(lane, ready); i <= len(lane) && (i == 0 || lane[i-1].enter <= readyBy); i++ {
		f.steps++
		f.rooms = f.line.Sections[section].corridor(lane, i, own).between(f.rooms, bars)
	}
	return f.rooms
}

// approach splits an arrival around those of opposing trains.
func (f *pathfinder) approach(call int, next label, lead int) {
	allowed := f.ideal[call].Arrive + f.maxExtra
	if next.travel > allowed {
		return
	}
	station := f.service.Calls[call].Station
	gap, opposing := f.line.Stations[station].ArrivalGap, f.arrivals[station][1-f.service.Way]
	arriveBy := next.arriveBy
	for i := firstAfter(opposing, next.earliest-gap); next.earliest <= min(arriveBy, next.latestStart+allowed); i++ {
		if i == len(opposing) {
			next.arriveBy = arriveBy
			f.arrive(call, &next, lead)
			return
		}
		if next.arriveBy = min(arriveBy, opposing[i]-gap); next.earliest <= next.arriveBy {
			f.arrive(call, &next, lead)
		}
		next.earliest = max(next.earliest, opposing[i]+gap)
	}
}

// arrive tries each spell in which the station has a track to spare.
func (f *pathfinder) arrive(call int, coming *label, lead int) {
	at, allowed := f.service.Calls[call], f.ideal[call].Arrive+f.maxExtra
	latest := min(coming.arriveBy, coming.latestStart+allowed)
	if coming.stands && !at.Stop && latest < coming.arriveBy && !f.rigid(call-1) && !f.rigid(call) {
		return // nothing hurries it off the section, so it need not be held
	}
	least := at.Dwell + f.line.Stations[at.Station].PlatformGap
	for p, pool := range f.pools[at.Station] {
		if !pool.takes(f.service.Way) {
			continue
		}
		f.steps++
		for _, spell := range f.freeSpells(at, p, coming.earliest-lead, latest-lead, lead) {
			next := *coming
			next.earliest, next.arriveBy = spell.from+lead, min(next.arriveBy, spell.until-least)
			next.latestStart = min(next.latestStart, next.arriveBy-next.travel)
			next.trackUntil, next.pool = spell.until, p
			if next.earliest <= min(next.arriveBy, next.latestStart+allowed) {
				f.keep(&next)
			}
		}
	}
}

// keep adds a label unless a recent one covers it. Labels come roughly in order of time,
// so looking further back finds little, and a covered label that stays costs only work.
func (f *pathfinder) keep(next *label) {
	const recent = 12
	for i := len(f.labels) - 1; i >= max(f.layer, len(f.labels)-recent); i-- {
		if old := &f.labels[i]; old.covers(next) {
			return
		} else if next.covers(old) {
			*old = *next
			return
		}
	}
	f.steps++
	f.labels = append(f.labels, *next)
}

// prune drops every label of a crowded call that another covers, since those that keep has missed
// multiply along a long route. Past the limit that holds a search to about 100 MB it keeps an even
// sample, and only then can it miss a path.
func (f *pathfinder) prune() {
	const crowded, mostCompared, mostInAll = 48, 256, 1_000_000
	layer := f.labels[f.layer:]
	if len(layer) <= crowded {
		return
	}
	slices.SortFunc(layer, func(a, b label) int {
		if a.earliest != b.earliest {
			return a.earliest - b.earliest
		}
		return cmp.Or(b.latestStart-a.latestStart, a.travel-b.travel, b.trackUntil-a.trackUntil, b.arriveBy-a.arriveBy, a.parent-b.parent, a.pool-b.pool, a.to-b.to)
	})
	kept := 0
	for i := range layer {
		covered := false
		for k := kept - 1; k >= max(kept-mostCompared, 0) && !covered; k-- {
			covered = layer[k].covers(&layer[i])
		}
		if !covered {
			layer[kept], kept = layer[i], kept+1
		}
	}
	f.steps += 2 * len(layer)
	if most := mostInAll / len(f.service.Calls); kept > most {
		for i := range most {
			layer[i] = layer[i*kept/most]
		}
		kept = most
	}
	f.labels = f.labels[:f.layer+kept]
}

// A choice is a label at the terminus, and when to leave the origin.
type choice struct{ label, departure int }

func (f *pathfinder) choose(want aim) choice {
	var best choice
	least, unhindered := int64(-1), f.ideal.journey()
	for i := f.layer; i < len(f.labels); i++ {
		end := &f.labels[i]
		first := max(end.firstStart, end.earliest-unhindered-f.maxExtra)
		noWait := end.earliest - end.travel
		// The cost is convex: least at the target, where waiting ends, or where their slopes cancel.
		for _, departure := range [...]int{want.target, noWait, want.target + want.stiffness/2} {
			departure = min(max(departure, first), end.latestStart)
			cost := want.cost(departure, max(end.travel, end.earliest-departure)-unhindered)
			if least < 0 || cost < least || cost == least && departure < best.departure {
				best, least = choice{i, departure}, cost
			}
		}
	}
	return best
}

// trace turns a choice into times: forwards as early as they can be, then backwards so that
// the train waits at a station where it would otherwise crawl.
func (f *pathfinder) trace(chosen choice, hurry bool) Path {
	path := make(Path, len(f.service.Calls))
	chain := make([]*label, len(path))
	for call, i := len(path)-1, chosen.label; call >= 0; call, i = call-1, f.labels[i].parent {
		chain[call] = &f.labels[i]
	}
	arrive := chosen.departure - f.service.Calls[0].Dwell
	for call, at := range chain {
		path[call] = Visit{arrive, arrive + f.service.Calls[call].Dwell, at.pool, at.stands}
		if call+1 < len(chain) {
			next := chain[call+1]
			path[call].Depart = max(path[call].Depart, next.enterFrom)
			arrive = max(path[call].Depart+next.seconds, next.earliest)
		}
	}
	for call := len(path) - 2; call >= 0; call-- {
		if next := chain[call+1]; f.rigid(call) || !hurry && call > 0 {
			path[call].Depart = min(next.enterBy, path[call+1].Arrive-next.seconds)
		}
		if !path[call].Stands {
			path[call].Arrive = path[call].Depart
		}
	}
	path[0].Arrive = path[0].Depart - f.service.Calls[0].Dwell
	return path
}
