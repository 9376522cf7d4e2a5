package dispatching

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/problem"
)

// stranded lists the trains that end their vehicle's day at a station whose sidings cannot hold all of those.
func (f *fleet) stranded(s scheme) (list []trainIndex) {
	takers := f.takers(s.roster)
	onTrack := f.onTrackOvernight(s)
	endingAt := map[depot][]trainIndex{}
	for t := range each(s.trains) {
		at, isThere := f.depotOf(s, supply(t))
		if isThere && takers[t] == noTrain && !onTrack[supply(t)] {
			at.trainType = "" // all types share the sidings
			endingAt[at] = append(endingAt[at], t)
		}
	}
	for at, ending := range endingAt {
		room := f.Railway.Stations[at.station].Sidings
		if room != nil && len(ending) > *room {
			list = append(list, ending...)
		}
	}
	slices.Sort(list)
	return list
}

func (f *fleet) hasRoom(s scheme) bool { return f.stranded(s) == nil }

// withoutStranded cancels last trains until the sidings hold the vehicles, if that can be done.
func (f *fleet) withoutStranded(s scheme) scheme {
	fewer := s.clone()
	for !f.hasRoom(fewer) {
		free := slices.DeleteFunc(f.stranded(fewer), func(t trainIndex) bool { return f.isSettled(fewer, t) })
		if len(free) == 0 {
			return s
		}
		last := slices.MaxFunc(free, func(a, b trainIndex) int {
			return cmp.Compare(s.trains[a].Calls[0].Departure, s.trains[b].Calls[0].Departure)
		})
		fewer.trains[last].Calls = nil
		fewer.previous[last] = noSupply
		fewer.keepsTrack[last] = false
	}
	return fewer
}

// sidings states those that can fill. Where a day cannot but start or end with too many vehicles in them,
// they get the room, and the check reports it.
func (f *fleet) sidings(s scheme, ids []problem.TrainID) (list []problem.Sidings) {
	if !f.isWhole {
		return nil
	}
	idOf := func(t trainIndex) problem.TrainID {
		if t == noTrain {
			return problem.NoTrain
		}
		return ids[t]
	}
	index := map[depot]int{}
	onTrack := f.onTrackOvernight(s)
	for vehicle, taker := range f.takers(s.roster) {
		at, isThere := f.depotOf(s, supply(vehicle))
		bringer := s.bringer(supply(vehicle))
		isIdle := bringer == noTrain && taker == noTrain
		if !isThere || isIdle || onTrack[supply(vehicle)] || (taker != noTrain && s.keepsTrack[taker]) {
			continue
		}
		room := f.Railway.Stations[at.station].Sidings
		if room == nil {
			continue
		}
		at.trainType = ""
		if _, isKnown := index[at]; !isKnown {
			index[at] = len(list)
			list = append(list, problem.Sidings{Room: *room})
		}
		sidings := &list[index[at]]
		sidings.Stays = append(sidings.Stays, problem.SidingStay{After: idOf(bringer), Before: idOf(taker)})
	}
	for i, sidings := range list {
		var atStart, atEnd int
		for _, stay := range sidings.Stays {
			if stay.After == problem.NoTrain {
				atStart++
			}
			if stay.Before == problem.NoTrain {
				atEnd++
			}
		}
		list[i].Room = max(sidings.Room, atStart, atEnd)
	}
	return list
}
