package dispatching

import (
	"cmp"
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

func courseOf(train *trains.Train) course {
	upToItsEnd := train.Given.Calls[:train.Skipped+len(train.Calls)]
	return course{service: train.Whole, calls: upToItsEnd, first: train.Skipped, shift: int(train.Shift)}
}

func (c course) isOffPlan() bool {
	return !c.planned && slices.ContainsFunc(c.calls, func(call trains.Call) bool {
		return call.Arrival != call.PlannedArrival || call.Departure != call.PlannedDeparture
	})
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
	before := make([]course, len(late))
	changed := make([]bool, len(late))
	for t, train := range each(late) {
		now[t] = courseOf(train)
		planned[t] = course{service: train.Whole, calls: train.Given.Calls, shift: int(train.Shift), planned: true}
		before[t] = planned[t]
		if old := r.earlier[nameOf(train)]; old != nil {
			before[t] = courseOf(old)
		}
		changed[t] = now[t].isOffPlan() || before[t].isOffPlan()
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
			if (!changed[a] && !changed[b]) || a == b || (!overlap(now[a], now[b]) && !overlap(before[a], before[b])) {
				continue
			}
			for _, shared := range now[a].service.Shared(now[b].service) {
				if shared.Opposing && (!single || !changed[a] || (changed[b] && b < a)) {
					continue // a meet is reported once, for a train that has changed
				}
				pair := func(courses []course) [2]course { return [2]course{courses[a], courses[b]} }
				if change, isNews := r.news(pair(planned), pair(before), pair(now), shared); isNews {
					change.Train = nameOf(one)
					change.Other = nameOf(other)
					change.Time -= one.Shift
					changes = append(changes, change)
				}
			}
		}
	}
	return changes
}

// news says where two trains now meet or overtake, against the plan and against the order that they had.
func (r *rescheduler) news(planned, before, now [2]course, shared railway.Stretch) (_ Change, isNews bool) {
	kind := ChangeOvertake
	find := r.overtake
	if shared.Opposing {
		kind = ChangeMeet
		find = r.meet
	}
	due := find(planned[0], planned[1], shared)
	was := find(before[0], before[1], shared)
	is := find(now[0], now[1], shared)
	matters := func(e encounter) bool {
		if shared.Opposing {
			return e.place != "" && e.time >= int(r.now) && (r.onSingleTrack(e) || r.onSingleTrack(due))
		}
		return e.place != "" && e.time >= int(r.now) && e.place != due.place
	}
	wasOrdered := matters(was) && was.place != due.place
	if wasOrdered && (!matters(is) || is.place == due.place) {
		return Change{
			Kind: kind, Time: plan.Time(was.time), Place: was.place, Was: due.place, Is: was.place, Status: Withdrawn,
		}, true
	}
	change := Change{Kind: kind, Time: plan.Time(is.time), Place: is.place, Was: due.place, Is: is.place}
	change.IsOnDoubleTrack = shared.Opposing && !r.onSingleTrack(is)
	if is.place != due.place {
		change.Status = statusOf(due.place, cmp.Or(was.place, due.place), is.place)
	}
	if change.Status == Changed {
		change.Was = was.place
	}
	return change, matters(is)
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
