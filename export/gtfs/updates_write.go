package gtfs

import (
	"cmp"
	"io"
	"time"

	realtime "github.com/MobilityData/gtfs-realtime-bindings/golang/gtfs"
	"google.golang.org/protobuf/proto"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// WriteUpdates writes the trains that have yet to finish as GTFS-Realtime trip updates, in the ids of the feed that
// the plan was imported from, or else of the one that [Write] makes.
// The message's time is when the disruptions became known.
//
// The date is the service day. The zero value is the plan's start_date or, in a week, the first day from then that fits.
func WriteUpdates(w io.Writer, t *timetable.Timetable, date time.Time) error {
	return WriteUpdatesIn(w, t, date, nil)
}

// WriteUpdatesIn is [WriteUpdates] for a date that was taken out of a period. The ids are those of the period's feed.
func WriteUpdatesIn(w io.Writer, t *timetable.Timetable, date time.Time, period *timetable.Timetable) error {
	if t.IsDated() && !t.Rescheduled {
		first, _ := t.Plan.Period()
		period = t
		date = cmp.Or(date, first.Midnight())
		var err error
		if t, err = period.OnDate(plan.DateOf(date.Date())); err != nil {
			return err
		}
	}
	resolved, err := bridge.Resolve(t)
	if err := cmp.Or(err, guard.Writer(w)); err != nil {
		return err
	}
	zone, err := zoneOf(resolved.Railway)
	if err != nil {
		return err
	}
	var known timetable.Incident
	if len(t.Incidents) > 0 {
		known = t.Incidents[len(t.Incidents)-1]
	}
	if date.IsZero() {
		if date, err = time.Parse(time.DateOnly, resolved.Railway.Settings.StartDate); err != nil {
			return plan.InputErrors{{Sheet: "settings", Message: "trip updates need a date; give one, or set start_date"}}
		}
		for day := cmp.Or(known.Day, resolved.Origin); day != 0 && weekday(date) != day; {
			date = date.AddDate(0, 0, 1)
		}
	}
	start := dayStart(date, zone).Unix()
	message := &realtime.FeedMessage{Header: &realtime.FeedHeader{
		GtfsRealtimeVersion: new("2.0"), Incrementality: realtime.FeedHeader_FULL_DATASET.Enum(), Timestamp: new(uint64(max(start+int64(known.Now), 0))),
	}}
	names := newNaming(resolved)
	var trips []*datedTrip
	if period.IsDated() && !period.Rescheduled {
		whole, err := bridge.Resolve(period)
		if err != nil {
			return err
		}
		trips = datedTrips(bridge.SourceOf(period), newNaming(whole))
	}
	for _, train := range resolved.Listed() {
		lastPlanned := train.Given.Calls[len(train.Given.Calls)-1]
		end := max(lastPlanned.Departure, train.GivenCall(max(train.Last(), 0)).Departure)
		hasEnded := end+plan.Time(train.DayOffset)*trains.Day < known.Now
		if hasEnded || train.Empty || (train.Day != 0 && train.Day != weekday(date)) {
			continue
		}
		serviceDay := date.AddDate(0, 0, train.DayOffset)
		update := names.updateOf(&train, dayStart(serviceDay, zone).Unix())
		update.Trip.StartDate = new(serviceDay.Format(dateLayout))
		if id := tripIDOn(trips, train.Number, plan.DateOf(serviceDay.Date())); id != "" &&
			update.Trip.StartTime == nil {
			update.Trip.TripId = &id
		}
		id := tripID(train.Day, train.Number)
		if train.DayOffset != 0 { // the same trip of two service days is two entities
			id += "@" + update.Trip.GetStartDate()
		}
		message.Entity = append(message.Entity, &realtime.FeedEntity{Id: &id, TripUpdate: update})
	}
	data, err := proto.MarshalOptions{Deterministic: true}.Marshal(message)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// descriptor names a trip as its feed does. A train that an imported feed lacks is an added trip.
func (n *naming) descriptor(train *trains.Train, own named) *realtime.TripDescriptor {
	trip := &realtime.TripDescriptor{
		TripId: new(tripID(train.Day, own.ID)), RouteId: &own.Route,
		ScheduleRelationship: realtime.TripDescriptor_SCHEDULED.Enum(),
	}
	if own.isOfFeed {
		trip.TripId = new(cmp.Or(own.Repeats, own.ID))
	}
	if own.Repeats != "" {
		trip.StartTime = new(own.Start.String())
	}
	switch {
	case len(train.Calls) == 0:
		trip.ScheduleRelationship = realtime.TripDescriptor_CANCELED.Enum()
	case own.EveryS > 0:
		trip.ScheduleRelationship = realtime.TripDescriptor_UNSCHEDULED.Enum()
	case n.isImported && !own.isOfFeed:
		trip.ScheduleRelationship = realtime.TripDescriptor_ADDED.Enum()
		trip.RouteId = nil
	}
	return trip
}

func (n *naming) updateOf(train *trains.Train, start int64) *realtime.TripUpdate {
	own := n.name(train)
	update := &realtime.TripUpdate{Trip: n.descriptor(train, own)}
	if len(train.Calls) == 0 {
		return update
	}
	event := func(time, planned plan.Time) *realtime.TripUpdate_StopTimeEvent {
		own := &realtime.TripUpdate_StopTimeEvent{Time: new(start + int64(time))}
		// A delay needs a published time to count from.
		if update.Trip.GetScheduleRelationship() == realtime.TripDescriptor_SCHEDULED {
			own.Delay = new(int32(time - planned))
		}
		return own
	}
	for _, r := range own.rows {
		call := train.Given.Calls[r.call]
		stop := &realtime.TripUpdate_StopTimeUpdate{StopSequence: new(uint32(r.Sequence)), StopId: &r.Stop}
		update.StopTimeUpdate = append(update.StopTimeUpdate, stop)
		if !r.isMadeBy(call) {
			stop.ScheduleRelationship = realtime.TripUpdate_StopTimeUpdate_SKIPPED.Enum()
			continue
		}
		planned := r.times(n.planned(train, r.call))
		times := r.times(plan.Window{Start: call.Arrival, End: call.Departure})
		stop.Arrival = event(times.Start, planned.Start)
		stop.Departure = event(times.End, planned.End)
		if own.EveryS > 0 {
			stop.ScheduleRelationship = realtime.TripUpdate_StopTimeUpdate_UNSCHEDULED.Enum()
		}
		if platform := n.stopOf(train, r); platform != r.Stop {
			stop.StopId = nil
			stop.StopTimeProperties = &realtime.TripUpdate_StopTimeUpdate_StopTimeProperties{AssignedStopId: &platform}
		}
	}
	return update
}
