package gtfs

import (
	"fmt"
	"io"
	"slices"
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
	// Timetable is the one to reschedule. It has the trips that the message adds, and the platforms that it changes.
	// Routes keep those platforms, as [timetable.RescheduleOptions] takes them.
	Timetable *timetable.Timetable `json:"-"`
	Routes    []timetable.SetRoute `json:"-"`
	// Now is the message's time, on the service day Date. Day is set for a timetable of a week.
	Now  plan.Time `json:"now"`
	Date time.Time `json:"date"`
	Day  plan.Day  `json:"day,omitempty"`
	// Matched counts the updates that are of a train. Unmatched names the others, and any stop that a train does not have.
	Matched   int      `json:"matched"`
	Unmatched []string `json:"unmatched"`
	// Added are the numbers of the trains that the message adds.
	Added []string `json:"added,omitempty"`
	// Warnings say what was not believed, and what had to be assumed.
	Warnings []string `json:"warnings,omitempty"`

	// lastStated holds the last time that the message gives for each train.
	lastStated []statement
}

// ReadUpdates reads GTFS-Realtime trip updates of a timetable's trains, by the ids of the feed that its
// plan was imported from, or else by those that [Write] gives. The plan must have a timezone.
//
// Of a timetable that has dates it takes the message's own, as [timetable.Timetable.Around] does.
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
	message, err := readMessage(r)
	if err != nil {
		return nil, err
	}
	sent := time.Unix(int64(message.GetHeader().GetTimestamp()), 0).In(zone)
	isOfPeriod := t.IsDated()
	if isOfPeriod {
		if t, err = aroundNight(t, plan.DateOf(sent.Date())); err != nil {
			return nil, err
		}
		if resolved, err = bridge.Resolve(t); err != nil {
			return nil, err
		}
	}
	u := &updateReader{
		names: newNaming(resolved), zone: zone, Updates: Updates{Unmatched: []string{}, Timetable: t},
		sent: sent, isOfPeriod: isOfPeriod,
	}
	u.indexTrips()
	matches := u.matchAll(message)
	u.setClock(matches)
	for _, m := range matches {
		u.addTrip(m)
	}
	if u.backdated > 0 {
		u.warn("where the message does not say when a late train left its last stop, it is taken to have left "+
			"as late as it can have (trains: %d)", u.backdated)
	}
	return &u.Updates, u.amend()
}

// aroundNight takes a date out of a period. A message in the night after the period is still of its last date.
func aroundNight(t *timetable.Timetable, date plan.Date) (*timetable.Timetable, error) {
	view, _, err := t.Around(date)
	if before, _, beforeErr := t.Around(date - 1); err != nil && beforeErr == nil {
		return before, nil
	}
	return view, err
}

func readMessage(r io.Reader) (*realtime.FeedMessage, error) {
	const year9999 = 253_370_764_800
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	var message realtime.FeedMessage
	err = proto.UnmarshalOptions{AllowPartial: true}.Unmarshal(data, &message)
	if sent := message.GetHeader().GetTimestamp(); err != nil || sent == 0 || sent > year9999 {
		return nil, railway.InputError("this is not a GTFS-Realtime message with a timestamp in seconds; " +
			"give the feed's trip updates as they were downloaded")
	}
	return &message, nil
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

func dateOf(moment time.Time) time.Time {
	return time.Date(moment.Year(), moment.Month(), moment.Day(), 0, 0, 0, 0, time.UTC)
}

type updateReader struct {
	Updates
	names      *naming
	zone       *time.Location
	sent       time.Time
	isOfPeriod bool
	// trips holds the trains by trip_id, and by route_id.
	byTrip, byRoute map[string][]candidate
	// backdated counts the trains whose past the message leaves out.
	backdated int
	added     []trains.Given
	platforms []platformChange
}

func (u *updateReader) warn(format string, args ...any) {
	u.Warnings = append(u.Warnings, fmt.Sprintf(format, args...))
}

func (u *updateReader) leaveOut(format string, args ...any) {
	u.Unmatched = append(u.Unmatched, fmt.Sprintf(format, args...))
}

// clockOn turns a moment, in seconds since 1970, into a time of a service day. It stays within what a timetable holds.
func (u *updateReader) clockOn(date time.Time, moment int64) plan.Time {
	const far = int64(trains.Latest)
	return plan.Time(min(max(moment-dayStart(date, u.zone).Unix(), -far), far))
}

// setClock settles the service day that the timetable stands for. Each trip keeps its own, so this only says
// from which the others are counted. It is the day before while that day's trains are still about.
func (u *updateReader) setClock(matches []match) {
	u.Date = dateOf(u.sent)
	before := u.Date.AddDate(0, 0, -1)
	clock := u.clockOn(u.Date, u.sent.Unix())
	seen := u.names.Timetable
	if seen.Weekly() {
		seen = seen.SeenFrom(weekday(before))
	}
	hours := trains.Hours(slices.DeleteFunc(seen.Running(), func(t trains.Train) bool { return t.Shift != 0 }))
	isOf := func(date time.Time) bool {
		return slices.ContainsFunc(matches, func(m match) bool { return m.date.Equal(date) })
	}
	isNight := !isOf(u.Date) && clock < hours.Start && clock+trains.Day <= hours.End
	isImportedDay := u.names.Railway.Settings.StartDate == u.Date.Format(time.DateOnly) && isOf(u.Date)
	if (isOf(before) && !isImportedDay) || isNight || clock <= 0 {
		u.Date = before
	}
	u.Now = u.clockOn(u.Date, u.sent.Unix())
	if u.names.Weekly() {
		u.Day = weekday(u.Date)
	}
}

func (u *updateReader) addTrip(m match) {
	const furthestDays = 3
	m.offset = daysBetween(u.Date, m.date)
	m.now = u.clockOn(m.date, u.sent.Unix())
	standsAlone := u.names.Railway.Settings.Repeats == plan.Once
	if max(m.offset, -m.offset) > furthestDays || (m.offset != 0 && standsAlone) {
		u.leaveOut("trip %q is of another day, %s", m.label(), m.date.Format(dateLayout))
		return
	}
	switch {
	case m.train == nil || m.isDuplicate():
		u.addTrain(m)
		return
	case m.isCancelled():
		u.cancel(m)
	case m.kind() == replacementTrip && u.takesAnotherWay(m):
		if u.addTrain(m) {
			u.cancel(m)
		}
		return
	default:
		u.addStops(m)
	}
	u.Matched++
}

func daysBetween(from, to time.Time) int { return int((to.Unix() - from.Unix()) / int64(wholeDay)) }

// cancel skips every stop of a train that should have left, since it never did.
func (u *updateReader) cancel(m match) {
	train := m.train
	if len(train.Calls) == 0 || train.GivenCall(0).Departure >= m.now {
		u.Disruptions = append(u.Disruptions, timetable.Cancel{Train: train.Number, DayOffset: m.offset})
		return
	}
	for i, call := range train.Given.Calls {
		if call.Kind == trains.Stop {
			u.skip(m, i)
		}
	}
}

func (u *updateReader) skip(m match, call int) {
	u.Disruptions = append(u.Disruptions, timetable.Skip{
		Train: m.train.Number, Station: m.train.Given.Calls[call].Station, Visit: m.train.Whole.Visit(call),
		DayOffset: m.offset,
	})
}

// replacementTrip is REPLACEMENT. The reference has taken it up again, though the bindings still call it deprecated.
const replacementTrip realtime.TripDescriptor_ScheduleRelationship = 5
