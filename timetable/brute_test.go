package timetable_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A brute tries every hold, every track, every line track and every order of every two trains, straight from the
// rules, and times each combination from scratch. It shares only running times with the solver.
type brute struct {
	line   *railway.Network
	trains []bruteTrain
	gaps   []bruteGap
	// visit is given the earliest times of each valid combination, and says whether to stop.
	visit func(times []int) bool
	// hopeless, if set, says that times which can only get later are no use.
	hopeless func(times []int) bool
	pace     railway.Pace
	from, by []int // bounds on each event
	// disruptions bind every train, as far as it has yet to run at now.
	disruptions []timetable.Disruption
	now         int
	// turns lists, by the two trains, each vehicle that stays on its track between them.
	turns map[[2]int]bool
}

type bruteTrain struct {
	service *railway.Service
	first   int // the event of its first arrival; its departure is the next
	stands  []bool
	tracks  []int
	lanes   []int // the line track out of each call
	gone    int   // so many calls keep that
	pinned  int   // so many calls keep their track and kind
	noHold  map[int]bool
	frozen  bool
	due     []trains.Call // as planned
}

// A bruteGap keeps event to at least seconds after event from.
type bruteGap struct{ from, to, seconds int }

// midnight is an event that is always at 0, so that a gap can bound another.
const midnight = 0

// add adds a train that makes the first n calls of its service.
func (b *brute) add(service *railway.Service, n int) *bruteTrain {
	b.trains = append(b.trains, bruteTrain{service: service, first: len(b.from), stands: service.Stops()[:n], tracks: make([]int, n), lanes: make([]int, n)})
	b.trains[len(b.trains)-1].stands[n-1] = true
	b.from, b.by = append(b.from, make([]int, 2*n)...), append(b.by, slices.Repeat([]int{math.MaxInt32}, 2*n)...)
	return &b.trains[len(b.trains)-1]
}

func (b *brute) earliest() []int {
	times := slices.Clone(b.from)
	for range len(times) + 1 {
		moved := false
		for _, gap := range b.gaps {
			if time := times[gap.from] + gap.seconds; time > b.by[gap.to] {
				return nil
			} else if time > times[gap.to] {
				times[gap.to], moved = time, true
			}
		}
		if !moved {
			return times
		}
	}
	return nil
}

// with tries what comes next under some more gaps, and reports whether to stop.
func (b *brute) with(gaps []bruteGap, next func() bool) bool {
	old := len(b.gaps)
	defer func() { b.gaps = b.gaps[:old] }()
	b.gaps = append(b.gaps, gaps...)
	times := b.earliest()
	return times != nil && (b.hopeless == nil || !b.hopeless(times)) && next()
}

// choose tries the holds and tracks of train t from call i on, and then those of the later trains.
func (b *brute) choose(t, i int) bool {
	if t == len(b.trains) {
		return b.visit(b.earliest())
	}
	train := &b.trains[t]
	if i == len(train.tracks) {
		return b.with(train.ownGaps(b.pace), func() bool {
			return b.order(append(b.disrupted(train), b.choices(t)...), func() bool { return b.choose(t+1, 0) })
		})
	}
	if i < train.pinned {
		return b.chooseLane(t, i)
	}
	for _, stands := range slices.Compact([]bool{train.service.Calls[i].Stop || i == len(train.tracks)-1, !train.noHold[i]}) {
		for _, track := range train.service.TracksAt(i, stands) {
			if train.tracks[i], train.stands[i] = track, stands; b.chooseLane(t, i) {
				return true
			}
		}
	}
	return false
}

func (b *brute) chooseLane(t, i int) bool {
	train := &b.trains[t]
	if i < train.gone || i == len(train.tracks)-1 {
		return b.choose(t, i+1)
	}
	return slices.ContainsFunc(train.service.AllTracks(i), func(lane int) bool {
		train.lanes[i] = lane
		return b.choose(t, i+1)
	})
}

func (t *bruteTrain) ownGaps(pace railway.Pace) (gaps []bruteGap) {
	if t.frozen {
		return nil
	}
	legs := t.service.LegsS(t.stands, pace)
	for i, call := range t.service.Calls[:len(t.stands)] {
		arrival := t.first + 2*i
		if !call.Stop && i == len(legs) {
			call.DwellS = t.service.Railway().DwellS(call.Station)
		}
		if gaps = append(gaps, bruteGap{arrival, arrival + 1, call.DwellS}); !t.stands[i] {
			gaps = append(gaps, bruteGap{arrival + 1, arrival, 0})
		}
		if i < len(legs) {
			gaps = append(gaps, bruteGap{arrival + 1, arrival + 2, legs[i]})
		}
	}
	return gaps
}

// choices lists, for train t and each before it, the two ways of keeping every rule between them.
func (b *brute) choices(t int) (choices [][][]bruteGap) {
	one := b.trains[t]
	for o, other := range b.trains[:t] {
		for i, call := range one.service.Calls[:len(one.tracks)] {
			for j, theirs := range other.service.Calls[:len(other.tracks)] {
				x, y, station := one.first+2*i, other.first+2*j, &b.line.Stations[call.Station]
				either := func(applies bool, behind func(leader, follower int) []bruteGap) {
					if applies {
						choices = append(choices, [][]bruteGap{behind(x, y), behind(y, x)})
					}
				}
				handsOver := b.handsOver(o, j, t, i) || b.handsOver(t, i, o, j)
				if handsOver && one.tracks[i] != other.tracks[j] {
					choices = append(choices, nil) // which has no way
				}
				either(call.Station == theirs.Station && one.tracks[i] == other.tracks[j] && !handsOver, func(l, f int) []bruteGap { return []bruteGap{{l + 1, f, station.PlatformGapS}} })
				either(i*j > 0 && one.service.Section(i-1) == other.service.Section(j-1) && one.lanes[i-1] == other.lanes[j-1], func(l, f int) (gaps []bruteGap) {
					section, sameWay := b.line.Sections[one.service.Section(i-1)], call.Station == theirs.Station
					if sameWay {
						gaps = []bruteGap{{l - 1, f - 1, section.HeadwayS}, {l, f, section.HeadwayS}}
					}
					if !sameWay || section.Absolute {
						gaps = append(gaps, bruteGap{l, f - 1, section.ClearanceS})
					}
					return gaps
				})
				if call.Station == theirs.Station {
					choices = append(choices, moveChoices(station, one.moves(i), other.moves(j))...)
				}
			}
		}
	}
	return choices
}

// handsOver reports whether one train's call is its last, and its vehicle stays for another's first.
func (b *brute) handsOver(from, last, to, first int) bool {
	return b.turns[[2]int{from, to}] && first == 0 && last == len(b.trains[from].tracks)-1
}

// A bruteMove is an event that uses one end of a station.
type bruteMove struct {
	event  int
	leaves bool
	link   topology.Link // out of the station
}

func (t *bruteTrain) moves(call int) (moves []bruteMove) {
	if call > 0 {
		moves = append(moves, bruteMove{t.first + 2*call, false, t.service.Links[call-1].Reversed()})
	}
	if call < len(t.tracks)-1 {
		moves = append(moves, bruteMove{t.first + 2*call + 1, true, t.service.Links[call]})
	}
	return moves
}

func moveChoices(station *railway.Station, own, theirs []bruteMove) (choices [][][]bruteGap) {
	gapS := func(first, second bruteMove) int {
		seconds, given := station.Separations[[2]railway.Move{station.Move(first.link.To, first.leaves), station.Move(second.link.To, second.leaves)}]
		if !given && first.link.Leaves == second.link.Leaves && first.link.To != second.link.To {
			seconds = station.JunctionS
		}
		if !first.leaves && !second.leaves && first.link.Leaves != second.link.Leaves {
			return max(seconds, station.ArrivalGapS)
		}
		return seconds
	}
	for _, x := range own {
		for _, y := range theirs {
			if gapS(x, y)+gapS(y, x) > 0 {
				choices = append(choices, [][]bruteGap{{{x.event, y.event, max(gapS(x, y), 1)}}, {{y.event, x.event, max(gapS(y, x), 1)}}})
			}
		}
	}
	return choices
}

func (b *brute) order(choices [][][]bruteGap, next func() bool) bool {
	if len(choices) == 0 {
		return next()
	}
	rest := func() bool { return b.order(choices[1:], next) }
	return slices.ContainsFunc(choices[0], func(way []bruteGap) bool { return b.with(way, rest) })
}

func newBrute(t require.TestingT, p *plan.Plan, pace railway.Pace) *brute {
	line, err := railway.New(p)
	require.NoError(t, err)
	return &brute{line: line, pace: pace, from: []int{0}, by: []int{0}}
}

// fits reports whether some valid timetable keeps exactly so many trains of each request.
func fits(t require.TestingT, p *plan.Plan, requests []timetable.Request, counts []int) bool {
	b := newBrute(t, p, railway.WithAllowance)
	for r, request := range requests {
		service, err := b.line.Service(request.Pattern, request.Direction)
		require.NoError(t, err)
		arrivals, _ := service.Unhindered()
		start, span, k := int(request.Window.Start), int(request.Window.End-request.Window.Start), counts[r]
		for slot := range k {
			departure := b.add(service, len(service.Calls)).first + 1
			b.from[departure], b.by[departure] = start, start+span-1
			if p.Settings.Spacing == plan.Even {
				b.from[departure], b.by[departure] = start+(slot*span+k-1)/k, start+((slot+1)*span+k-1)/k-1
			}
			b.gaps = append(b.gaps, bruteGap{departure + 2*len(arrivals) - 3, departure, -arrivals[len(arrivals)-1] - p.Settings.MaxExtraS})
		}
	}
	b.visit = func([]int) bool { return true }
	return b.choose(0, 0)
}

// mostThatFit returns the best (served, weight), and the most trains and weight of any timetable.
func mostThatFit(t require.TestingT, p *plan.Plan, requests []timetable.Request) (best, most [2]int) {
	counts := make([]int, len(requests))
	var try func(r, served, trains, weight int)
	try = func(r, served, trains, weight int) {
		if r == len(requests) {
			if slices.Compare([]int{served, weight}, best[:]) > 0 {
				best = [2]int{served, weight}
			}
			most = [2]int{max(most[0], trains), max(most[1], weight)}
			return
		}
		each := p.Patterns[slices.IndexFunc(p.Patterns, func(pattern plan.Pattern) bool { return pattern.ID == requests[r].Pattern })].Weight
		for k := range requests[r].Asked + 1 {
			if counts[r] = k; fits(t, p, requests, counts) {
				try(r+1, served+min(k, 1), trains+k, weight+k*each)
			}
		}
		counts[r] = 0
	}
	try(0, 0, 0, 0)
	return best, most
}

func callsAskedFor(t require.TestingT, p *plan.Plan, requests []timetable.Request) (calls int) {
	rail := newBrute(t, p, railway.FlatOut).line
	for _, r := range requests {
		service, err := rail.Service(r.Pattern, r.Direction)
		require.NoError(t, err)
		calls += r.Asked * len(service.Calls)
	}
	return calls
}

func TestGenerateEqualsBruteForce(t *testing.T) {
	thinned := 0
	testkit.Property(t, 100, func(t *rapid.T) {
		p := testkit.RandomRailway(t, testkit.Size{Stations: 3, Patterns: 2, Windows: 1, Trains: 2})
		p.Windows[0].End = p.Windows[0].Start + testkit.Pick[plan.Time](t, "tight span", 600, 200, 1000)
		requests := (&timetable.Timetable{Plan: p}).Requests()
		if len(requests) > 3 || p.Lines != nil && callsAskedFor(t, p, requests) > 10 {
			t.Skip("too many for brute force")
		}
		made, err := timetable.Generate(t.Context(), p, timetable.Options{})
		require.NoError(t, err)
		best, most := mostThatFit(t, p, requests)
		got := [2]int{served(made), made.Weight}
		require.Equal(t, best, got)
		require.GreaterOrEqual(t, made.MostTrains, most[0])
		require.GreaterOrEqual(t, made.MostWeight, most[1])
		thinned += min(len(made.Cuts), 1)
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	require.Greater(t, thinned, 10, "too few plans had to be thinned")
}
