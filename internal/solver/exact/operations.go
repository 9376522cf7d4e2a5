package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A translation states a graph as operations on exclusive resources, with the choice of tracks and
// holds as routes. It is exact for one train at a time on each section. Where trains may follow, a
// section is cut into blocks. It leaves out slow zones, signals, and the cost of a hold beyond the next leg.
type translation struct {
	*graph
	problem   anneal.Problem
	from      *solution
	given     []anneal.Event
	owners    []int       // by translated train: its train in the graph
	meanings  [][]meaning // by translated train and operation
	resources map[resource]int
	blocks    []int  // by lane
	short     []bool // by lane: one train at a time may still follow within the headway
}

type resource struct {
	kind        byte
	place, a, b int
}

// A meaning says which events of a call an operation starts.
type meaning struct {
	call            int
	arrives, leaves bool
	track           int
	choice          uint8
}

func (g *graph) translate(from *solution) *translation {
	const mostBlocks = 3
	x := &translation{
		graph:     g,
		from:      from,
		resources: map[resource]int{},
		blocks:    slices.Repeat([]int{mostBlocks}, len(g.Network.Lanes)),
		short:     make([]bool, len(g.Network.Lanes)),
	}
	for _, call := range g.calls {
		for i := 0; call.leg != nil && i < len(call.leg.Lanes); i++ {
			id := call.leg.Lanes[i]
			if lane := &g.Network.Lanes[id]; lane.Absolute {
				x.short[id] = x.short[id] || call.leg.Runs[0][0].Seconds+lane.Clearance < lane.Headway
				x.blocks[id] = 1
			} else {
				x.blocks[id] = min(x.blocks[id], call.leg.Runs[0][0].Seconds/max(lane.Headway, 1)+1)
			}
		}
	}
	for t := range g.Trains {
		x.addTrain(t)
	}
	x.addClosures()
	x.problem.Resources = len(x.resources)
	return x
}

func (x *translation) use(r resource, release int, momentary bool) anneal.Use {
	if _, known := x.resources[r]; !known {
		x.resources[r] = len(x.resources)
	}
	return anneal.Use{Resource: x.resources[r], Release: release, Momentary: momentary}
}

// moveUses gives each two moves that keep a gap a resource of their own.
func (x *translation) moveUses(event int) (uses []anneal.Use) {
	station := x.calls[callOf(event)].station
	own := x.moveOf(event)
	if own == model.NoMove || x.past(event) {
		return nil
	}
	for other, gap := range x.Network.Stations[station].Gaps[own] {
		if gap > 0 {
			uses = append(uses, x.use(resource{'m', station, min(int(own), other), max(int(own), other)}, gap, true))
		}
	}
	return uses
}

// blockUses is what a train holds in one block of a lane. On single track each of its blocks shares
// a resource with each of the other way's, so that trains can follow but not meet.
func (x *translation) blockUses(id model.LaneID, way model.Way, block, seconds int) (uses []anneal.Use) {
	lane := &x.Network.Lanes[id]
	blocks := x.blocks[id]
	release := max(lane.Headway-seconds, 0)
	if lane.Absolute {
		release = lane.Clearance
	} else if lane.BothWays {
		release = max(release, lane.Clearance)
	}
	if !lane.BothWays {
		return []anneal.Use{x.use(resource{'l', int(id), block, 0}, release, false)}
	}
	for other := range blocks {
		cell := [2]int{block, other}
		uses = append(uses, x.use(resource{'l', int(id), cell[way], cell[1-way]}, release, false))
	}
	return uses
}

// headwayUses keeps trains of one way apart at one end of a short lane.
func (x *translation) headwayUses(id model.LaneID, way model.Way, end int) []anneal.Use {
	if id == model.NoLane || !x.short[id] {
		return nil
	}
	return []anneal.Use{x.use(resource{'h', int(id), int(way), end}, x.Network.Lanes[id].Headway, true)}
}

// A builder lists one train's operations, and notes those that the given solution takes.
type builder struct {
	*translation
	operations []anneal.Operation
	meaning    []meaning
}

// A loose end is an operation whose successors are yet to come. It is on the given route or not.
type looseEnd struct {
	operation int
	given     bool
}

func (b *builder) add(after []looseEnd, o anneal.Operation, means meaning, given bool, time int) looseEnd {
	own := looseEnd{
		len(b.operations),
		given && (after == nil || slices.ContainsFunc(after, func(end looseEnd) bool { return end.given })),
	}
	for _, end := range after {
		b.operations[end.operation].Next = append(b.operations[end.operation].Next, own.operation)
	}
	b.operations = append(b.operations, o)
	b.meaning = append(b.meaning, means)
	if own.given {
		b.given = append(b.given, anneal.Event{Train: len(b.problem.Trains), Operation: own.operation, Time: time})
	}
	return own
}

func (x *translation) addTrain(t int) {
	first := x.first[t]
	last := x.first[t+1] - 1
	for first <= last && x.past(departureOf(first)) {
		first++
	}
	if first > last {
		return
	}
	b := &builder{translation: x}
	entry := []looseEnd{b.add(nil, anneal.Operation{}, meaning{}, true, 0)}
	coming := [2][]looseEnd{entry, entry} // to pass, and to stand
	if first > x.first[t] && !x.past(arrivalOf(first)) {
		coming = b.addLegs(first-1, entry, meaning{call: first - 1, track: -1}, true, [2][]looseEnd{})
	}
	for c := first; c <= last; c++ {
		coming = b.addCall(c, coming)
	}
	x.problem.Trains = append(x.problem.Trains, b.operations)
	x.meanings = append(x.meanings, b.meaning)
	x.owners = append(x.owners, t)
}

// arrival is an operation that starts as a train takes a track.
func (b *builder) arrival(c, track int, momentary bool) anneal.Operation {
	call := &b.calls[c]
	e := arrivalOf(c)
	o := anneal.Operation{Earliest: b.root[e], Duration: b.Step[e], Uses: b.moveUses(e)}
	o.Uses = append(o.Uses, b.use(resource{'t', call.station, track, 0}, b.at[c].tail, momentary))
	if call.index > 0 && !b.past(e) {
		o.Uses = append(o.Uses, b.headwayUses(b.calls[c-1].soleLane, b.calls[c-1].leg.Way, 1)...)
	}
	if penalty := b.Penalties[e]; b.past(e) {
		o.Latest = &b.root[e]
	} else {
		o.Penalties = []anneal.Penalty{{Due: penalty.Due, Weight: penalty.Weight}}
		if penalty.Limit < model.Never {
			o.Penalties = append(o.Penalties, anneal.Penalty{Due: penalty.Limit, Weight: temporal.LimitWeight})
		}
	}
	return o
}

// addCall adds the ways of standing or passing at a call and of running on, and returns their ends.
func (b *builder) addCall(c int, coming [2][]looseEnd) (going [2][]looseEnd) {
	call := &b.calls[c]
	was := b.from.visit(&b.calls[c])
	var stays []looseEnd
	for track := range call.MayPass {
		means := meaning{call: c, arrives: true, track: track}
		given := track == was.Track
		if b.past(arrivalOf(c)) && !given {
			continue
		}
		if b.at[c].hold != passing && (call.MayStand[track] || (given && was.Stands)) && coming[1] != nil {
			stays = append(stays, b.add(coming[1], b.arrival(c, track, false), means, given && was.Stands, was.Arrive))
		}
		if b.at[c].hold != standing && call.MayPass[track] && coming[0] != nil {
			going = b.addLegs(c, coming[0], means, given && !was.Stands, going)
		}
	}
	if call.leg == nil {
		b.add(stays, anneal.Operation{Earliest: b.root[departureOf(c)]}, meaning{call: c, leaves: true},
			true, was.Depart)
	} else if stays != nil {
		going = b.addLegs(c, stays, meaning{call: c}, true, going)
	}
	return going
}

// addLegs adds the runs out of a call, on each lane and towards a pass or a stand. The train passes the call if means
// arrives there.
func (b *builder) addLegs(c int, after []looseEnd, means meaning, given bool, going [2][]looseEnd) [2][]looseEnd {
	call := &b.calls[c]
	was := b.from.visit(&b.calls[c])
	next := b.from.visit(&b.calls[c+1])
	begun := b.past(departureOf(c))
	for choice, lane := range call.leg.Lanes {
		for stands, ruledOut := range []int{standing, passing} {
			if b.at[c+1].hold == ruledOut || (begun && choice != int(was.Choice)) {
				continue
			}
			seconds := call.leg.RunGiven(call.index, func(i int) bool {
				return (i == call.index && !means.arrives && !begun) || (i == call.index+1 && stands == 1) ||
					b.at[c+i-call.index].hold == standing
			}).Seconds
			own := given && choice == int(was.Choice) && next.Stands == (stands == 1)
			ends := after
			blocks := b.blocks[lane]
			for block := range blocks {
				o := anneal.Operation{}
				blockMeans := meaning{}
				if block == 0 {
					o = b.departure(c, means)
					blockMeans = meaning{c, means.arrives, !begun, means.track, uint8(choice)}
					o.Uses = append(o.Uses, b.headwayUses(lane, call.leg.Way, 0)...)
				}
				o.Duration = seconds*(block+1)/blocks - seconds*block/blocks
				o.Uses = append(o.Uses, b.blockUses(lane, call.leg.Way, block, o.Duration)...)
				ends = []looseEnd{b.add(ends, o, blockMeans, own, was.Depart+(next.Arrive-was.Depart)*block/blocks)}
			}
			going[stands] = append(going[stands], ends...)
		}
	}
	return going
}

func (b *builder) departure(c int, means meaning) (o anneal.Operation) {
	if means.arrives {
		o = b.arrival(c, means.track, true)
	}
	o.Earliest = b.root[departureOf(c)]
	for _, use := range b.moveUses(departureOf(c)) {
		if !slices.ContainsFunc(o.Uses, func(old anneal.Use) bool { return old.Resource == use.Resource }) {
			o.Uses = append(o.Uses, use)
		}
	}
	if b.past(departureOf(c)) {
		o.Penalties = []anneal.Penalty{{Due: o.Earliest, Weight: fixedWeight}}
	}
	return o
}

// fixedWeight keeps what has happened, and a closure, in its place. Neither is a hard limit, since the translation is
// not exact.
const fixedWeight = 1 << 12

// addClosures makes each a train that stands in the way.
func (x *translation) addClosures() {
	add := func(from, until int, uses ...anneal.Use) {
		from = max(from, x.Now)
		n := len(x.problem.Trains)
		if from < until {
			x.problem.Trains = append(x.problem.Trains, []anneal.Operation{
				{
					Earliest:  from,
					Uses:      uses,
					Next:      []int{1},
					Penalties: []anneal.Penalty{{Due: from, Weight: fixedWeight}},
				},
				{Earliest: until},
			})
			x.given = append(x.given, anneal.Event{Train: n, Time: from}, anneal.Event{
				Train: n, Operation: 1, Time: until,
			})
		}
	}
	for _, closure := range x.Closures {
		var uses []anneal.Use
		if lane := &x.Network.Lanes[closure.Lane]; lane.Absolute || lane.BothWays {
			closure.From += lane.Clearance // which a train owes other trains, but not a closure
		}
		for block := range x.blocks[closure.Lane] {
			for _, use := range x.blockUses(closure.Lane, model.Out, block, 0) {
				uses = append(uses, anneal.Use{Resource: use.Resource})
			}
		}
		for c, call := range x.calls {
			if call.leg != nil && x.past(departureOf(c)) && x.lane(c) == closure.Lane {
				closure.From = max(closure.From, x.from.timeOf(x.graph, arrivalOf(c+1))+x.rules(c).Clearance)
			}
		}
		add(closure.From, closure.Until, uses...)
	}
	for _, closure := range x.TrackClosures {
		for c, call := range x.calls {
			if was := x.from.visit(&call); call.station == closure.Station && was.Track == closure.Track &&
				x.past(arrivalOf(c)) {
				closure.From = max(closure.From, was.Depart+x.at[c].tail)
			}
		}
		add(closure.From, closure.Until, x.use(resource{'t', closure.Station, closure.Track, 0}, 0, false))
	}
}

// pathsOf is the inverse of the translation. The paths may clash a little.
func (x *translation) pathsOf(events []anneal.Event) []model.Path {
	paths := make([]model.Path, len(x.from.paths))
	for t, path := range x.from.paths {
		paths[t] = slices.Clone(path)
	}
	for _, e := range events {
		if e.Train >= len(x.owners) {
			continue
		}
		means := x.meanings[e.Train][e.Operation]
		visit := &paths[x.calls[means.call].train][x.calls[means.call].index]
		if means.arrives && !x.past(arrivalOf(means.call)) {
			visit.Arrive = e.Time
			visit.Track = means.track
			visit.Stands = !means.leaves
		}
		if means.leaves {
			visit.Depart = e.Time
			visit.Choice = means.choice
		}
	}
	return paths
}
