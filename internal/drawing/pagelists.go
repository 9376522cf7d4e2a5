package drawing

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
)

// A Mark is something to point out on the page, and where a click on it leads.
type Mark struct {
	From      int            `json:"from"`
	Until     int            `json:"until"`
	Place     *place         `json:"place,omitempty"`
	Train     string         `json:"train,omitempty"`
	Pattern   int            `json:"pattern"` // of a cut
	Direction plan.Direction `json:"direction,omitempty"`
	Slow      bool           `json:"slow,omitempty"`
	Text      string         `json:"text"`
}

const mostMarks = 2000

func (s *scene) conflictMarks() []Mark {
	marks := []Mark{}
	for _, c := range s.conflicts[:min(len(s.conflicts), mostMarks)] {
		at := int(s.clockOn(c.Day, c.DayOffset, c.Time))
		marks = append(marks, Mark{
			From:  at,
			Until: at,
			Place: new(s.placeOf(c)),
			Train: s.say.Train(c.Trains[len(c.Trains)-1], c.Day, c.DayOffset),
			Text:  labelled.Conflict(s.rail, c).In(s.say.Tag()),
		})
	}
	return marks
}

// ConflictMarks is the part of a [PageData] that follows a drag.
func ConflictMarks(t *timetable.Timetable, options Options) ([]Mark, error) {
	s, err := newScene(t, options)
	if err != nil {
		return nil, err
	}
	return s.conflictMarks(), nil
}

func (s *scene) addLists(data *PageData) {
	data.Conflicts = s.conflictMarks()
	for _, b := range s.boxes() {
		data.Disruptions = append(data.Disruptions, Mark{
			From: int(b.Start), Until: int(b.End), Place: &b.place, Slow: b.slow, Text: b.text,
		})
	}
	for _, cut := range s.Cuts {
		cut.Place = labelled.Place(s.rail, cut.Place)
		data.Cuts = append(data.Cuts, Mark{
			From: int(s.clock(cut.Day, cut.Window.Start)), Until: int(s.clock(cut.Day, cut.Window.End)),
			Pattern: slices.Index(s.patterns, cut.Pattern), Direction: cut.Direction, Text: cut.In(s.say.Tag()),
		})
	}
	for _, c := range s.Late() {
		c = labelled.Change(s.rail, c)
		data.Late = append(data.Late, s.changeMark(c, c.In(s.say.Tag())+": "+c.WhyIn(s.say.Tag())))
	}
	for _, c := range s.LateOnTheWay() {
		const leastS = 60
		if c.Seconds >= leastS {
			c = labelled.Change(s.rail, c)
			data.OnTheWay = append(data.OnTheWay,
				s.changeMark(c, s.say.F("%s is %s late at %s", s.say.Train(c.Train, c.Day, c.DayOffset),
					s.say.Span(c.Seconds), c.Place)))
		}
	}
	for _, c := range s.Orders() {
		data.Orders = append(data.Orders,
			s.changeMark(c, (c.Time%trains.Day).String()+" "+labelled.Change(s.rail, c).In(s.say.Tag())))
	}
	if len(s.Changes) == 0 { // a timetable that was read back has only its times
		s.addLateByTimes(data)
	}
}

func (s *scene) changeMark(c timetable.Change, text string) Mark {
	at := int(s.clockOn(c.Day, c.DayOffset, c.Time))
	return Mark{From: at, Until: at, Train: s.say.Train(c.Train, c.Day, c.DayOffset), Text: text}
}

func (s *scene) addLateByTimes(data *PageData) {
	var late []timetable.Change
	for _, train := range s.Trains {
		if calls := train.Running(); s.Rescheduled && len(calls) > 0 &&
			calls[len(calls)-1].Arrival > calls[len(calls)-1].PlannedArrival {
			last := calls[len(calls)-1]
			late = append(late, timetable.Change{
				Kind:      timetable.ChangeLate,
				Train:     train.Number,
				Day:       train.Day,
				DayOffset: train.DayOffset,
				Time:      last.Arrival,
				Place:     last.Station,
				Seconds:   int(last.Arrival - last.PlannedArrival),
			})
		}
	}
	for _, c := range (&timetable.Timetable{Changes: late}).Late() {
		data.Late = append(data.Late, s.changeMark(c, labelled.Change(s.rail, c).In(s.say.Tag())))
	}
}

// addVerdict lists the trains that a replay finds late or stuck, and then its unplanned stops.
func (s *scene) addVerdict(data *PageData, options replay.Options) error {
	options.Language = s.say.Tag()
	report, err := replay.Run(context.Background(), s.whole, options)
	if err != nil {
		return err
	}
	data.Verdict = Verdict(s.say, report)
	data.Findings = Findings(s.say, report)
	data.Workable = report.Workable
	return nil
}

// Verdict says what a replay came to.
func Verdict(say words.Printer, report *replay.Report) string {
	failed := 0
	worstS := 0
	for _, train := range report.Trains {
		worstS = max(worstS, train.LateS)
		if train.TooLate || train.Stuck {
			failed++
		}
	}
	if report.Workable {
		return say.F("The replay is workable: the worst train is %s late", say.Span(worstS))
	}
	return say.F("The replay is not workable. Trains stuck or too late: %d", failed)
}

// Findings lists what went wrong in a replay.
func Findings(say words.Printer, report *replay.Report) (marks []Mark) {
	for _, train := range report.Trains {
		mark := Mark{
			Train: train.Train,
			Text:  say.F("%s is %s late: %s", train.Train, say.Span(train.LateS), train.Cause),
		}
		if len(train.Calls) > 0 {
			mark.From = int(train.Calls[0].Departure)
			mark.Until = int(train.Calls[len(train.Calls)-1].Departure)
		}
		if train.Stuck {
			mark.Text = say.F("%s is stuck: %s", train.Train, train.Cause)
		}
		if train.TooLate || train.Stuck {
			marks = append(marks, mark)
		}
	}
	for _, stop := range report.Stops {
		marks = append(marks, Mark{
			From:  int(stop.Time),
			Until: int(stop.Time),
			Train: stop.Train,
			Text: say.F("%v %s stands %s at %s of %s: %s", stop.Time, stop.Train, say.Span(stop.Seconds),
				stop.Signal, stop.Station, stop.Cause),
		})
	}
	return marks[:min(len(marks), mostMarks)]
}

// action is the hours on which a page opens: those of the first trouble, or else as many as leave room between the
// trains.
func (s *scene) action(data *PageData) [2]int {
	const marginS, longestS, mostTrains = 1200, 4 * 3600, 110
	changed := plan.Window{Start: trains.Latest}
	for _, train := range s.Trains {
		for _, call := range train.Calls {
			if s.Rescheduled && isChanged(call) {
				changed = plan.Window{
					Start: min(changed.Start, s.clockOf(&train, call.PlannedDeparture)),
					End:   max(changed.End, s.clockOf(&train, call.Departure)),
				}
			}
		}
	}
	switch trouble := slices.Concat(data.Findings, data.Conflicts); {
	case len(data.Findings) > 0 || (len(trouble) > 0 && changed.End == 0):
		return [2]int{trouble[0].From - 2*marginS, trouble[0].Until + 2*marginS}
	case changed.End > 0:
		return [2]int{int(changed.Start) - marginS, min(int(changed.End), int(changed.Start)+longestS) + marginS}
	}
	var departures []int
	for _, train := range data.Trains {
		if len(data.Axes[data.Axis].Pieces[train.Route]) > 0 {
			departures = append(departures, train.Times[1])
		}
	}
	best := [2]int{data.Start, data.End}
	slices.Sort(departures)
	for i := mostTrains; i < len(departures); i++ {
		if from := departures[i-mostTrains]; departures[i]-from < best[1]-best[0] {
			best = [2]int{from, max(departures[i], from+3600)}
		}
	}
	return best
}
