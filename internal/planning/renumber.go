package planning

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
)

// A namedTrain is a train on one of its days.
type namedTrain struct {
	*trains.Given
	*lineage
}

// number gives every train that is not booked its number, which is the same on all its days.
// New trains take theirs in order of departure. Those of a series that has run out come last, above all others.
func (g *generation) number() {
	var all []namedTrain
	known := map[string]*lineage{}
	for d := range g.days {
		day := &g.days[d]
		g.traceEmptyRuns(day, known)
		g.nameVehicles(day)
		for _, n := range day.inOrder() {
			if !day.result.Runs[n].IsBooked {
				all = append(all, namedTrain{&day.trains[n], g.ownLineage(day, n)})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b namedTrain) int { return byDeparture(a.Given, b.Given) })
	var taken []trains.Given
	if g.earlier != nil {
		taken = g.earlier.trains
	}
	numbers := newNumberer(slices.Concat(taken, g.around.numbersInUse()), g.rail.Whole.Booked)
	for i, train := range all {
		switch {
		case train.number != "":
		case train.Empty:
			train.number = numbers.forEmptyRun(train.Direction)
		case g.earlier != nil:
			train.number = g.numberAmong(numbers, all, i)
		default:
			train.number = numbers.inSeries(g.service(train.Pattern, train.Direction))
		}
	}
	for _, train := range all {
		if train.number == "" {
			train.number = numbers.aboveAll(train.Direction)
		}
		train.Number = train.number
	}
}

// ownLineage starts a new one for a train whose number meant another service on this day.
func (g *generation) ownLineage(day *generatedDay, run int) *lineage {
	own := day.lineages[run]
	if old := g.earlier.numbered(own.number, day.day); old != nil && g.earlier.lineageOf(old) != own {
		return &lineage{}
	}
	return own
}

// numberAmong finds a new train a number between those of the trains before and after it, or else the next free one.
func (g *generation) numberAmong(numbers *numberer, all []namedTrain, at int) string {
	own := all[at]
	service := g.service(own.Pattern, own.Direction)
	first, _ := seriesOf(service)
	numberOf := func(other namedTrain) (int, bool) {
		number, err := strconv.Atoi(other.number)
		if err != nil || other.Empty || other.Direction != own.Direction {
			return 0, false
		}
		theirs, _ := seriesOf(g.service(other.Pattern, other.Direction))
		return number, theirs == first
	}
	before := 0
	after := model.Never
	for _, other := range all[:at] {
		if number, isAlike := numberOf(other); isAlike {
			before = number
		}
	}
	for _, other := range slices.Backward(all[at+1:]) {
		if number, isAlike := numberOf(other); isAlike {
			after = number
		}
	}
	if number := numbers.between(service, before, after); number != "" {
		return number
	}
	return numbers.inSeries(service)
}

// traceEmptyRuns gives an empty run the lineage of the old one that went the same way at nearly its time,
// or else that of the very same run on another day.
func (g *generation) traceEmptyRuns(day *generatedDay, known map[string]*lineage) {
	day.lineages = slices.Clone(day.lineages)
	var old, now []*trains.Given
	runOf := map[*trains.Given]int{}
	for n := range day.trains {
		if train := &day.trains[n]; train.Empty {
			now = append(now, train)
			runOf[train] = n
			key := fmt.Sprint(serviceKey(train), train.Calls[0].Departure, train.Calls[len(train.Calls)-1].Arrival)
			known[key] = cmp.Or(known[key], day.lineages[n])
			day.lineages[n] = known[key]
		}
	}
	for i := 0; g.earlier != nil && i < len(g.earlier.trains); i++ {
		if train := &g.earlier.trains[i]; train.Empty && train.Day == day.day && g.rail.Booking(train.Number) == nil {
			old = append(old, train)
		}
	}
	for _, pair := range pairByTime(old, now) {
		day.lineages[runOf[pair.now]] = g.earlier.lineageOf(pair.old)
	}
}

// nameVehicles gives each vehicle the name of the old one that worked most of its trains.
func (g *generation) nameVehicles(day *generatedDay) {
	if g.earlier == nil || !g.rail.CountsVehicles() {
		return
	}
	type match struct{ now, old string }
	var matches []match
	shared := map[match]int{}
	for n, train := range day.trains {
		old := g.earlier.numbered(cmp.Or(train.Number, day.lineages[n].number), day.day)
		if old != nil && old.Vehicle != "" {
			matches = append(matches, match{train.Vehicle, old.Vehicle})
			shared[match{train.Vehicle, old.Vehicle}]++
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return shared[b] - shared[a] })
	names := map[string]string{}
	isTaken := map[string]bool{}
	for _, m := range matches {
		if names[m.now] == "" && !isTaken[m.old] {
			names[m.now] = m.old
			isTaken[m.old] = true
		}
	}
	for n, train := range day.trains {
		for free := 1; names[train.Vehicle] == ""; free++ {
			if name := strconv.Itoa(free); !isTaken[name] {
				names[train.Vehicle] = name
				isTaken[name] = true
			}
		}
		day.trains[n].Vehicle = names[train.Vehicle]
	}
}
