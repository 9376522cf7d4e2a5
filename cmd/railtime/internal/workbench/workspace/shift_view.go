package workspace

import (
	"cmp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A ShiftView is what the dispatcher's desk shows beside the graph.
type ShiftView struct {
	// Clock is empty, and ClockS negative, while the clock is not set.
	Clock    string          `json:"clock"`
	ClockS   int             `json:"clock_s"`
	Day      plan.Day        `json:"day,omitzero"`
	Stations []StationOrders `json:"stations"`
	// Holding lists the closures and slow zones that have yet to end.
	Holding []string `json:"holding"`
	Log     []string `json:"log"`
	// LogFile is the log as CSV.
	LogFile string `json:"log_file"`
}

// StationOrders are those for one station, in order of time.
type StationOrders struct {
	Name   string      `json:"name"`
	Orders []OrderView `json:"orders"`
}

// An OrderView is one order in words.
type OrderView struct {
	Number  int                   `json:"number"`
	Time    string                `json:"time"`
	Text    string                `json:"text"`
	Status  timetable.OrderStatus `json:"status"`
	Mark    string                `json:"mark"` // the status in the reader's language
	IsGiven bool                  `json:"is_given"`
}

// Shift returns the desk, with the orders of the answer on show if there is one.
func (ws *Workspace) Shift(say words.Printer) (*ShiftView, error) {
	ws.mutex.Lock()
	w := ws.work
	proposed := ws.proposal
	ws.mutex.Unlock()
	if err := w.needTable(say); err != nil {
		return nil, err
	}
	rail, err := railway.Survey(w.table.Plan)
	if err != nil {
		return nil, err
	}
	s := w.shiftCopy()
	if proposed != nil {
		s.Orders = s.ordersAfter(proposed.result())
		s.Clock = &proposed.result().Now
		s.Day = proposed.day
	}
	view := &ShiftView{ClockS: -1, Day: s.Day, Stations: s.byStation(rail, say)}
	if s.Clock != nil {
		view.Clock = strings.TrimSuffix(s.Clock.String(), ":00")
		view.ClockS = int(*s.Clock)
	}
	view.Holding = linesOf(w.restrictions(), rail, say)
	rows := s.logRows(rail, say)
	for _, row := range rows[1:] {
		view.Log = append(view.Log, row[0]+" "+row[1]+": "+row[2])
	}
	var file strings.Builder
	err = table.WriteCSV(&file, rows)
	view.LogFile = file.String()
	return view, err
}

// byStation puts first the station whose next order is the most urgent.
func (s *shift) byStation(rail *railway.Network, say words.Printer) (stations []StationOrders) {
	var numbers []int
	for number, own := range s.Orders {
		isPast := s.Clock != nil && labelled.TimeToday(own.Change)+plan.Time(own.Change.Seconds) < *s.Clock
		if !isPast || !own.IsGiven {
			numbers = append(numbers, number)
		}
	}
	slices.SortStableFunc(numbers, func(a, b int) int {
		return cmp.Compare(labelled.TimeToday(s.Orders[a].Change), labelled.TimeToday(s.Orders[b].Change))
	})
	for _, number := range numbers {
		own := s.Orders[number]
		name := labelled.Place(rail, own.Change.Place)
		at := slices.IndexFunc(stations, func(station StationOrders) bool { return station.Name == name })
		if at < 0 {
			at = len(stations)
			stations = append(stations, StationOrders{Name: name})
		}
		stations[at].Orders = append(stations[at].Orders, OrderView{
			Number: number, Time: timeOf(own.Change), Text: labelled.Change(rail, own.Change).In(say.Tag()),
			Status: own.Change.Status, Mark: markOf(own.Change.Status, say), IsGiven: own.IsGiven,
		})
	}
	return stations
}

// timeOf gives a hold's end too, since that is what a signaller is told.
func timeOf(change timetable.Change) string {
	minute := func(at plan.Time) string { return (at % plan.At(24, 0)).String()[:len("08:00")] }
	if change.Kind == timetable.ChangeWait || change.Kind == timetable.ChangeConnection {
		return minute(change.Time) + "–" + minute(change.Time+plan.Time(change.Seconds))
	}
	return minute(change.Time)
}

func markOf(status timetable.OrderStatus, say words.Printer) string {
	switch status {
	case timetable.OrderChanged:
		return say.T("changed")
	case timetable.OrderWithdrawn:
		return say.T("withdrawn")
	case timetable.OrderStands:
		return say.T("stands")
	default:
		return say.T("new")
	}
}

func linesOf(disruptions timetable.Disruptions, rail *railway.Network, say words.Printer) []string {
	var named timetable.Disruptions
	for _, disruption := range disruptions {
		named = append(named, labelled.Disruption(rail, disruption))
	}
	return named.Lines(say.Tag())
}

func (s *shift) logRows(rail *railway.Network, say words.Printer) [][]string {
	rows := [][]string{{say.T("Time"), say.T("Kind"), say.T("Entry")}}
	for _, entry := range s.Log {
		at := say.OnDay(entry.Day, entry.At.String())
		for _, line := range linesOf(entry.Events, rail, say) {
			rows = append(rows, []string{at, say.T("event"), line})
		}
		add := func(kind string, change timetable.Change) {
			rows = append(rows, []string{at, kind, timeOf(change) + " " + labelled.Change(rail, change).In(say.Tag())})
		}
		for _, change := range entry.Orders {
			add(markOf(change.Status, say), change)
		}
		if entry.Given != nil {
			add(say.T("given"), *entry.Given)
		}
	}
	return rows
}
