package dispatching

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
func (r *rescheduler) meet(one, other course, shared railway.Stretch) encounter {
	behind := false // the other has yet to get to where this one has been
	for call := shared.Call; call < min(shared.Call+shared.Calls, len(one.calls)); call++ {
		if shared.OtherCall(call) >= len(other.calls) || shared.OtherCall(call) < other.first || call < one.first {
			continue
		}
		arrival, departure := one.times(call)
		otherArrival, otherDeparture := other.times(shared.OtherCall(call))
		switch station := one.service.Calls[call].Station; {
		case arrival <= otherDeparture && otherArrival <= departure:
			return encounter{r.Railway.Stations[station].ID, station, max(arrival, otherArrival)}
		case arrival < otherDeparture:
			behind = true
		case behind:
			return encounter{r.Railway.Sections[one.service.Section(call-1)].Name, -1, otherDeparture}
		default:
			return encounter{}
		}
	}
	return encounter{}
}

// overtake finds where one train gets ahead of another going its way, if it does.
func (r *rescheduler) overtake(one, other course, shared railway.Stretch) encounter {
	for call := shared.Call; call < min(shared.Call+shared.Calls, len(one.calls))-1 &&
		shared.OtherCall(call) < len(other.calls)-1; call++ {
		arrival, departure := one.times(call)
		otherArrival, otherDeparture := other.times(shared.OtherCall(call))
		bothRun := call >= one.first && shared.OtherCall(call) >= other.first
		if bothRun && otherArrival < arrival && departure < otherDeparture {
			station := one.service.Calls[call].Station
			return encounter{r.Railway.Stations[station].ID, station, departure}
		}
	}
	return encounter{}
}

// encounters reports the overtakes that are new or have moved, and every meet of a changed
// train that is, or was, at a station on single track.
func (r *rescheduler) encounters(late []trains.Train) []Change {
	now := make([]course, len(late))
	planned := make([]course, len(late))
	changed := make([]bool, len(late))
	for t, train := range each(late) {
		upToItsEnd := train.Given.Calls[:train.Skipped+len(train.Calls)]
		now[t] = course{service: train.Whole, calls: upToItsEnd, first: train.Skipped, shift: int(train.Shift)}
		planned[t] = course{service: train.Whole, calls: train.Given.Calls, shift: int(train.Shift), planned: true}
		changed[t] = slices.ContainsFunc(now[t].calls, func(c trains.Call) bool {
			return c.Arrival != c.PlannedArrival || c.Departure != c.PlannedDeparture
		})
	}
	single := slices.ContainsFunc(r.Railway.Sections, func(s railway.Section) bool { return s.Single })
	loops := slices.ContainsFunc(r.Railway.Stations, func(s railway.Station) bool {
		return len(s.TracksFor(plan.Out)) > 1 || len(s.TracksFor(plan.In)) > 1
	})
	if !single && !loops {
		return nil
	}
	var changes []Change
	for a, one := range each(late) {
		for b, other := range each(late) {
			if (!changed[a] && !changed[b]) || a == b || !overlap(now[a], now[b]) {
				continue
			}
			for _, shared := range now[a].service.Shared(now[b].service) {
				if shared.Opposing && (!single || !changed[a] || (changed[b] && b < a)) {
					continue // a meet is reported once, for a train that has changed
				}
				kind, is, was := r.news([2]course{now[a], now[b]}, [2]course{planned[a], planned[b]}, shared)
				if is.place != "" && is.time >= int(r.now) {
					changes = append(changes, Change{
						Kind: kind, Train: nameOf(one), Other: nameOf(other), Time: plan.Time(is.time) - one.Shift,
						Place: is.place, Was: was.place, Is: is.place,
					})
				}
			}
		}
	}
	return changes
}

// news returns where two trains now meet or overtake and where they did, or no place if that is not worth saying.
func (r *rescheduler) news(now, planned [2]course, shared railway.Stretch) (kind ChangeKind, is, was encounter) {
	if shared.Opposing {
		is = r.meet(now[0], now[1], shared)
		was = r.meet(planned[0], planned[1], shared)
		if r.onSingleTrack(is) || r.onSingleTrack(was) {
			return ChangeMeet, is, was
		}
	} else {
		is = r.overtake(now[0], now[1], shared)
		was = r.overtake(planned[0], planned[1], shared)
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

func (r *rescheduler) onSingleTrack(e encounter) bool {
	return e.place != "" && e.station >= 0 && r.Railway.OnSingleTrack(e.station)
}
