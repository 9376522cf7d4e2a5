package workspace

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A shift is a dispatcher's work on a timetable. Like the rest of the work, it is copied and never changed.
type shift struct {
	// Clock is nil until it is set, or until the first answer is accepted.
	Clock  *plan.Time
	Day    plan.Day `json:",omitempty"`
	Orders []order
	Log    []logEntry
}

// An order is one that holds, or that has been withdrawn and must be called back.
type order struct {
	Change  timetable.Change
	IsGiven bool
}

// A logEntry has some events with the orders that they led to, or one order that has been given.
type logEntry struct {
	At     plan.Time
	Day    plan.Day              `json:",omitempty"`
	Events timetable.Disruptions `json:",omitempty"`
	Orders []timetable.Change    `json:",omitempty"`
	Given  *timetable.Change     `json:",omitempty"`
}

func (w *work) shiftCopy() *shift {
	if w.shift == nil {
		return &shift{}
	}
	return &shift{w.shift.Clock, w.shift.Day, slices.Clone(w.shift.Orders), slices.Clone(w.shift.Log)}
}

// isAbout reports whether two changes are orders of one kind, to one train at one place.
func isAbout(one, other timetable.Change) bool {
	isPair := one.Kind == timetable.ChangeMeet || one.Kind == timetable.ChangeOvertake
	if isPair && one.Train == other.Other {
		other.Train, other.Other = other.Other, other.Train
	}
	return one.Kind == other.Kind && one.Train == other.Train && one.Day == other.Day &&
		one.DayOffset == other.DayOffset && one.Place == other.Place && (!isPair || one.Other == other.Other)
}

// ordersAfter returns the orders once a result is accepted. One that stands keeps its tick, and one that has not been
// given yet is still new. A withdrawal stays on the list until it is ticked off.
func (s *shift) ordersAfter(result *timetable.Rescheduled) (orders []order) {
	for _, change := range result.Orders {
		own := order{Change: change}
		before := slices.IndexFunc(s.Orders, func(old order) bool {
			return old.Change.Status != timetable.OrderWithdrawn && isAbout(old.Change, change)
		})
		if change.Status == timetable.OrderStands && before >= 0 {
			own.IsGiven = s.Orders[before].IsGiven
			if !own.IsGiven {
				own.Change.Status = s.Orders[before].Change.Status
			}
		}
		orders = append(orders, own)
	}
	for _, old := range s.Orders {
		isOpen := old.Change.Status == timetable.OrderWithdrawn && !old.IsGiven
		if isOpen && !slices.ContainsFunc(orders, func(own order) bool { return isAbout(own.Change, old.Change) }) {
			orders = append(orders, old)
		}
	}
	return orders
}

// accept enters an answer to some events.
func (s *shift) accept(events timetable.Disruptions, day plan.Day, result *timetable.Rescheduled) {
	news := slices.DeleteFunc(slices.Clone(result.Orders), func(change timetable.Change) bool {
		return change.Status == timetable.OrderStands
	})
	s.Orders = s.ordersAfter(result)
	s.Clock = new(result.Now)
	s.Day = day
	s.Log = append(s.Log, logEntry{At: result.Now, Day: day, Events: events, Orders: news})
}

// A ClockSetting is a time as it was typed, and its day in a timetable of a week.
type ClockSetting struct {
	Time string   `json:"time"`
	Day  plan.Day `json:"day,omitzero"`
}

// SetClock says what time it is. What the timetable has before that has happened.
func (session Session) SetClock(setting ClockSetting) error {
	return session.changeShift(func(s *shift) error {
		s.Clock = nil
		s.Day = setting.Day
		if strings.TrimSpace(setting.Time) == "" {
			return nil
		}
		now, err := plan.ParseTime(setting.Time)
		s.Clock = &now
		return err
	})
}

// A Tick says whether an order, by its number in the view, has been given.
type Tick struct {
	Order   int  `json:"order"`
	IsGiven bool `json:"is_given"`
}

// TickOff marks an order as given, or takes that mark back.
func (session Session) TickOff(tick Tick) error {
	return session.changeShift(func(s *shift) error {
		if tick.Order < 0 || tick.Order >= len(s.Orders) {
			return fmt.Errorf("there is no order %d", tick.Order)
		}
		own := &s.Orders[tick.Order]
		own.IsGiven = tick.IsGiven
		s.Log = slices.DeleteFunc(s.Log, func(entry logEntry) bool {
			return entry.Given != nil && *entry.Given == own.Change
		})
		if tick.IsGiven {
			at := s.Log[len(s.Log)-1].At
			if s.Clock != nil {
				at = *s.Clock
			}
			s.Log = append(s.Log, logEntry{At: at, Day: s.Day, Given: new(own.Change)})
		}
		return nil
	})
}

func (session Session) changeShift(edit func(s *shift) error) error {
	return session.change(func(w *work) error {
		if session.workspace.proposal != nil {
			return errors.New(session.say.T("Accept or dismiss the option on show first."))
		}
		if err := w.needTable(session.say); err != nil {
			return err
		}
		w.shift = w.shiftCopy()
		w.tableVersion = unnumbered // the shift is saved with the timetable
		return edit(w.shift)
	})
}

// A shiftFile lies beside a timetable. It holds the shift, and what the timetable's own format may not.
type shiftFile struct {
	// TableSum tells whether the timetable has been changed by another program since.
	TableSum string
	Shift    *shift
	Table    *draftTable
}

func shiftPath(tablePath string) string {
	return strings.TrimSuffix(tablePath, filepath.Ext(tablePath)) + ".shift.json"
}

func (w *work) shiftContent(tableFile []byte) ([]byte, error) {
	notes := w.draftTable()
	notes.Exceptions = nil
	notes.Trains = nil
	notes.OtherDays = nil
	notes.Cuts = nil
	return json.MarshalIndent(shiftFile{sum(tableFile), w.shift, notes}, "", " ")
}

// readShift takes up the shift that was saved with a timetable. If that has changed since, only the log still holds.
func (w *work) readShift(tablePath string, tableFile []byte) error {
	path := shiftPath(tablePath)
	content, err := readIfThere(path)
	if content == nil {
		return err
	}
	var saved shiftFile
	if err := json.Unmarshal(content, &saved); err != nil || saved.Shift == nil || saved.Table == nil {
		return fmt.Errorf("%s is not a shift's log as railtime wrote it; move it away, and start again", path)
	}
	if saved.TableSum != sum(tableFile) || len(saved.Shift.Log) == 0 {
		saved.Shift.Orders = nil
	}
	w.shift = saved.Shift
	if saved.TableSum == sum(tableFile) {
		notes := saved.Table.on(w.table.Plan)
		w.table.Changes = notes.Changes
		w.table.Withdrawn = notes.Withdrawn
		w.table.Incidents = notes.Incidents
		saved.Table.reopen(w)
	}
	return nil
}
