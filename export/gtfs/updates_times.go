package gtfs

import (
	"cmp"
	"slices"

	realtime "github.com/MobilityData/gtfs-realtime-bindings/golang/gtfs"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Beyond these, an update is taken for a fault of the feed.
const (
	mostEarly plan.Time = 30 * 60
	mostLate  plan.Time = 18 * 3600
)

type stopUpdates map[int]*realtime.TripUpdate_StopTimeUpdate // by row

// An event is an arrival or a departure, on the train's own day. Its time is 0 while nothing is known of it.
type event struct {
	call          int
	isDeparture   bool
	planned, time plan.Time
	isStated      bool
}

// place finds the row of each stop's update.
func (u *updateReader) place(m match) stopUpdates {
	placed := stopUpdates{}
	next := 0
	for _, stop := range m.update.GetStopTimeUpdate() {
		at := u.rowOf(m.rows, next, stop)
		if at < 0 {
			u.leaveOut("trip %q has no stop %q with the sequence number %d", m.label(), stop.GetStopId(),
				stop.GetStopSequence())
			continue
		}
		placed[at] = stop
		next = at + 1
	}
	return placed
}

func (u *updateReader) addStops(m match) {
	placed := u.place(m)
	isSkipped := u.skipsOf(m, placed)
	events := u.eventsOf(m, placed, 0)
	events = slices.DeleteFunc(events, func(e event) bool {
		return isSkipped[e.call] || m.train.Given.Calls[e.call].Kind == trains.Cancelled
	})
	if u.believes(m, events) {
		u.backdate(m, events)
	} else {
		events = nil
	}
	var last plan.Time
	var said statement
	for call, given := range m.train.Given.Calls {
		if isSkipped[call] {
			u.skip(m, call)
		}
		forecast := timetable.Forecast{
			Train: m.train.Number, Station: given.Station, Visit: m.train.Whole.Visit(call), DayOffset: m.offset,
		}
		for _, e := range events {
			if e.call != call || e.time == 0 {
				continue
			}
			last = min(max(e.time, last, 1), trains.Latest)
			if e.isDeparture {
				forecast.Departure = last
			} else {
				forecast.Arrival = last
			}
			isTerminus := call == len(m.train.Given.Calls)-1
			hasArrived := isTerminus && said.time != 0 && said.call == call
			if e.isStated && !hasArrived {
				said = statement{m.train.Number, m.train.Day, m.offset, e}
			}
		}
		if forecast.Arrival+forecast.Departure > 0 {
			u.Disruptions = append(u.Disruptions, forecast)
		}
	}
	if said.time != 0 {
		u.lastStated = append(u.lastStated, said)
	}
	u.changePlatforms(m, placed)
}

// skipsOf marks the calls that the train no longer stops at. A replacement lists all the stops that it still makes.
func (u *updateReader) skipsOf(m match, placed stopUpdates) map[int]bool {
	listsAll := m.kind() == replacementTrip && len(placed) >= 2
	isListed := map[int]bool{}
	for at := range placed {
		isListed[m.rows[at].call] = true
	}
	isSkipped := map[int]bool{}
	var kept []int
	for at, r := range m.rows {
		isDropped := listsAll && !isListed[r.call] && u.names.planned(m.train, r.call).End >= m.now &&
			(kept != nil || m.planned.Start >= m.now)
		isSaid := placed[at].GetScheduleRelationship() == realtime.TripUpdate_StopTimeUpdate_SKIPPED
		if isDropped || isSaid {
			isSkipped[r.call] = true
		} else {
			kept = append(kept, r.call)
		}
	}
	for call, due := range m.train.Whole.Calls {
		runsThrough := len(kept) > 0 && kept[0] < call && call < kept[len(kept)-1]
		if isSkipped[call] && due.Heading == plan.Both && runsThrough {
			delete(isSkipped, call)
			u.warn("train %s reverses at %s, so it stops there though the message says that it does not",
				m.train.Number, m.train.Given.Calls[call].Station)
		}
	}
	return isSkipped
}

// eventsOf gives each row's events the times that the message states, or carries on to them. The train's plan is
// taken to be later by a shift.
func (u *updateReader) eventsOf(m match, placed stopUpdates, shift plan.Time) (events []event) {
	var delay *plan.Time
	if m.update.Delay != nil {
		delay = new(plan.Time(m.update.GetDelay()))
	}
	knowsPast := false
	for at, r := range m.rows {
		stop := placed[at]
		due := r.times(u.names.planned(m.train, r.call))
		arrival := event{call: r.call, planned: due.Start + shift}
		departure := event{call: r.call, planned: due.End + shift, isDeparture: true}
		switch stop.GetScheduleRelationship() {
		case realtime.TripUpdate_StopTimeUpdate_NO_DATA:
			delay = nil
			stop = nil
		case realtime.TripUpdate_StopTimeUpdate_SKIPPED:
			stop = nil
		default:
		}
		for _, e := range []*event{&arrival, &departure} {
			given := stop.GetArrival()
			if e.isDeparture {
				given = stop.GetDeparture()
			}
			own := u.delayOf(m, given, e.planned)
			e.isStated = own != nil
			delay = cmp.Or(own, delay)
			knowsPast = knowsPast || e.isStated
			// A stop's own departure is better news than an older delay.
			isOutdated := !e.isStated && !e.isDeparture && stop.GetDeparture() != nil
			if delay != nil && !isOutdated && (knowsPast || e.planned+*delay >= m.now) {
				e.time = cmp.Or(e.planned+*delay, 1)
			}
		}
		if r.arrives {
			events = append(events, arrival)
		}
		if r.leaves {
			events = append(events, departure)
		}
	}
	return events
}

// delayOf prefers an event's time to its delay. It is nil if there is neither.
func (u *updateReader) delayOf(m match, given *realtime.TripUpdate_StopTimeEvent, planned plan.Time) *plan.Time {
	switch {
	case given.GetTime() != 0:
		return new(u.clockOn(m.date, given.GetTime()) - planned)
	case given != nil && given.Delay != nil:
		return new(min(max(plan.Time(given.GetDelay()), -trains.Latest), trains.Latest))
	}
	return nil
}

// believes reports whether a train's times can be true, and warns of any that cannot.
func (u *updateReader) believes(m match, events []event) bool {
	const slightly plan.Time = 60
	var last plan.Time
	hasWarned := false
	for _, e := range events {
		station := m.train.Given.Calls[e.call].Station
		switch {
		case e.time == 0:
			continue
		case e.planned-e.time > mostEarly:
			u.warn("the message has train %s at %s %s early, which is not believed; it keeps its times",
				m.train.Number, station, trains.Words(int(e.planned-e.time)))
			return false
		case e.time-e.planned > mostLate:
			u.warn("the message has train %s at %s %s late, which is not believed; it keeps its times",
				m.train.Number, station, trains.Words(int(e.time-e.planned)))
			return false
		case e.time < last-slightly && !hasWarned:
			u.warn("the message has train %s at %s at %v, before its time at an earlier stop; the later time is used",
				m.train.Number, station, e.time)
			hasWarned = true
		}
		last = max(last, e.time)
	}
	return true
}

// backdate says when a late train left its last stop, where the message has dropped the stops that are behind it.
// The timetable's own times would put it ahead of trains that it may really follow.
func (u *updateReader) backdate(m match, events []event) {
	first := slices.IndexFunc(events, func(e event) bool { return e.time != 0 })
	if first < 0 || !events[first].isStated {
		return
	}
	behind := events[:slices.IndexFunc(events, func(e event) bool { return e.call == events[first].call })]
	if len(behind) == 0 {
		return
	}
	left := behind[len(behind)-1]
	late := min(events[first].time-events[first].planned, m.now-1-left.planned)
	// An earlier message may have said more.
	isKnown := m.train.Given.Calls[left.call].Departure != left.planned
	if late <= 0 || isKnown {
		return
	}
	u.backdated++
	behind[len(behind)-1].time = left.planned + late
	if left.call == events[0].call { // it took its first track as late as it left
		behind[0].time = behind[0].planned + late
	}
}
