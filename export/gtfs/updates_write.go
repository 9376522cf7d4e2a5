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

// WriteUpdates writes the trains that have yet to finish as GTFS-Realtime trip updates, against the feed
// that [Write] makes of the planned timetable. The message's time is when the disruptions became known.
//
// The date is the service day. The zero value is the plan's start_date or, in a week, the first day from then that fits.
func WriteUpdates(w io.Writer, t *timetable.Timetable, date time.Time) error {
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
	for _, train := range resolved.Listed() {
		lastPlanned := train.Given.Calls[len(train.Given.Calls)-1]
		end := max(lastPlanned.Departure, train.GivenCall(max(train.Last(), 0)).Departure)
		hasEnded := end+plan.Time(train.DayOffset)*trains.Day < known.Now
		if hasEnded || train.Empty || (train.Day != 0 && train.Day != weekday(date)) {
			continue
		}
		serviceDay := date.AddDate(0, 0, train.DayOffset)
		update := updateOf(resolved, &train, dayStart(serviceDay, zone).Unix())
		update.Trip.StartDate = new(serviceDay.Format(dateLayout))
		id := update.Trip.GetTripId()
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

func updateOf(t *trains.Timetable, train *trains.Train, start int64) *realtime.TripUpdate {
	update := &realtime.TripUpdate{Trip: &realtime.TripDescriptor{
		TripId: new(tripID(train.Day, train.Number)), RouteId: new(train.Service.Label()), ScheduleRelationship: realtime.TripDescriptor_SCHEDULED.Enum(),
	}}
	if len(train.Calls) == 0 {
		update.Trip.ScheduleRelationship = realtime.TripDescriptor_CANCELED.Enum()
		return update
	}
	event := func(time, planned plan.Time) *realtime.TripUpdate_StopTimeEvent {
		return &realtime.TripUpdate_StopTimeEvent{Time: new(start + int64(time)), Delay: new(int32(time + train.Shift - planned))}
	}
	for i, call := range train.Given.Calls {
		if !train.Whole.Calls[i].Stop && !train.Whole.Calls[i].Skips {
			continue
		}
		stop := &realtime.TripUpdate_StopTimeUpdate{StopSequence: new(uint32(i + 1)), StopId: new(call.Station)}
		if due := t.Planned(train, i-train.Skipped); call.Kind == trains.Stop {
			stop.Arrival, stop.Departure = event(call.Arrival, due.Start), event(call.Departure, due.End)
		} else {
			stop.ScheduleRelationship = realtime.TripUpdate_StopTimeUpdate_SKIPPED.Enum()
		}
		update.StopTimeUpdate = append(update.StopTimeUpdate, stop)
	}
	return update
}
