package planning

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// berthsOf lists the station tracks on which a usual week leaves its vehicles for the night.
// Every date of the period must find them there, and leave them there.
func berthsOf(usual *trains.Timetable) (berths []fleet.Berth) {
	all := slices.Concat(usual.Trains, usual.Later())
	for _, night := range trains.NightsBetween(trains.Duties(all)) {
		start := night.First.Given.Calls[0]
		berth := fleet.Berth{
			Stock: stockOf(night.First), Station: night.First.Station(0), Track: start.Track - 1,
			Handover: int(start.Arrival),
		}
		at := slices.IndexFunc(berths, func(b fleet.Berth) bool {
			return b.Station == berth.Station && b.Track == berth.Track
		})
		if at < 0 {
			berths = append(berths, berth)
		} else {
			berths[at].Handover = min(berths[at].Handover, berth.Handover)
		}
	}
	return berths
}

func stockOf(train *trains.Train) int {
	return slices.IndexFunc(train.Service.Railway().Plan.Trains, func(t plan.TrainType) bool {
		return t.ID == train.Service.Train.ID
	})
}

// A berthUse is the train that takes a berth's vehicle in the morning, and the one that brings one back.
// They are indices into a roll, or -1 if the vehicle stands there all day.
type berthUse struct{ first, last int }

func useOf(berth fleet.Berth, roll *trains.Roll) berthUse {
	use := berthUse{-1, -1}
	isOnBerth := func(train *trains.Train, call int) bool {
		return train.Station(call) == berth.Station && train.Calls[call].Track-1 == berth.Track
	}
	var lastArrival plan.Time
	for i := range roll.Trains {
		train := &roll.Trains[i]
		if use.first < 0 && isOnBerth(train, 0) {
			use.first = i
		}
		if arrival := train.Calls[train.Last()].Arrival; isOnBerth(train, train.Last()) && arrival >= lastArrival {
			use.last = i
			lastArrival = arrival
		}
	}
	return use
}

// stablingOf says where and when the duties of a date start and end.
func stablingOf(rail *railway.Network, roll *trains.Roll, berths []fleet.Berth) (day fleet.Stabling) {
	if roll == nil {
		return day
	}
	for _, duty := range trains.Duties(roll.Trains) {
		first := duty[0]
		last := duty[len(duty)-1]
		terminus := last.Station(last.Last())
		ready := int(last.Calls[last.Last()].Arrival) + rail.Stations[terminus].TurnS
		day.Starts = append(day.Starts, fleet.Presence{
			Stock: stockOf(first), Station: first.Station(0), Time: int(first.Calls[0].Departure),
		})
		day.Ends = append(day.Ends, fleet.Presence{Stock: stockOf(last), Station: terminus, Time: ready})
	}
	for _, berth := range berths {
		if useOf(berth, roll).first < 0 {
			idle := fleet.Presence{Stock: berth.Stock, Station: berth.Station, Time: berth.Handover}
			day.Starts = append(day.Starts, idle)
			day.Ends = append(day.Ends, idle)
		}
	}
	slices.SortStableFunc(day.Starts, func(a, b fleet.Presence) int { return a.Time - b.Time })
	return day
}
