package path

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A train may take the wrong line only if its own is closed for some of the time that it is on the section.

// lanesFor counts the lanes of a leg that a train could come to take.
func (o *Occupancy) lanesFor(leg *model.Leg) int {
	if len(leg.Wrong) == 0 || o.closedLanes[leg.Lanes[0]] == nil {
		return len(leg.Lanes)
	}
	return len(leg.Lanes) + len(leg.Wrong)
}

// barsWhileOpen adds to some bars the times at which a run of so many seconds would find its own lane open.
func (o *Occupancy) barsWhileOpen(bars []bar, leg *model.Leg, runS int) []bar {
	open := model.Interval{From: -model.Never}
	for _, closed := range o.closedLanes[leg.Lanes[0]] {
		open.Until = closed.From - runS + 1
		if open.From < open.Until {
			bars = append(bars, bar{open, model.Never})
		}
		open.From = max(open.From, closed.Until)
	}
	bars = append(bars, bar{model.Interval{From: open.From, Until: model.Never}, model.Never})
	slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Compare(a.From, b.From) })
	return bars
}

func (o *Occupancy) isOwnLaneClosed(trip model.Trip, leg int) bool {
	there := model.Interval{From: trip.Path[leg].Depart, Until: trip.Path[leg+1].Arrive}
	return slices.ContainsFunc(o.closedLanes[trip.Service.Legs[leg].Lanes[0]], there.Overlaps)
}

func isOnWrongLine(trip model.Trip, leg int) bool {
	return int(trip.Path[leg].Choice) >= len(trip.Service.Legs[leg].Lanes)
}

// SwitchLines puts a trip on the wrong line where its only lane is closed, and back on its own where that is open.
func (o *Occupancy) SwitchLines(trip model.Trip) {
	for i := range len(trip.Path) - 1 {
		leg := &trip.Service.Legs[i]
		if len(leg.Wrong) == 0 {
			continue
		}
		isClosed := o.isOwnLaneClosed(trip, i)
		if !isClosed && isOnWrongLine(trip, i) {
			trip.Path[i].Choice = 0
		} else if isClosed && !isOnWrongLine(trip, i) {
			trip.Path[i].Choice = uint8(len(leg.Lanes))
		}
	}
}
