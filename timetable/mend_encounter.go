package timetable

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A course is a train's times along the line, as planned or as they now are.
type course struct {
	service *railway.Service
	calls   []trains.Call
	first   int // the calls before it are cancelled
	shift   int
	planned bool
}

func (c course) times(at int) (arrival, departure int) {
	call := &c.calls[at]
	if c.planned {
		return int(call.PlannedArrival) + c.shift, int(call.PlannedDeparture) + c.shift
	}
	return int(call.Arrival) + c.shift, int(call.Departure) + c.shift
}

// An encounter is where one train meets or overtakes another.
type encounter struct {
	place   string
	station int // -1 between stations
	time    int
}

// meet finds where one train crosses an opposing one on a stretch that they share, if it does.
func (d *mending) meet(one, other course, shared railway.Stretch) encounter {
	behind := false // the other has yet to get to where this one has been
	for call := shared.Call; call < min(shared.Call+shared.Calls, len(one.calls)); call++ {
		if shared.OtherCall(call) >= len(other.calls) || shared.OtherCall(call) < other.first || call < one.first {
			continue
		}
		arrival, departure := one.times(call)
		otherArrival, otherDeparture := other.times(shared.OtherCall(call))
		switch station := one.service.Calls[call].Station; {
		case arrival <= otherDeparture && otherArrival <= departure:
			return encounter{d.Railway.Stations[station].ID, station, max(arrival, otherArrival)}
		case arrival < otherDeparture:
			behind = true
		case behind:
			return encounter{d.Railway.Sections[one.service.Section(call-1)].Name, -1, otherDeparture}
		default:
			return encounter{}
		}
	}
	return encounter{}
}

// overtake finds where one train gets ahead of another going its way, if it does.
func (d *mending) overtake(one, other course, shared railway.Stretch) encounter {
	for call := shared.Call; call < min(shared.Call+shared.Calls, len(one.calls))-1 &&
		shared.OtherCall(call) < len(other.calls)-1; call++ {
		arrival, departure := one.times(call)
		if otherArrival, otherDeparture := other.times(shared.OtherCall(call)); otherArrival < arrival &&
			departure < otherDeparture && call >= one.first &&
			shared.OtherCall(call) >= other.first {
			station := one.service.Calls[call].Station
			return encounter{d.Railway.Stations[station].ID, station, departure}
		}
	}
	return encounter{}
}

// encounters reports the overtakes that are new or have moved, and every meet of a changed
// train that is, or was, at a station on single track.
func (d *mending) encounters(late *trains.Timetable) []Change {
	now := make([]course, len(late.Trains))
	planned := make([]course, len(late.Trains))
	changed := make([]bool, len(late.Trains))
	for t, train := range late.Trains {
		now[t] = course{
			train.Whole,
			train.Given.Calls[:train.Skipped+len(train.Calls)],
			train.Skipped,
			int(train.Shift),
			false,
		}
		planned[t] = course{train.Whole, train.Given.Calls, 0, int(train.Shift), true}
		changed[t] = slices.ContainsFunc(now[t].calls, func(c trains.Call) bool {
			return c.Arrival != c.PlannedArrival || c.Departure != c.PlannedDeparture
		})
	}
	single := slices.ContainsFunc(d.Railway.Sections, func(s railway.Section) bool { return s.Single })
	loops := slices.ContainsFunc(d.Railway.Stations, func(s railway.Station) bool {
		return len(s.TracksFor(plan.Out)) > 1 || len(s.TracksFor(plan.In)) > 1
	})
	if !single && !loops {
		return nil
	}
	var changes []Change
	for a, one := range late.Trains {
		for b, other := range late.Trains {
			if (!changed[a] && !changed[b]) || a == b || !overlap(now[a], now[b]) {
				continue
			}
			for _, shared := range now[a].service.Shared(now[b].service) {
				if shared.Opposing && (!single || !changed[a] || (changed[b] && b < a)) {
					continue // a meet is reported once, for a train that has changed
				}
				kind, is, was := d.news([2]course{now[a], now[b]}, [2]course{planned[a], planned[b]}, shared)
				if is.place != "" && is.time >= int(d.now) {
					changes = append(changes, Change{
						Kind: kind, Train: one.Number, Day: one.Day, Time: plan.Time(is.time - now[a].shift),
						Place: is.place, Other: other.Number, OtherDay: other.Day, Was: was.place, Is: is.place,
					})
				}
			}
		}
	}
	return changes
}

// news returns where two trains now meet or overtake and where they did, or no place if that is not worth saying.
func (d *mending) news(now, planned [2]course, shared railway.Stretch) (kind ChangeKind, is, was encounter) {
	if shared.Opposing {
		is = d.meet(now[0], now[1], shared)
		was = d.meet(planned[0], planned[1], shared)
		if d.onSingleTrack(is) || d.onSingleTrack(was) {
			return ChangeMeet, is, was
		}
	} else {
		is = d.overtake(now[0], now[1], shared)
		was = d.overtake(planned[0], planned[1], shared)
		if is.place != was.place {
			return ChangeOvertake, is, was
		}
	}
	return "", encounter{}, encounter{}
}

func overlap(one, other course) bool {
	before := func(a, b course) bool {
		return int(a.calls[len(a.calls)-1].Departure)+a.shift < int(b.calls[0].Arrival)+b.shift
	}
	return len(one.calls) > 0 && len(other.calls) > 0 && !before(one, other) && !before(other, one)
}

func (d *mending) onSingleTrack(e encounter) bool {
	return e.place != "" && e.station >= 0 && d.Railway.OnSingleTrack(e.station)
}
