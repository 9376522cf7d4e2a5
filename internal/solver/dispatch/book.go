package dispatch

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A Booking is a train that must run, near some given times.
type Booking struct {
	Service   *model.Service
	Times     []int // each arrival and departure in turn, or -1
	Tolerance int
	Midnight  int        // that starts its day; nothing is earlier
	Step      model.Step // for the calls that have no given time
	Slow      []model.Slow
	// IsHurried lets a stop that is booked within one minute be shorter than its dwell.
	IsHurried bool
}

func (b Booking) givesTimeAt(call int) bool {
	return b.Times[arrivalOf(call)] >= 0 || b.Times[departureOf(call)] >= 0
}

// stopsWithinMinute reports whether a stop's arrival and departure are printed alike.
func (b Booking) stopsWithinMinute(call int) bool {
	arrival := b.Times[arrivalOf(call)]
	return arrival >= 0 && arrival == b.Times[departureOf(call)] && b.Service.Calls[call].Dwell > 0
}

// dwellAt is the whole dwell wherever the tolerance has room for it.
func (b Booking) dwellAt(call int) int {
	dwell := b.Service.Calls[call].Dwell
	if b.stopsWithinMinute(call) && (b.IsHurried || 2*b.Tolerance < dwell) {
		return 0
	}
	return dwell
}

// Nominal is the path that keeps the given times. Spare time is spread over the legs before an
// arrival that is given, and is otherwise spent at the station.
func (b Booking) Nominal() model.Path {
	ideal := b.Service.Unhindered(0)
	least := make([]int, len(b.Times))
	times := slices.Clone(b.Times)
	for e := range least {
		least[e] = timeIn(ideal[callOf(e)], e)
	}
	from := slices.IndexFunc(times, func(time int) bool { return time >= 0 })
	for e := range from {
		times[e] = max(times[from]-least[from]+least[e], b.Midnight)
	}
	for e := from + 1; e < len(times); e++ {
		if times[e] < 0 {
			times[e] = times[from] + least[e] - least[from]
			continue
		}
		spare := times[e] - times[from] - (least[e] - least[from])
		for between := from + 1; between < e && (isArrival(e) || spare < 0); between++ {
			share := max(least[arrivalOf(callOf(between))]-least[from], 0)
			times[between] += int(int64(spare) * int64(share) / int64(max(least[e]-least[from], 1)))
		}
		from = e
	}
	for i, call := range b.Service.Calls {
		visit := &ideal[i]
		visit.Arrive = times[arrivalOf(i)]
		visit.Depart = times[departureOf(i)]
		if b.Times[arrivalOf(i)] < 0 && !call.Stop {
			visit.Arrive = visit.Depart
		}
		visit.Stands = call.Stop || (visit.Depart > visit.Arrive && call.CanHold)
		visit.Track = slices.Index(call.MayPass, true)
		if visit.Stands {
			visit.Track = slices.Index(call.MayStand, true)
		}
	}
	return ideal
}

// Shift sums how far a path is from the given times.
func (b Booking) Shift(path model.Path) (total int) {
	for e, given := range b.Times {
		if given >= 0 {
			total += model.Abs(timeIn(path[callOf(e)], e) - given)
		}
	}
	return total
}

// Allows reports whether a path keeps every given time within the tolerance.
func (b Booking) Allows(path model.Path) bool {
	for e, given := range b.Times {
		if given >= 0 && model.Abs(timeIn(path[callOf(e)], e)-given) > b.Tolerance {
			return false
		}
	}
	return true
}

func (b Booking) train(mayBeEarly bool) problem.Train {
	train := problem.Train{Trip: model.Trip{Service: b.Service, Path: b.Nominal()}, MayCrawl: true, Slow: b.Slow}
	early := 0
	if mayBeEarly {
		early = b.Tolerance
	}
	for i, visit := range train.Path {
		terms := problem.Terms{Planned: visit, Dwell: b.dwellAt(i), Step: b.Step}
		if given := b.Times[arrivalOf(i)]; given >= 0 {
			terms.Arrive = model.Interval{From: given - early, Until: given + b.Tolerance + 1}
			terms.Weight = 1
			terms.Step = 0
		}
		if given := b.Times[departureOf(i)]; given >= 0 {
			terms.NotBefore = given - early
			terms.LeaveBy = given + b.Tolerance + 1
			terms.LeaveWeight = 1
			terms.Step = 0
		} else if i == 0 {
			const headStart = 1800 // for a train whose origin has no time, to make room for holds
			terms.NotBefore = visit.Depart - headStart
		}
		if i == 0 && b.Times[0] < 0 && b.Times[1] >= 0 &&
			b.Times[1]-terms.Dwell < b.Midnight { // it has stood there since the day before
			terms.Dwell = 0
			terms.Arrive = model.Interval{From: b.Midnight, Until: b.Midnight + 1}
		}
		terms.Arrive.From = max(terms.Arrive.From, b.Midnight)
		train.Terms = append(train.Terms, terms)
	}
	return train
}

// A booking's events are its arrivals and departures in turn.

func arrivalOf(call int) int   { return 2 * call }
func departureOf(call int) int { return 2*call + 1 }
func callOf(event int) int     { return event / 2 }
func isArrival(event int) bool { return event%2 == 0 }

func timeIn(visit model.Visit, event int) int {
	if isArrival(event) {
		return visit.Arrive
	}
	return visit.Depart
}
