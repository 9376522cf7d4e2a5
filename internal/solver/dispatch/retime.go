package dispatch

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A retiming gives booked trains the least shift that their orders, holds and tracks allow.
// The searches count only lateness, and so cannot tell when it is cheaper for a train to be early.
type retiming struct {
	*problem.Problem
	nearest temporal.Nearest
	trips   []model.Trip
	first   []temporal.EventID // of each trip
}

// A claim is a train's use of a lane, a track or a station's throat. Its events are those that open and close it.
type claim struct {
	train, call int
	opens, ends temporal.EventID
	move        model.Move
}

// neighboursKept is how many later claims each is kept apart from. The gaps to those beyond nearly always follow.
const neighboursKept = 6

// retime returns the paths as they were if the better ones turn out not to be valid.
func (b Booker) retime(bookings []Booking, paths []model.Path) []model.Path {
	r := &retiming{Problem: &b.Problem}
	for t, booking := range bookings {
		r.addTrip(model.Trip{Service: booking.Service, Path: paths[t]})
		r.addBooking(t, booking)
	}
	for _, frozen := range b.Trains {
		r.addTrip(frozen.Trip)
		for e := range 2 * len(frozen.Path) {
			r.fix(r.event(len(r.trips)-1, e))
		}
	}
	r.addLanes()
	r.addTracks()
	r.addMoves()
	r.nearest.Solve()

	vacancies := finder.NewVacancies(b.Network, r.trips[len(bookings):], 0)
	vacancies.Close(b.Closures, b.TrackClosures)
	retimed := make([]model.Path, len(bookings))
	for t := range bookings {
		retimed[t] = r.pathOf(t)
		if !vacancies.Take(model.Trip{Service: bookings[t].Service, Path: retimed[t]}) {
			return paths
		}
	}
	return retimed
}

func (r *retiming) addTrip(trip model.Trip) {
	r.trips = append(r.trips, trip)
	for call, visit := range trip.Path {
		arrival := r.nearest.Add(visit.Arrive)
		r.nearest.Add(visit.Depart)
		if call == 0 {
			r.first = append(r.first, arrival)
		}
	}
}

func (r *retiming) event(train, e int) temporal.EventID { return r.first[train] + temporal.EventID(e) }

func (r *retiming) pathOf(train int) model.Path {
	path := slices.Clone(r.trips[train].Path)
	for call := range path {
		path[call].Arrive = r.nearest.Time(r.event(train, arrivalOf(call)))
		path[call].Depart = r.nearest.Time(r.event(train, departureOf(call)))
	}
	return path
}

func (r *retiming) fix(e temporal.EventID) {
	r.nearest.NotBefore(e, r.nearest.Time(e))
	r.nearest.NotAfter(e, r.nearest.Time(e))
}

// keepNoLonger stops the time from one event to the next from growing.
func (r *retiming) keepNoLonger(e temporal.EventID) {
	r.nearest.Keep(e+1, e, r.nearest.Time(e)-r.nearest.Time(e+1))
}

// keepSide holds a claim before some hours, or after them, as it is now.
func (r *retiming) keepSide(opens, ends temporal.EventID, from, until int) {
	if r.nearest.Time(opens) >= until {
		r.nearest.NotBefore(opens, until)
		return
	}
	r.nearest.NotAfter(opens, from-1)
	r.nearest.NotAfter(ends, from)
}

func (r *retiming) addBooking(t int, booking Booking) {
	trip := r.trips[t]
	firstGiven := len(booking.Times)
	lastGiven := 0
	for e, given := range booking.Times {
		id := r.event(t, e)
		r.nearest.NotBefore(id, booking.Midnight)
		switch {
		case given >= 0:
			firstGiven = min(firstGiven, e)
			lastGiven = e
			r.nearest.Aim(id, given)
			r.nearest.NotBefore(id, given-booking.Tolerance)
			r.nearest.NotAfter(id, given+booking.Tolerance)
		case booking.Step > 1 && trip.Path[callOf(e)].Stands && !booking.givesTimeAt(callOf(e)):
			r.fix(id)
		}
	}
	for e := range len(booking.Times) - 1 {
		call := callOf(e)
		id := r.event(t, e)
		r.nearest.Keep(id, id+1, booking.leastAfter(trip, e))
		isPass := isArrival(e) && !trip.Path[call].Stands
		// Under signals, a slower train needs a longer headway.
		isSignalled := !isArrival(e) && r.Network.UnderSignals(&trip.Service.Legs[call])
		if isPass || isSignalled || e < firstGiven || e >= lastGiven {
			r.keepNoLonger(id)
		}
	}
	for _, zone := range booking.Slow {
		enters := r.event(t, departureOf(zone.Leg))
		if !zone.HoldsAt(trip.Path[zone.Leg].Depart) {
			r.keepSide(enters, enters, zone.From, zone.Until)
		}
	}
}

// leastAfter is the least time from one of a trip's events to the next.
func (b Booking) leastAfter(trip model.Trip, e int) int {
	call := callOf(e)
	if isArrival(e) {
		return max(b.dwellAt(call), 1) // a hold stays one
	}
	least := trip.Run(call).Seconds
	for _, zone := range b.Slow {
		if zone.Service != nil && zone.HoldsAt(trip.Path[zone.Leg].Depart) {
			least = max(least, model.Trip{Service: zone.Service, Path: trip.Path}.Run(call).Seconds)
		}
	}
	return least
}

// keepOrder sorts the claims on one resource, and hands each to keep with those that follow it.
func (r *retiming) keepOrder(claims []claim, keep func(ahead, behind claim)) {
	slices.SortStableFunc(claims, func(a, b claim) int { return r.nearest.Time(a.opens) - r.nearest.Time(b.opens) })
	for i, ahead := range claims {
		for _, behind := range claims[i+1 : min(i+1+neighboursKept, len(claims))] {
			if behind.train != ahead.train {
				keep(ahead, behind)
			}
		}
	}
}

func (r *retiming) addLanes() {
	lanes := make([][]claim, len(r.Network.Lanes))
	for t, trip := range r.trips {
		for leg := range len(trip.Path) - 1 {
			enters := r.event(t, departureOf(leg))
			lanes[trip.Lane(leg)] = append(lanes[trip.Lane(leg)], claim{
				train: t, call: leg, opens: enters, ends: enters + 1,
			})
			// A train may be on the wrong line only while its own is closed.
			if int(trip.Path[leg].Choice) >= len(trip.Service.Legs[leg].Lanes) {
				r.fix(enters)
				r.fix(enters + 1)
			}
		}
	}
	for _, closure := range r.Closures {
		for _, c := range lanes[closure.Lane] {
			r.keepSide(c.opens, c.ends, closure.From, closure.Until)
		}
	}
	for lane, claims := range lanes {
		r.keepOrder(claims, func(ahead, behind claim) {
			leader := r.trips[ahead.train].Passage(ahead.call)
			spacing := r.Network.Lanes[lane].Spacing(leader, r.trips[behind.train].Passage(behind.call))
			r.nearest.Keep(ahead.opens, behind.opens, spacing.Enter)
			r.nearest.Keep(ahead.ends, behind.ends, spacing.Leave)
			r.nearest.Keep(ahead.ends, behind.opens, spacing.Clear)
		})
	}
}

func (r *retiming) addTracks() {
	tracks := make([][][]claim, len(r.Network.Stations))
	for station := range tracks {
		tracks[station] = make([][]claim, len(r.Network.Stations[station].Kinds))
	}
	for t, trip := range r.trips {
		for call, visit := range trip.Path {
			arrives := r.event(t, arrivalOf(call))
			claims := &tracks[trip.Service.Calls[call].Station][visit.Track]
			*claims = append(*claims, claim{train: t, call: call, opens: arrives, ends: arrives + 1})
		}
	}
	for _, closure := range r.TrackClosures {
		for _, c := range tracks[closure.Station][closure.Track] {
			r.keepSide(c.opens, c.ends, closure.From, closure.Until)
		}
	}
	for _, claims := range slices.Concat(tracks...) {
		r.keepOrder(claims, func(ahead, behind claim) {
			tail := r.trips[ahead.train].Stay(r.Network, ahead.call).Until - r.nearest.Time(ahead.ends)
			lead := r.nearest.Time(behind.opens) - r.trips[behind.train].Stay(r.Network, behind.call).From
			r.nearest.Keep(ahead.ends, behind.opens, tail+lead)
		})
	}
}

func (r *retiming) addMoves() {
	throats := make([][]claim, len(r.Network.Stations))
	for t, trip := range r.trips {
		add := func(e int, move model.Move) {
			station := trip.Service.Calls[callOf(e)].Station
			if move != model.NoMove {
				throats[station] = append(throats[station], claim{train: t, opens: r.event(t, e), move: move})
			}
		}
		for leg := range len(trip.Path) - 1 {
			add(departureOf(leg), trip.Service.Legs[leg].Leaves)
			add(arrivalOf(leg+1), trip.Service.Legs[leg].Enters)
		}
	}
	for station, claims := range throats {
		r.keepOrder(claims, func(ahead, behind claim) {
			if seconds := r.Network.Stations[station].Gaps[ahead.move][behind.move]; seconds > 0 {
				r.nearest.Keep(ahead.opens, behind.opens, seconds)
			}
		})
	}
}
