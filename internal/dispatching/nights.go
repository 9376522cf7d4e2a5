package dispatching

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A night is a vehicle on a station track between two days. The last train of one day hands the track to the
// first of the next. Either is noTrain if its day is left out. Then the other must keep the time and the track.
type night struct {
	last, first trainIndex
	handover    plan.Time
	track       int
}

func (f *fleet) addNights(duties [][]*trains.Train, index map[*trains.Train]trainIndex) {
	onTrack := f.NightsOf(duties)
	joined := trains.NightsBetween(duties)
	for _, duty := range duties {
		first := duty[0]
		isJoined := slices.ContainsFunc(joined, func(n trains.Night) bool { return n.First == first })
		if onTrack.StartsOnTrack[first] && !isJoined {
			f.nights = append(f.nights, night{noTrain, index[first], first.Calls[0].Arrival, first.Calls[0].Track})
		}
		last := duty[len(duty)-1]
		if !onTrack.EndsOnTrack[last] {
			continue
		}
		end := last.Calls[last.Last()]
		own := night{index[last], noTrain, end.Departure, end.Track}
		if at := slices.IndexFunc(joined, func(n trains.Night) bool { return n.Last == last }); at >= 0 {
			own.first = index[joined[at].First]
		}
		f.nights = append(f.nights, own)
	}
}

// nightsUnder returns the nights with the trains that end and start there under a scheme. A swap or a
// cancellation may bring another vehicle to a night's track, or give its vehicle another first train.
func (f *fleet) nightsUnder(s scheme) []night {
	nights := slices.Clone(f.nights)
	takers := f.takers(s.roster)
	endsDayAt := func(t trainIndex, n night) bool {
		at, isThere := f.depotOf(s, supply(t))
		planned := &f.trains[n.last]
		return isThere && takers[t] == noTrain && at == depotAt(planned, planned.Last())
	}
	for i, n := range nights {
		if n.first != noTrain {
			nights[i].first = takers[f.planned.previous[n.first]]
			if nights[i].first != n.first && n.handover < f.now {
				nights[i].first = noTrain
			}
		}
		if n.last == noTrain || endsDayAt(n.last, n) {
			continue
		}
		nights[i].last = noTrain
		for t, train := range each(s.trains) {
			hasNight := slices.ContainsFunc(nights, func(other night) bool { return other.last == t })
			if !hasNight && endsDayAt(t, n) && f.canEndOn(train, n.track) {
				nights[i].last = t
			}
		}
	}
	return nights
}

func (f *fleet) canEndOn(train *trains.Train, track int) bool {
	end := train.Calls[train.Last()]
	if end.Arrival < f.now {
		return end.Track == track && end.Departure >= f.now
	}
	return slices.Contains(train.Service.TracksAt(train.Last(), true), track)
}

// onTrackOvernight marks the supplies that spend a night on a track, and so need no siding then.
func (f *fleet) onTrackOvernight(s scheme) map[supply]bool {
	marked := map[supply]bool{}
	for _, n := range f.nightsUnder(s) {
		if n.last != noTrain {
			marked[supply(n.last)] = true
		}
	}
	for _, n := range f.nights {
		if n.first != noTrain {
			marked[f.planned.previous[n.first]] = true
		}
	}
	return marked
}

// stateNights keeps each vehicle on its track overnight.
func (f *fleet) stateNights(stated *problem.Problem, s scheme, ids []problem.TrainID) {
	for _, n := range f.nightsUnder(s) {
		if n.first != noTrain && !slices.Contains(s.trains[n.first].Service.TracksAt(0, true), n.track) {
			n.first = noTrain
		}
		isJoined := n.last != noTrain && n.first != noTrain
		if n.last != noTrain {
			f.stateEvening(stated, ids[n.last], n, isJoined)
		}
		if n.first != noTrain {
			f.stateMorning(&stated.Trains[ids[n.first]], n, isJoined)
		}
		if isJoined {
			stated.Turnarounds = append(stated.Turnarounds, problem.Turnaround{
				From: ids[n.last], To: ids[n.first], Seconds: s.trains[n.first].TurnS(), KeepsTrack: true,
			})
		}
	}
}

func (f *fleet) stateEvening(stated *problem.Problem, id problem.TrainID, n night, isJoined bool) {
	train := &stated.Trains[id]
	last := stated.LastCall(id)
	train.Terms[last].NotBefore = max(train.Terms[last].NotBefore, int(n.handover))
	train.Path[last].Track = n.track - 1
	if !isJoined {
		f.confine(train, last, n.track)
	}
	if f.Railway.Settings.Repeats != plan.Once || f.Railway.Plan.Weekly() {
		return
	}
	// In a day that stands alone, the vehicle stays until every train is in.
	for other := range problem.TrainID(len(stated.Trains)) {
		if other != id {
			arrival := problem.Arrival(other, stated.LastCall(other))
			stated.Links = append(stated.Links, problem.Link{From: arrival, To: problem.Departure(id, last)})
		}
	}
}

func (f *fleet) stateMorning(train *problem.Train, n night, isJoined bool) {
	train.Path[0].Arrive = int(n.handover)
	train.Path[0].Track = n.track - 1
	if !isJoined && n.handover >= f.now {
		train.Terms[0].Arrive.From = int(n.handover)
		train.Terms[0].Arrive.Until = int(n.handover) + 1
		f.confine(train, 0, n.track)
	}
}

// confine keeps a call on a night's track, unless a disruption closes that track.
func (f *fleet) confine(train *problem.Train, call, track int) {
	_, closures := f.model.Closures(f.Restrictions)
	stay := train.Stay(f.model.Network, call)
	for _, closure := range closures {
		isHere := closure.Station == train.Service.Calls[call].Station && closure.Track == track-1
		if isHere && closure.From < stay.Until && closure.Until > stay.From {
			return
		}
	}
	train.Service = train.Service.ConfinedTo(call, track-1)
}
