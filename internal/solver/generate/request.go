package generate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
)

// A Request asks for Count trains of a service to leave in [Start, End).
type Request struct {
	Service    *model.Service
	Start, End int
	Count      int
	// Every, if set, asks for copies of one train at that interval. First, if set, is when the first leaves, plus one.
	Every, First int
}

// A Demand is a generation problem.
type Demand struct {
	Network  *model.Network
	Requests []Request
	Fixed    []model.Trip // other trains, which keep their times and tracks
	// Booked describes the first of those, which are of this day: they connect, and need vehicles.
	Booked        []Booked
	Closures      []model.Closure
	TrackClosures []model.TrackClosure
	Connections   []Connection
	Fleet         fleet.Rules
	// IfEmptyRuns are those that vehicles could make, in a plan that has none. They are tried as a remedy.
	IfEmptyRuns map[fleet.Way]*fleet.EmptyRun
	MaxExtra    int
	// Even asks that the k trains kept for a request leave one in each of k equal slots. Where vehicles are counted,
	// a service may also keep the slots that were asked for, and start late or end early.
	Even bool
	// Period, if set, is the time after which every train runs again.
	Period int
	// Histories, if set, has one for each request, and makes this a revision.
	Histories []History
	// SeeksConnections lets a revision move trains only to make more connections.
	SeeksConnections bool
	// TrialSteps, if set, makes the former trains only a start. The search then has so many steps for each worker
	// to find a better timetable, however much it changes. No cut is explained.
	TrialSteps int
}

// Booked says whether a booked train has a given time for taking its first track, and for freeing its last.
type Booked struct {
	KeepsArrival, KeepsDeparture bool
	FormerVehicle                int
}

// A request is a Request with what the search needs to know about it.
type request struct {
	Request
	*route
	most          int // Count, or fewer if its own trains leave no room for more
	phase         int // where in its slot a train would best leave, in parts of phaseSteps
	before, after int // the same service's request in the adjoining window, or -1
	busy          model.Interval
	pinned        bool // a shiftingInsert may not move its trains
	roles         []role
	// These are set at the two ends of a service's day.
	mayStartLate, mayEndEarly bool
	// These are from its History.
	formers          []former
	isFixed, mayGrow bool
}

func (r *request) origin() int   { return r.Service.Calls[0].Station }
func (r *request) terminus() int { return r.Service.Calls[len(r.Service.Calls)-1].Station }

const phaseSteps = 24

func (r *request) span() int { return r.End - r.Start }

// slotStart is the first second of a slot, when the window is cut into level of them.
func (r *request) slotStart(slot, level int) int {
	return r.Start + int((int64(slot)*int64(r.span())+int64(level)-1)/int64(level))
}

func (r *request) slotOf(departure, level int) int {
	return int(int64(departure-r.Start) * int64(level) / int64(r.span()))
}

// offset is how far into its slot a train leaves at a phase: whole minutes, unless trains are frequent.
func (r *request) offset(phase, level int) int {
	interval := r.span() / level
	offset := interval * phase / phaseSteps
	if interval >= 300 {
		offset -= offset % 60
	}
	return offset
}

func (r *request) idealDeparture(slot, level int) int {
	return r.slotStart(slot, level) + r.offset(r.phase, level)
}

// A prepared problem is a Demand made ready. Workers share it and never change it.
type prepared struct {
	Demand
	requests []request // by window
	original []int     // the index in Demand.Requests of each
	pools    [][]model.Pool
	cycle    model.Cycle
	hours    model.Interval // in which any of the day's trains is about
	apart    int            // trains further apart than this cannot hinder each other
	feeds    []feed
	fixed    []model.Trip // with pools for tracks
	calls    int          // asked for
	// mayTakeWrongLine is set where works close the own lane of a leg that has one. Then both ways share the other.
	mayTakeWrongLine bool
	longest          int // the longest time for which one request's trains are about
}

func prepare(demand Demand) *prepared {
	p := &prepared{Demand: demand, original: make([]int, len(demand.Requests))}
	for i := range p.original {
		p.original[i] = i
	}
	slices.SortStableFunc(p.original, func(a, b int) int {
		return cmp.Compare(demand.Requests[a].Start, demand.Requests[b].Start)
	})
	routes := newRoutes(demand)
	for service := range routes {
		for i := range service.Legs {
			p.mayTakeWrongLine = p.mayTakeWrongLine || demand.opensWrongLine(&service.Legs[i])
		}
	}
	if p.mayTakeWrongLine {
		for _, shared := range routes {
			shared.side = 0
		}
	}
	latest := map[*model.Service]int{}
	p.apart = p.margin()
	p.setHours()
	for i, at := range p.original {
		r := request{Request: demand.Requests[at], before: -1, after: -1}
		r.pinned = r.Every > 0 || r.Service.Zones != nil || demand.Network.Signalled(r.Service)
		r.route = routes[r.Service]
		r.busy = model.Interval{
			From:  r.Start + r.ideal[0].Arrive,
			Until: r.End + r.ideal[len(r.ideal)-1].Depart + demand.MaxExtra + p.apart,
		}
		if before, ok := latest[r.Service]; ok && p.requests[before].End == r.Start {
			r.before = before
			p.requests[before].after = i
		}
		p.longest = max(p.longest, r.busy.Until-r.busy.From)
		latest[r.Service] = i
		p.requests = append(p.requests, r)
		p.requests[i].most = p.mostOf([]int{i}, countTrains)
		p.calls += p.requests[i].most * len(r.ideal)
	}
	for i := range p.requests {
		r := &p.requests[i]
		r.mayStartLate = p.Fleet.Counted && p.slotted(i) && r.before < 0
		r.mayEndEarly = p.Fleet.Counted && p.slotted(i) && r.after < 0
	}
	for window := range p.windows {
		p.interleave(window)
	}
	p.addPools()
	p.addRoles()
	if p.Histories != nil {
		p.addFormers()
	}
	return p
}

func (p *prepared) setHours() {
	p.hours.From, p.hours.Until = p.Hours()
	cycle := model.Cycle{Period: p.Period, Hours: p.hours}
	comesAgain := func(booked model.Trip) bool {
		return len(p.Requests) > 0 && len(slices.Collect(cycle.Repeats(booked.Path))) > 0
	}
	// However short the day is, last night's booked train may be in its way. So may a vehicle that stayed on its track.
	if p.hours.Until-p.hours.From > p.Period || p.Fleet.IsShortOfRoom() ||
		slices.ContainsFunc(p.Fixed[:len(p.Booked)], comesAgain) {
		p.cycle = cycle
	}
	for _, trip := range p.Fixed[:len(p.Booked)] {
		p.hours.From = min(p.hours.From, trip.Path.Span().From)
		p.hours.Until = max(p.hours.Until, trip.Path.Span().Until)
	}
}

// addPools sets apart the tracks that fixed trains use, since those cannot be handed out again, and those that close.
func (p *prepared) addPools() {
	used := map[[2]int]bool{}
	for _, closure := range p.TrackClosures {
		used[[2]int{closure.Station, closure.Track}] = true
	}
	for _, trip := range p.Fixed {
		for call, visit := range trip.Path {
			used[[2]int{trip.Service.Calls[call].Station, visit.Track}] = true
		}
	}
	p.pools = p.Network.Pools(func(station, track int) bool { return used[[2]int{station, track}] })
	for _, trip := range p.Fixed {
		p.fixed = append(p.fixed, model.InPools(trip, p.pools))
	}
}

// Hours returns the times outside which another train cannot hinder those asked for.
func (p Demand) Hours() (from, until int) {
	from = model.Never
	until = -model.Never
	margin := p.margin()
	for _, r := range p.Requests {
		ideal := r.Service.Unhindered(0)
		from = min(from, r.Start+ideal[0].Arrive-margin)
		until = max(until, r.End+ideal[len(ideal)-1].Depart+p.MaxExtra+margin)
	}
	if !p.Fleet.Counted {
		return from, until
	}
	for _, trip := range p.Fixed[:len(p.Booked)] {
		from = min(from, trip.Path.Span().From-margin)
		until = max(until, trip.Path.Span().Until+margin)
	}
	reach := p.Fleet.Reach(p.MaxExtra)
	return from - reach, until + reach
}

func (p Demand) opensWrongLine(leg *model.Leg) bool {
	closesOwn := func(c model.Closure) bool { return c.Lane == leg.Lanes[0] }
	return len(leg.Wrong) > 0 && slices.ContainsFunc(p.Closures, closesOwn)
}

// margin bounds how far apart two trains can be and still hinder each other.
func (p Demand) margin() int {
	margin := 0
	slowest := 0
	seen := map[*model.Service]bool{}
	for _, r := range p.Requests {
		if seen[r.Service] {
			continue
		}
		seen[r.Service] = true
		for _, leg := range r.Service.Legs {
			for _, run := range slices.Concat(leg.Runs...) {
				margin = max(margin, 2*run.Lead, 2*run.Tail)
				slowest = max(slowest, leg.Runs[0][0].Seconds)
			}
		}
	}
	for _, station := range p.Network.Stations {
		margin = max(margin, 2*station.PlatformGap, station.LongestGap)
	}
	for _, lane := range p.Network.Lanes {
		margin = max(margin, lane.Reach(slowest+p.MaxExtra))
	}
	return margin
}

// windows yields the requests of each window, in order of time.
func (p *prepared) windows(yield func([]int) bool) {
	var window []int
	for i, r := range p.requests {
		window = append(window, i)
		if i+1 == len(p.requests) || p.requests[i+1].Start != r.Start {
			if !yield(window) {
				return
			}
			window = nil
		}
	}
}

// slotted reports whether a request's trains must leave one in each of equal slots.
func (p *prepared) slotted(i int) bool { return p.Even && p.requests[i].Every == 0 }

// small reports whether the plan is a few trains that may leave anywhere in their windows.
func (p *prepared) small() bool { return p.calls <= smallCalls && !p.Even }
