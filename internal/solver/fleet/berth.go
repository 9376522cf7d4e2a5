package fleet

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// takeBerth gives a vehicle one of the week's berths: from the handover until its first train, and after its last.
func (y *Yard) takeBerth(t turn) bool {
	in := &y.runs[t.in]
	station := in.terminus()
	for i := range y.rules.Week.Berths {
		berth := &y.rules.Week.Berths[i]
		handsOn := berth.Handover + y.rules.Period
		// The turnaround is kept on this side of the handover, whenever the next day needs the vehicle.
		isInTime := y.firstStay(t.out).From >= berth.Handover && y.lastStay(t.in).Until <= handsOn &&
			in.end().Arrive+y.rules.Turnaround[station] <= handsOn
		if berth.Station != station || berth.Stock != in.stock() || !isInTime || y.isTaken(berth) {
			continue
		}
		pool := model.PoolWith(y.finder.Pools[station], berth.Track)
		if y.attempt(func() bool {
			return y.standFrom(t.out, berth.Handover, pool) && y.standUntil(t.in, handsOn, pool)
		}) {
			y.addNight(night{t, station, berth})
			return true
		}
	}
	return false
}

func (y *Yard) isTaken(berth *Berth) bool {
	return slices.ContainsFunc(y.nights, func(n night) bool { return n.berth == berth })
}

// keepBerthsIdle leaves a vehicle standing all day on each berth that no duty uses.
func (y *Yard) keepBerthsIdle() {
	if y.rules.Week == nil {
		return
	}
	for i := range y.rules.Week.Berths {
		berth := &y.rules.Week.Berths[i]
		if y.isTaken(berth) {
			continue
		}
		pool := model.PoolWith(y.finder.Pools[berth.Station], berth.Track)
		day := model.Interval{From: berth.Handover, Until: berth.Handover + y.rules.Period}
		y.clearPool(berth.Station, pool, day)
		y.addNight(night{turn{noRun, noRun}, berth.Station, berth})
		if y.finder.HasRoom(berth.Station, pool, day) {
			y.hold(berth.Station, pool, day, day, true)
		} else {
			y.blameUsers(berth.Station, pool)
		}
	}
}

func (y *Yard) blameUsers(station, pool int) {
	for id := range runID(len(y.runs)) {
		r := &y.runs[id]
		for call, visit := range r.Path {
			if call == 0 {
				visit.Track = r.first.pool
			} else if call == r.lastCall() {
				visit.Track = r.last.pool
			}
			if r.Service.Calls[call].Station == station && visit.Track == pool {
				y.blame(NoRoomBefore, id)
				y.faults[len(y.faults)-1].Station = station
				break
			}
		}
	}
}
