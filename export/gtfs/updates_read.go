package gtfs

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	realtime "github.com/MobilityData/gtfs-realtime-bindings/golang/gtfs"
	"google.golang.org/protobuf/proto"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Updates is what a message of trip updates says, in the terms of [timetable.Reschedule].
type Updates struct {
	Disruptions []timetable.Disruption `json:"-"`
	// Now is the message's time, on the service day Date. Day is set for a timetable of a week.
	Now  plan.Time `json:"now"`
	Date time.Time `json:"date"`
	Day  plan.Day  `json:"day,omitempty"`
	// Matched counts the updates that are of a train. Unmatched names the others, and any stop that a train does not have.
	Matched   int      `json:"matched"`
	Unmatched []string `json:"unmatched"`
}

// ReadUpdates reads GTFS-Realtime trip updates of a timetable's trains, by the ids of the feed that its
// plan was imported from, or else by those that [Write] gives. The plan must have a timezone.
//
// As that standard says, a delay holds for the later stops until another update, or one with no data.
// Faults come as [plan.InputErrors].
func ReadUpdates(r io.Reader, t *timetable.Timetable) (*Updates, error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	zone, err := zoneOf(resolved.Railway)
	if err != nil {
		return nil, err
	}
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	const year9999 = 253_370_764_800
	var message realtime.FeedMessage
	if err := (proto.UnmarshalOptions{AllowPartial: true}).Unmarshal(data, &message); err != nil || message.GetHeader().GetTimestamp() == 0 || message.GetHeader().GetTimestamp() > year9999 {
		return nil, railway.InputError("this is not a GTFS-Realtime message with a timestamp in seconds; give the feed's trip updates as they were downloaded")
	}
	u := &updateReader{Timetable: resolved, Updates: Updates{Unmatched: []string{}}, trips: map[string]plan.FeedID{}, stops: map[string]string{}}
	for _, id := range t.Plan.FeedIDs {
		if id.Train != "" {
			u.trips[id.ID] = id
		} else {
			u.stops[id.ID] = id.Station
		}
	}
	u.setClock(&message, zone)
	for _, entity := range message.GetEntity() {
		if update := entity.GetTripUpdate(); update != nil && !entity.GetIsDeleted() {
			u.addTrip(update)
		}
	}
	return &u.Updates, nil
}

func zoneOf(rail *railway.Network) (*time.Location, error) {
	zone, err := time.LoadLocation(rail.Settings.Timezone)
	if err != nil || rail.Settings.Timezone == "" {
		return nil, plan.InputErrors{{Sheet: "settings", Message: "trip updates need the setting timezone; set it to one such as Asia/Bangkok"}}
	}
	return zone, nil
}

// dayStart is where GTFS counts a day's times from: twelve hours before noon, even if the clocks change.
func dayStart(date time.Time, zone *time.Location) time.Time {
	return time.Date(date.Year(), date.Month(), date.Day(), 12, 0, 0, 0, zone).Add(-12 * time.Hour)
}

func weekday(date time.Time) plan.Day { return plan.Day((date.Weekday()+6)%7 + 1) }

type updateReader struct {
	*trains.Timetable
	Updates
	start time.Time
	trips map[string]plan.FeedID
	stops map[string]string
}

// setClock takes the message for the day before if most of its trips say so, or else if only that day's trains are about.
func (u *updateReader) setClock(message *realtime.FeedMessage, zone *time.Location) {
	sent := time.Unix(int64(message.GetHeader().GetTimestamp()), 0).In(zone)
	u.Date = time.Date(sent.Year(), sent.Month(), sent.Day(), 0, 0, 0, 0, time.UTC)
	before, votes := u.Date.AddDate(0, 0, -1), map[string]int{}
	for _, entity := range message.GetEntity() {
		votes[entity.GetTripUpdate().GetTrip().GetStartDate()]++
	}
	clock, seen := plan.Time(sent.Sub(dayStart(u.Date, zone))/time.Second), u.Timetable
	if u.Weekly() {
		seen = u.SeenFrom(weekday(before))
	}
	hours := trains.Hours(slices.DeleteFunc(seen.Running(), func(t trains.Train) bool { return t.Shift != 0 }))
	if lead := votes[before.Format(dateLayout)] - votes[u.Date.Format(dateLayout)]; lead > 0 || lead == 0 && clock < hours.Start && clock+trains.Day <= hours.End || clock <= 0 {
		u.Date = before
	}
	u.start = dayStart(u.Date, zone)
	if u.Now = plan.Time(sent.Sub(u.start) / time.Second); u.Weekly() {
		u.Day = weekday(u.Date)
	}
}

// find returns the train of a trip, and the feed's sequence numbers if it has its own.
func (u *updateReader) find(trip *realtime.TripDescriptor) (*trains.Train, []int64) {
	id, known := u.trips[trip.GetTripId()+"-"+strings.ReplaceAll(trip.GetStartTime(), ":", "")]
	if !known {
		id = u.trips[trip.GetTripId()]
	}
	number := cmp.Or(id.Train, strings.TrimPrefix(trip.GetTripId(), tripID(u.Day, "")))
	train, _ := u.Find(number, u.Day, 0) // the caller reports a trip that has no train
	return train, id.Sequence
}

func (u *updateReader) addTrip(update *realtime.TripUpdate) {
	const deleted = 7 // newer than the bindings
	trip := update.GetTrip()
	train, sequence := u.find(trip)
	kind := trip.GetScheduleRelationship()
	cancelled := kind == realtime.TripDescriptor_CANCELED || kind == deleted
	leaveOut := func(why string) { u.Unmatched = append(u.Unmatched, fmt.Sprintf("trip %q %s", trip.GetTripId(), why)) }
	switch date := trip.GetStartDate(); {
	case date != "" && date != u.Date.Format(dateLayout):
		leaveOut("is of another day, " + date)
	case train == nil || !cancelled && kind != realtime.TripDescriptor_SCHEDULED && kind != realtime.TripDescriptor_UNSCHEDULED:
		leaveOut("is not in the timetable")
	case cancelled:
		u.Matched++
		u.cancel(train)
	default:
		u.Matched++
		u.addStops(train, update, u.place(train, sequence, update))
	}
}

// cancel skips every stop of a train that should have left, since it never did.
func (u *updateReader) cancel(train *trains.Train) {
	if len(train.Calls) == 0 || train.GivenCall(0).Departure >= u.Now {
		u.Disruptions = append(u.Disruptions, timetable.Cancel{Train: train.Number})
		return
	}
	for i, call := range train.Calls {
		if call.Kind == trains.Stop && train.Service.Calls[i].Heading != plan.Both {
			skip := timetable.Skip{Train: train.Number, Station: call.Station, Visit: train.Visit(i)}
			u.Disruptions = append(u.Disruptions, skip)
		}
	}
}

// place finds the call of each stop's update: by its station, and by its sequence number where that is not enough.
func (u *updateReader) place(train *trains.Train, sequence []int64, update *realtime.TripUpdate) map[int]*realtime.TripUpdate_StopTimeUpdate {
	numbered, stops := map[int64]int{}, 0
	for i, call := range train.Whole.Calls {
		if sequence == nil {
			numbered[int64(i+1)] = i
		} else if (call.Stop || call.Skips) && stops < len(sequence) {
			numbered[sequence[stops]], stops = i, stops+1
		}
	}
	placed, next := map[int]*realtime.TripUpdate_StopTimeUpdate{}, 0
	for _, stop := range update.GetStopTimeUpdate() {
		call, found := numbered[int64(stop.GetStopSequence())]
		found = found && stop.StopSequence != nil
		if station := cmp.Or(u.stops[stop.GetStopId()], stop.GetStopId()); station != "" && (!found || train.Given.Calls[call].Station != station) {
			at := slices.IndexFunc(train.Given.Calls[next:], func(c trains.Call) bool { return c.Station == station })
			if _, err := u.Railway.Station(station); err == nil { // or it is another platform, which the number has found
				call, found = next+at, at >= 0
			}
		}
		if found {
			placed[call], next = stop, call+1
		} else {
			u.Unmatched = append(u.Unmatched, fmt.Sprintf("trip %q has no stop %q with the sequence number %d", update.GetTrip().GetTripId(), stop.GetStopId(), stop.GetStopSequence()))
		}
	}
	return placed
}

func (u *updateReader) addStops(train *trains.Train, update *realtime.TripUpdate, placed map[int]*realtime.TripUpdate_StopTimeUpdate) {
	var delay *plan.Time
	if update.Delay != nil {
		delay = new(plan.Time(update.GetDelay()))
	}
	var last plan.Time
	stated := false // a stop's own update has come, so that the past is known too
	for i, call := range train.Given.Calls {
		stop, due := placed[i], u.Planned(train, i-train.Skipped)
		switch stop.GetScheduleRelationship() {
		case realtime.TripUpdate_StopTimeUpdate_SKIPPED:
			if train.Whole.Calls[i].Heading != plan.Both {
				skip := timetable.Skip{Train: train.Number, Station: call.Station, Visit: train.Whole.Visit(i)}
				u.Disruptions = append(u.Disruptions, skip)
			}
			continue
		case realtime.TripUpdate_StopTimeUpdate_NO_DATA:
			delay = nil
			continue
		default:
		}
		var times [2]plan.Time
		for k, event := range []*realtime.TripUpdate_StopTimeEvent{stop.GetArrival(), stop.GetDeparture()} {
			planned := [2]plan.Time{due.Start, due.End}[k] - train.Shift
			own := u.delayOf(event, planned)
			carried := own == nil
			if delay, stated = cmp.Or(own, delay), stated || !carried; delay == nil || carried && (call.Kind != trains.Stop || !stated && planned+*delay < u.Now) {
				continue
			}
			if carried && k == 0 && stop.GetDeparture() != nil { // its own departure is better news than an older delay
				continue
			}
			last = min(max(planned+*delay, last, 1), trains.Latest)
			times[k] = last
		}
		if times != [2]plan.Time{} && call.Kind != trains.Cancelled {
			u.Disruptions = append(u.Disruptions, timetable.Forecast{
				Train: train.Number, Station: call.Station, Visit: train.Whole.Visit(i),
				Arrival: times[0], Departure: times[1],
			})
		}
	}
}

// delayOf prefers an event's time to its delay. It is nil if there is neither.
func (u *updateReader) delayOf(event *realtime.TripUpdate_StopTimeEvent, planned plan.Time) *plan.Time {
	switch {
	case event.GetTime() != 0:
		return new(plan.Time(min(max(event.GetTime()-u.start.Unix(), 0), int64(trains.Latest))) - planned)
	case event != nil && event.Delay != nil:
		return new(plan.Time(event.GetDelay()))
	}
	return nil
}
