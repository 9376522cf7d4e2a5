package gtfs

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A statement is a time that a message gives for a train.
type statement struct {
	number string
	day    plan.Day
	offset int
	event
}

// A Difference is a train that a result has more than a minute from the last time that the message gives for it.
type Difference struct {
	Train   string    `json:"train"`
	Station string    `json:"station"`
	Stated  plan.Time `json:"stated"`
	Result  plan.Time `json:"result"`
	// Why names the train or the rule that holds it.
	Why string `json:"why"`
}

func (d Difference) String() string {
	return fmt.Sprintf("train %s is at %s at %v, and not at %v as the message says: %s",
		d.Train, d.Station, d.Result, d.Stated, d.Why)
}

// Differences sets a rescheduled timetable against the message.
func (u *Updates) Differences(late *timetable.Timetable) (differences []Difference) {
	const allowed plan.Time = 60
	if u == nil || late == nil {
		return nil
	}
	listed := slices.Concat(late.Trains, late.OtherDays)
	for _, said := range u.lastStated {
		at := slices.IndexFunc(listed, func(t timetable.Train) bool { return said.isOf(t.Number, t.Day, t.DayOffset) })
		if at < 0 || said.call >= len(listed[at].Calls) || listed[at].Calls[said.call].Kind == timetable.Cancelled {
			continue
		}
		call := listed[at].Calls[said.call]
		result := call.Arrival
		if said.isDeparture {
			result = call.Departure
		}
		if max(result-said.time, said.time-result) > allowed {
			why := said.whyOff(late, &listed[at], result)
			differences = append(differences, Difference{said.number, call.Station, said.time, result, why})
		}
	}
	return differences
}

func (s statement) isOf(number string, day plan.Day, offset int) bool {
	return number == s.number && day == s.day && (day != 0 || offset == s.offset)
}

// whyOff names the train's longest wait, if that is most of the difference, and otherwise the rule that binds it.
func (s statement) whyOff(late *timetable.Timetable, train *timetable.Train, result plan.Time) string {
	var longest timetable.Change
	waitedS := 0
	for _, change := range late.Changes {
		isWait := change.Kind == timetable.ChangeWait || change.Kind == timetable.ChangeSlow
		if !isWait || !s.isOf(change.Train, change.Day, change.DayOffset) || change.Time > result {
			continue
		}
		waitedS += change.Seconds
		if change.Seconds > longest.Seconds {
			longest = change
		}
	}
	leftOnTime := func(c timetable.Call) bool { return c.Departure == c.PlannedDeparture }
	switch offS := int(result - s.time); {
	case offS < 0:
		return "it needs less time than that, and is not made to crawl"
	case 2*waitedS >= offS:
		return fmt.Sprintf("it waits %s in all, and the longest wait is this: %v", trains.Words(waitedS), longest)
	case s.time < s.planned && slices.ContainsFunc(train.Calls[max(s.call-1, 0):s.call+1], leftOnTime):
		return "no train leaves a stop before its planned time"
	}
	return fmt.Sprintf("its least running times and dwells need %s more", trains.Words(int(result-s.time)))
}
