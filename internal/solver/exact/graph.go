package exact

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A graph is a timetable as an alternative graph (Mascis and Pacciarelli, 2002): the trains' own
// rules and the orders chosen so far are edges, and every event is as early as they allow.
//
// Calls are numbered train by train, and each has two events: see [arrivalOf] and [departureOf].
type graph struct {
	*problem.Problem
	temporal.Graph
	pools [][]model.Pool
	calls []callNode
	first []int // each train's first call, and the total at the end
	root  []int // the times before any choice
	links []trainLink
	claimIndexes

	// State, changed only through Set.
	at   []callState
	slow [][]int // by train and zone: 1 where it applies

	floors []floor
	// guessed is set once two trains have been put in order under signals. There a gap depends on
	// running times that may yet change, so a search that ends is no proof.
	guessed bool
	// hopeless is set if some train cannot keep its terms even alone.
	hopeless bool
}

type callNode struct {
	*model.Call
	train, index int // index is within the train
	station      int
	leg          *model.Leg    // that starts here, or nil
	moves        [2]model.Move // of its two events
	soleTrack    int           // the one track open to it here, or -1 if there are more
	soleLane     model.LaneID
	lanes        int // that it may choose among, the wrong ones too
	twin         int // the call of another train whose vehicle and track are this one's, plus one
}

// The choice at a call where the pattern does not stop. While it is open the train may stand
// there free of charge, so that the times stay a lower bound.
const (
	open = iota
	passing
	standing
)

type callState struct {
	hold        int
	pool        int
	barred      int // a bit for each pool that it may not use
	choice      int // among the lanes out
	barredLanes int
	kind        int // of the run out
	lead, tail  int
}

func arrivalOf(call int) int   { return 2 * call }
func departureOf(call int) int { return 2*call + 1 }

func callOf(event int) int     { return event / 2 }
func isArrival(event int) bool { return event%2 == 0 }

func newGraph(d *problem.Problem, pools [][]model.Pool, buffers temporal.Buffers) *graph {
	g := &graph{Problem: d, pools: pools, first: []int{0}, slow: make([][]int, len(d.Trains))}
	events := make([]int, len(d.Trains))
	for t, train := range d.Trains {
		g.first = append(g.first, g.first[t]+len(train.Path))
		g.slow[t] = make([]int, len(train.Slow))
		events[t] = 2 * len(train.Path)
	}
	n := g.first[len(d.Trains)]
	g.Graph = temporal.New(events, buffers)
	g.calls = make([]callNode, n)
	g.at = make([]callState, n)
	if slices.ContainsFunc(d.Trains, func(t problem.Train) bool {
		return slices.ContainsFunc(t.Terms, func(terms problem.Terms) bool { return terms.Step > 1 })
	}) {
		g.Grid = make([]int, 2*n)
	}
	for t := range d.Trains {
		g.addCalls(t)
	}
	g.addLinks()
	for t := range d.Trains {
		g.addTimes(t)
	}
	g.agree()
	g.root = slices.Clone(g.Time)
	g.Settle()
	g.indexClaims()
	return g
}

func (g *graph) addCalls(t int) {
	train := &g.Trains[t]
	for i, visit := range train.Path {
		c := g.first[t] + i
		call := &train.Service.Calls[i]
		terms := train.Terms[i]
		node := callNode{
			Call:      call,
			train:     t,
			index:     i,
			station:   call.Station,
			moves:     [2]model.Move{model.NoMove, model.NoMove},
			soleTrack: call.SoleTrack(),
			soleLane:  model.NoLane,
		}
		if i > 0 {
			node.moves[0] = train.Service.Legs[i-1].Enters
		}
		if i+1 < len(train.Path) {
			node.leg = &train.Service.Legs[i]
			node.moves[1] = node.leg.Leaves
			node.lanes = g.LanesFor(train, i)
			if node.lanes == 1 {
				node.soleLane = node.leg.Lanes[0]
			}
		}
		g.calls[c] = node
		g.at[c] = callState{
			pool:   model.PoolWith(g.pools[call.Station], visit.Track),
			choice: int(visit.Choice),
			tail:   g.Network.Stations[call.Station].PlatformGap,
		}
		g.Step[arrivalOf(c)] = terms.Dwell
		g.Penalties[arrivalOf(c)] = temporal.Penalty{
			Due:    terms.Planned.Arrive,
			Weight: terms.Weight,
			Limit:  cmp.Or(terms.Limit, model.Never),
		}
		if terms.LeaveWeight > 0 {
			g.Penalties[departureOf(c)] = temporal.Penalty{
				Due:    terms.Planned.Depart,
				Weight: terms.LeaveWeight,
				Limit:  model.Never,
			}
		}
		switch settled := visit.Arrive < g.Now || train.Frozen; {
		case call.Stop || i+1 == len(train.Path) ||
			(settled && (visit.Stands || (visit.Depart >= g.Now && visit.Depart > visit.Arrive))):
			g.setHold(c, standing)
		case settled || !call.CanHold || terms.NoHold:
			g.setHold(c, passing)
		}
	}
}

func (g *graph) setHold(c, hold int) {
	tied := 0
	g.Set(&g.at[c].hold, hold)
	if hold == passing {
		tied = 1
	}
	g.Set(&g.Under[departureOf(c)], tied)
	if g.Grid != nil {
		step := int(g.Trains[g.calls[c].train].Terms[g.calls[c].index].Step.If(hold == standing))
		g.Set(&g.Grid[arrivalOf(c)], step)
		g.Set(&g.Grid[departureOf(c)], step)
	}
}

// addTimes sets a train's events to their earliest on an empty line.
func (g *graph) addTimes(t int) {
	train := &g.Trains[t]
	earliest := g.Now
	for i, visit := range train.Path {
		c := g.first[t] + i
		if i+1 < len(train.Path) {
			g.loadRun(c)
		}
		leaves := max(train.Terms[i].NotBefore, g.Now)
		if g.at[c].hold == passing {
			earliest = max(earliest, leaves)
		} else if i == 0 { // it takes its first track no sooner than it was going to
			earliest = max(earliest, min(visit.Arrive, train.Terms[0].Planned.Arrive, leaves-train.Terms[0].Dwell))
		}
		for k, was := range [...]int{visit.Arrive, visit.Depart} {
			e := arrivalOf(c) + k
			g.Time[e] = max(earliest, g.Now, train.Terms[i].Arrive.From)
			g.Latest[e] = cmp.Or(train.Terms[i].Arrive.Until, model.Never+1) - 1
			if k == 1 {
				g.Time[e] = max(earliest, leaves)
				g.Latest[e] = cmp.Or(train.Terms[i].LeaveBy, model.Never+1) - 1
			}
			g.Time[e] = train.Terms[i].Step.If(g.at[c].hold == standing).Up(g.Time[e])
			if was < g.Now || train.Frozen {
				g.Time[e] = was
				g.Latest[e] = was
			}
			earliest = g.Time[e] + g.Step[e]
			g.Cost += g.Penalties[e].At(g.Time[e])
			g.hopeless = g.hopeless || g.Time[e] > g.Latest[e]
		}
	}
	if train.JourneyUnder > 0 {
		g.Link(arrivalOf(g.first[t+1]-1), departureOf(g.first[t]), 1-train.JourneyUnder)
		g.Link(departureOf(g.first[t]), arrivalOf(g.first[t]), -train.Terms[0].Dwell)
	}
}

func (g *graph) past(event int) bool { return g.Latest[event] < g.Now }

// runOf returns the run out of a call under the holds chosen so far and one more, or -1 for none.
func (g *graph) runOf(service *model.Service, c, alsoHeld int) *model.Run {
	first := c - g.calls[c].index
	last := g.first[g.calls[c].train+1] - 1
	return service.Legs[c-first].RunGiven(c-first, func(i int) bool {
		return first+i >= last || first+i == alsoHeld || g.at[first+i].hold == standing
	})
}

// loadRun brings a leg's running time and claims up to date with the holds and slow zones.
func (g *graph) loadRun(c int) {
	t := g.calls[c].train
	run := g.runOf(g.Trains[t].Service, c, -1)
	seconds := run.Seconds
	for zone, applies := range g.slow[t] {
		if applies == 1 {
			seconds = max(seconds, g.runOf(g.Trains[t].Slow[zone].Service, c, -1).Seconds)
		}
	}
	if at := &g.at[c]; at.kind != run.Kind || at.tail != run.Tail || g.at[c+1].lead != run.Lead {
		g.Set(&at.kind, run.Kind)
		g.Set(&at.tail, run.Tail)
		g.Set(&g.at[c+1].lead, run.Lead)
		g.Touch(departureOf(c))
		g.Touch(arrivalOf(c + 1))
	}
	g.Set(&g.Step[departureOf(c)], seconds)
	if train := &g.Trains[t]; run.Under > 0 && !train.MayCrawl && train.Path[g.calls[c].index].Depart >= g.Now {
		g.Set(&g.Under[arrivalOf(c+1)], run.Under+seconds-run.Seconds)
	}
}

// reload brings legs first to last up to date and pushes along them. A leg that is over cannot
// be made slower: a slow zone leaves it, and a hold that needed it is impossible.
func (g *graph) reload(first, last int, forHold bool, cutoff int64) bool {
	for c := first; c <= last; c++ {
		from := departureOf(c)
		before := g.Step[from]
		g.loadRun(c)
		if g.Step[from] == before {
			continue
		}
		g.TouchChain(g.calls[c].train)
		if g.past(from+1) && !forHold {
			continue
		}
		if !g.Push(from+1, g.Time[from]+g.Step[from], from, cutoff) {
			return false
		}
	}
	return true
}

// legsAround returns the legs whose runs can depend on a hold at a call.
func (g *graph) legsAround(c int) (first, last int) {
	for first = c - 1; g.at[first].hold != standing; {
		first--
	}
	for last = c; g.at[last+1].hold != standing; {
		last++
	}
	return first, last
}

func (g *graph) stay(c int) model.Interval {
	return model.Interval{From: g.Time[arrivalOf(c)] - g.at[c].lead, Until: g.Time[departureOf(c)] + g.at[c].tail}
}

// lane is the one that the leg out of a call now takes.
func (g *graph) lane(c int) model.LaneID { return g.calls[c].leg.Lane(g.at[c].choice) }

func (g *graph) rules(c int) *model.Lane { return g.Network.Rules(g.calls[c].leg) }

func (g *graph) passage(c int) model.Passage {
	return model.Passage{
		Enter: g.Time[departureOf(c)],
		Leave: g.Time[arrivalOf(c+1)],
		Kind:  int32(g.at[c].kind),
		Way:   int32(g.calls[c].leg.Way),
	}
}

func (g *graph) moveOf(event int) model.Move { return g.calls[callOf(event)].moves[event%2] }

// moveGap is the least time from one train's event at a station to another's, or 0 if they keep no gap.
func (g *graph) moveGap(first, second int) int {
	one := g.moveOf(first)
	other := g.moveOf(second)
	if one == model.NoMove || other == model.NoMove || g.calls[callOf(first)].train == g.calls[callOf(second)].train {
		return 0
	}
	return g.Network.Stations[g.calls[callOf(first)].station].Gaps[one][other]
}
