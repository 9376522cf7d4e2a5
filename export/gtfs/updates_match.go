package gtfs

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	realtime "github.com/MobilityData/gtfs-realtime-bindings/golang/gtfs"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// These kinds of trip are newer than the bindings.
const (
	deletedTrip realtime.TripDescriptor_ScheduleRelationship = 7
	newTrip     realtime.TripDescriptor_ScheduleRelationship = 8
)

// A candidate is a train, as a message may name it.
type candidate struct {
	named
	train *trains.Train
	// planned is from its first departure to its last arrival, on its own day.
	planned plan.Window
}

// A match is an update with its train and its service day. The train is nil for a trip that is new.
type match struct {
	candidate
	update *realtime.TripUpdate
	date   time.Time
	// offset counts the days from that of the timetable, and now is the message's time on the trip's own day.
	offset int
	now    plan.Time
}

func (m match) kind() realtime.TripDescriptor_ScheduleRelationship {
	return m.update.GetTrip().GetScheduleRelationship()
}

func (m match) isCancelled() bool {
	return m.kind() == realtime.TripDescriptor_CANCELED || m.kind() == deletedTrip
}

func (m match) isDuplicate() bool { return m.kind() == realtime.TripDescriptor_DUPLICATED }

func (m match) label() string {
	trip := m.update.GetTrip()
	return cmp.Or(trip.GetTripId(), strings.TrimSpace(trip.GetRouteId()+" "+trip.GetStartTime()))
}

func (u *updateReader) indexTrips() {
	u.byTrip = map[string][]candidate{}
	u.byRoute = map[string][]candidate{}
	for i := range u.names.Trains {
		train := &u.names.Trains[i]
		own := candidate{named: u.names.name(train), train: train, planned: plan.Window{
			Start: u.names.planned(train, 0).End, End: u.names.planned(train, len(train.Given.Calls)-1).Start,
		}}
		if !own.isOfFeed {
			own.ID = tripID(train.Day, own.ID)
			own.Start = own.planned.Start
			own.Direction = strconv.Itoa(railway.Way(train.Direction))
		}
		if id := u.names.feedTrip(train); id != nil && !own.isOfFeed {
			own.takeSequence(id)
		}
		u.byTrip[own.ID] = append(u.byTrip[own.ID], own)
		if u.isOfPeriod && own.ID != train.Number && !own.isOfFeed { // a period's feed names no day
			u.byTrip[train.Number] = append(u.byTrip[train.Number], own)
		}
		if own.Repeats != "" {
			u.byTrip[own.Repeats] = append(u.byTrip[own.Repeats], own)
		}
		u.byRoute[own.Route] = append(u.byRoute[own.Route], own)
	}
}

// takeSequence is for a trip of which the plan keeps only the id and the numbers of its stops.
func (c *candidate) takeSequence(id *plan.FeedID) {
	c.ID = id.ID
	c.Route = id.Route
	repeats, isRepeat := strings.CutSuffix(id.ID, "-"+strings.ReplaceAll(c.Start.String(), ":", ""))
	if isRepeat {
		c.Repeats = repeats
	}
	for i := range min(len(c.rows), len(id.Sequence)) {
		c.rows[i].Sequence = id.Sequence[i]
	}
}

// matchAll leaves out the updates that are of no train here. Of two for one trip it keeps the later.
func (u *updateReader) matchAll(message *realtime.FeedMessage) (matches []match) {
	others := 0
	for _, entity := range message.GetEntity() {
		if entity.GetTripUpdate() == nil || entity.GetIsDeleted() {
			others++
			continue
		}
		m, found := u.match(entity.GetTripUpdate())
		if !found {
			u.leaveOut("trip %q is not in the timetable", m.label())
			continue
		}
		same := slices.IndexFunc(matches, func(other match) bool {
			return m.train != nil && other.train == m.train && other.date.Equal(m.date) &&
				!m.isDuplicate() && !other.isDuplicate()
		})
		switch {
		case same < 0:
			matches = append(matches, m)
			continue
		case m.update.GetTimestamp() >= matches[same].update.GetTimestamp():
			matches[same] = m
		}
		u.warn("the message has several updates for train %s, and only the latest is used", m.train.Number)
	}
	if others > 0 {
		u.warn("%d entities of the message are deleted, or are no trip updates, and are not used", others)
	}
	return matches
}

func (u *updateReader) match(update *realtime.TripUpdate) (best match, found bool) {
	best.update = update
	trip := update.GetTrip()
	candidates := u.byTrip[trip.GetTripId()]
	if at := strings.LastIndex(trip.GetTripId(), versionMark); at > 0 && candidates == nil {
		candidates = u.byTrip[trip.GetTripId()[:at]] // the date says which version it is
	}
	if trip.GetTripId() == "" && trip.GetRouteId() != "" && trip.GetStartTime() != "" {
		candidates = u.byRoute[trip.GetRouteId()]
	}
	if copied := u.byTrip[update.GetTripProperties().GetTripId()]; best.isDuplicate() && copied != nil {
		// An earlier message has added it already.
		candidates = copied
		trip = &realtime.TripDescriptor{StartDate: update.GetTripProperties().StartDate}
		best.update = &realtime.TripUpdate{Trip: trip, StopTimeUpdate: update.GetStopTimeUpdate(), Delay: update.Delay}
	}
	dates := u.datesOf(best)
	if best.kind() == realtime.TripDescriptor_ADDED || best.kind() == newTrip {
		// An added trip may borrow the id of a scheduled one, and is another train all the same.
		candidates = slices.Concat(candidates, u.byTrip[addedPrefix+trip.GetTripId()])
		candidates = slices.DeleteFunc(candidates, func(c candidate) bool {
			return c.isOfFeed || (!u.names.isImported && c.train.Pattern != "")
		})
		if len(candidates) == 0 && len(dates) > 0 {
			best.date = dates[0]
			return best, u.isOfKnownRoute(trip)
		}
	}
	var least plan.Time
	for _, c := range candidates {
		for _, date := range dates {
			misfit, fits := u.misfit(c, date, best.update)
			if fits && (!found || misfit < least) {
				best.candidate = c
				best.date = date
				least = misfit
				found = true
			}
		}
	}
	return best, found
}

func (u *updateReader) isOfKnownRoute(trip *realtime.TripDescriptor) bool {
	return trip.GetRouteId() == "" || u.byRoute[trip.GetRouteId()] != nil || u.byRoute[""] != nil
}

// datesOf returns the trip's stated service day, or else those that it could be of, the likeliest first.
func (u *updateReader) datesOf(m match) []time.Time {
	stated := m.update.GetTrip().GetStartDate()
	if m.isDuplicate() {
		stated = cmp.Or(m.update.GetTripProperties().GetStartDate(), stated)
	}
	if stated == "" {
		today := dateOf(u.sent)
		return []time.Time{today, today.AddDate(0, 0, -1), today.AddDate(0, 0, 1), today.AddDate(0, 0, -2)}
	}
	if date, err := time.Parse(dateLayout, stated); err == nil {
		return []time.Time{date}
	}
	return nil
}

// misfit is how far a train of a date is from what an update says, if it can be the one at all.
func (u *updateReader) misfit(c candidate, date time.Time, update *realtime.TripUpdate) (_ plan.Time, fits bool) {
	trip := update.GetTrip()
	isDuplicate := trip.GetScheduleRelationship() == realtime.TripDescriptor_DUPLICATED
	isOfOtherDay := c.train.Day != 0 && c.train.Day != weekday(date) && !isDuplicate
	isOfOtherRoute := trip.GetRouteId() != "" && c.Route != "" && c.Route != trip.GetRouteId() && c.train.Pattern != ""
	goesOtherWay := trip.GetTripId() == "" && trip.DirectionId != nil && c.Direction != "" &&
		c.Direction != strconv.Itoa(int(trip.GetDirectionId()))
	if isOfOtherDay || isOfOtherRoute || goesOtherWay {
		return 0, false
	}
	misfit := u.distance(c, date, update)
	needsStart := trip.GetTripId() == "" || trip.GetTripId() == c.Repeats
	if !needsStart || trip.GetStartTime() == "" {
		return misfit, true
	}
	// A trip that has only a frequency starts when it does, so it is the nearest of those that were made up.
	start, err := plan.ParseTime(trip.GetStartTime())
	off := max(start-c.Start, c.Start-start)
	const startCounts = 100
	return misfit/startCounts + off, err == nil && int(off) <= c.EveryS
}

// distance is from a train's plan to the first time that an update gives, or else to when the message was sent.
func (u *updateReader) distance(c candidate, date time.Time, update *realtime.TripUpdate) plan.Time {
	for _, stop := range update.GetStopTimeUpdate() {
		moment := cmp.Or(stop.GetArrival().GetTime(), stop.GetDeparture().GetTime())
		if at := u.rowOf(c.rows, 0, stop); moment != 0 && at >= 0 {
			off := u.clockOn(date, moment) - u.names.planned(c.train, c.rows[at].call).Start
			return max(off, -off)
		}
	}
	now := u.clockOn(date, u.sent.Unix())
	// An update is more often of a train to come than of one that ended as long ago.
	const endedCounts = 6
	return max(c.planned.Start-now, endedCounts*(now-c.planned.End), 0)
}

// rowOf finds the row that a stop's update is of, from one on, or returns -1. The sequence number decides,
// unless the update names another station.
func (u *updateReader) rowOf(rows []row, from int, stop *realtime.TripUpdate_StopTimeUpdate) int {
	station := u.names.stationOf[stop.GetStopId()]
	isThere := func(r row) bool { return u.names.stationOf[r.Stop] == station }
	numbered := slices.IndexFunc(rows, func(r row) bool {
		return stop.StopSequence != nil && r.Sequence == int64(stop.GetStopSequence())
	})
	if station == "" || (numbered >= 0 && isThere(rows[numbered])) {
		return numbered
	}
	if at := slices.IndexFunc(rows[from:], isThere); at >= 0 {
		return from + at
	}
	return -1
}
