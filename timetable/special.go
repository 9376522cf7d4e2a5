package timetable

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A SpecialDay is a kind of day that the usual week does not have: a holiday, a season, or a spell of works.
type SpecialDay struct {
	Dates []plan.Date `json:"dates"`
	// Names are those that the calendar has for the dates.
	Names []string `json:"names,omitempty"`
	// Works are those that the dates have, and the usual week has not.
	Works []plan.Work `json:"-"`
	// Amendments say how the trains differ from those of each date's own day of the week.
	Amendments
}

// SpecialDays lists the kinds of day in the timetable's period, by their first dates.
func (t *Timetable) SpecialDays() (days []SpecialDay) {
	if !t.IsDated() || t.Plan == nil || t.Rescheduled {
		return nil
	}
	type making struct {
		weekday, runsAs plan.Day
		exception       *trains.Exception
	}
	source := t.source()
	usual := t.Usual().source()
	amendments := map[making]Amendments{}
	index := map[string]int{}
	first, last := t.Plan.Period()
	for date := first; first > 0 && date <= last; date++ {
		made := making{date.Day(), t.Plan.RunsAs(date), source.ExceptionOn(date)}
		if _, isKnown := amendments[made]; !isKnown {
			amendments[made] = amendmentsOf(planning.DiffByNumber(usual.UsualOn(date), source.TrainsOn(date)))
		}
		own := SpecialDay{Names: t.Plan.NamesOf(date), Works: datedWorksOn(t.Plan, date), Amendments: amendments[made]}
		if own.Names == nil && own.Works == nil && own.IsEmpty() {
			continue
		}
		text, _ := json.Marshal(own) // it holds nothing that could fail
		key := fmt.Sprint(string(text), own.Works)
		if _, isKnown := index[key]; !isKnown {
			index[key] = len(days)
			days = append(days, own)
		}
		days[index[key]].Dates = append(days[index[key]].Dates, date)
	}
	return days
}

func datedWorksOn(p *plan.Plan, date plan.Date) []plan.Work {
	isUsual := func(work plan.Work) bool { return len(work.Dates.Only) == 0 }
	dated := plan.Plan{Calendar: p.Calendar, Works: slices.DeleteFunc(slices.Clone(p.Works), isUsual)}
	return dated.On(date).Works
}

// String says in one line when the day is, and how many trains differ.
func (s SpecialDay) String() string { return s.In(language.English) }

// In is [SpecialDay.String] in English or Thai.
func (s SpecialDay) In(tag language.Tag) string {
	p := words.In(tag)
	text := dates.Some(p, s.Dates)
	if title := s.TitleIn(tag); title != "" {
		text += " (" + title + ")"
	}
	if len(s.Added)+len(s.Removed)+len(s.Changed) == 0 {
		return p.F("%s: the usual times", text)
	}
	return p.F("%s: %d added, %d removed, %d changed", text, len(s.Added), len(s.Removed), len(s.Changed))
}

// TitleIn names the day by the calendar, or else as works. It is empty if the day has neither.
func (s SpecialDay) TitleIn(tag language.Tag) string {
	if s.Names == nil && s.Works != nil {
		return words.In(tag).T("engineering works")
	}
	return strings.Join(s.Names, ", ")
}

// A DatedCut is a cut that some dates have, and their usual day has not.
type DatedCut struct {
	Cut
	Dates []plan.Date `json:"dates"`
}

// String says the cut in one line.
func (c DatedCut) String() string { return c.In(language.English) }

// In is [DatedCut.String] in English or Thai.
func (c DatedCut) In(tag language.Tag) string {
	return dates.Some(words.In(tag), c.Dates) + ", " + c.Cut.In(tag)
}
