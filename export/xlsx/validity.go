package xlsx

import (
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// validity says who runs the timetable, between which dates, and on which days.
func (b *book) validity() string {
	settings, parts := b.resolved.Railway.Settings, []string{}
	start, startErr := time.Parse(time.DateOnly, settings.StartDate)
	end, endErr := time.Parse(time.DateOnly, settings.EndDate)
	if settings.AgencyName != "" {
		parts = append(parts, settings.AgencyName)
	}
	switch {
	case b.timetable.Rescheduled:
		parts = append(parts, b.say.T("Rescheduled, for one day only"))
	case startErr == nil && endErr == nil:
		parts = append(parts, b.say.F("Valid from %s to %s", b.say.Date(start), b.say.Date(end)))
	case startErr == nil:
		parts = append(parts, b.say.F("Valid from %s until further notice", b.say.Date(start)))
	case endErr == nil:
		parts = append(parts, b.say.F("Valid until %s", b.say.Date(end)))
	default:
		parts = append(parts, b.say.T("Valid until further notice"))
	}
	if b.resolved.Weekly() {
		parts = append(parts, b.days(b.timetable.Days()))
	} else if b.resolved.Period() == trains.Day {
		parts = append(parts, b.say.T("daily"))
	}
	return strings.Join(parts, " · ")
}

// days writes some days of the week, in order, as "mon-fri sun".
func (b *book) days(days []plan.Day) string {
	if len(days) == 7 {
		return b.say.T("daily")
	}
	var parts []string
	for i, day := range days {
		switch before, after := slices.Contains(days, day-1), slices.Contains(days, day+1); {
		case !before:
			parts = append(parts, b.say.T(day.String()))
		case !after && i > 0:
			parts[len(parts)-1] += "–" + b.say.T(day.String())
		}
	}
	return strings.Join(parts, " ")
}

// troubles lists the planned works, and any disruptions, a sentence each.
func (b *book) troubles() (lines []string) {
	for _, work := range b.timetable.Plan.Works {
		line := b.worksLine(work)
		switch {
		case len(work.Dates.Only)+len(work.Dates.Not) > 0:
			line += " · " + b.datesOf(work)
		case len(work.Days) > 0:
			line += " · " + b.days(slices.Sorted(slices.Values(work.Days)))
		case b.resolved.Railway.Settings.Repeats != plan.Once:
			line += " · " + b.say.T("daily")
		}
		lines = append(lines, line)
	}
	for _, incident := range bridge.SourceOf(b.timetable).Incidents {
		for _, disruption := range incident.Disruptions {
			if !disruption.OfTrain() {
				lines = append(lines, b.say.OnDay(incident.Day, b.sentence(disruption)))
			}
		}
	}
	return lines
}

func (b *book) worksLine(work plan.Work) string {
	return b.say.F("Works: %s", b.sentence(trains.Disruption{
		Kind: trains.DisruptionKind(work.Kind), Station: work.Station, ToStation: work.ToStation,
		Direction: work.Direction, Track: work.Track, During: work.During, SpeedKmh: work.SpeedKmh,
	}))
}

// datesOf says on which days of the week, and between which dates, some works hold.
func (b *book) datesOf(work plan.Work) string {
	var worked []plan.Date
	first, last := b.timetable.Plan.Period()
	for date := first; date <= last; date++ {
		if b.resolved.Railway.IsWorkedOn(work, date) {
			worked = append(worked, date)
		}
	}
	isOtherDay := func(date plan.Date) bool { return len(work.Days) > 0 && !slices.Contains(work.Days, date.Day()) }
	days := b.days(slices.Sorted(slices.Values(work.Days)))
	return strings.TrimSpace(days + " " + dates.Say(b.say, dates.Spans(worked, isOtherDay)))
}

func (b *book) sentence(d trains.Disruption) string {
	d.Station = b.label(d.Station)
	d.ToStation = b.label(d.ToStation)
	return d.Sentence(b.say)
}
