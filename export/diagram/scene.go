package diagram

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A scene is what a train graph shows, before it is fitted to a picture or a page.
// Its times are on the clock of the timetable's first day.
type scene struct {
	*timetable.Timetable // with only the trains and cuts to be drawn
	line                 *railway.Line
	conflicts            []timetable.Conflict
	restrictions         []railway.Restriction
	patterns             []string // those that have trains
	firstDay             plan.Day
	hours                plan.Window
}

func newScene(t *timetable.Timetable, options Options) (*scene, error) {
	conflicts, err := timetable.Check(t)
	if err != nil {
		return nil, err
	}
	resolved, err := trains.Of(t)
	if err != nil {
		return nil, err
	}
	if !slices.Contains([]plan.Direction{"", plan.Out, plan.In, plan.Both}, options.Direction) {
		return nil, railway.InputError("%q is not a direction; write out, in or both", options.Direction)
	}
	shown := *t
	s := &scene{Timetable: &shown, line: resolved.Railway, restrictions: resolved.Restrictions, firstDay: t.Days()[0]}
	hidden := func(direction plan.Direction) bool { return !slices.Contains(options.Direction.Each(), direction) }
	s.Trains = slices.DeleteFunc(slices.Clone(t.Trains), func(train timetable.Train) bool { return hidden(train.Direction) })
	s.Cuts = slices.DeleteFunc(slices.Clone(t.Cuts), func(cut timetable.Cut) bool { return hidden(cut.Direction) })
	numbers := map[string]bool{}
	for _, train := range s.Trains {
		numbers[train.Number] = true
	}
	s.conflicts = slices.DeleteFunc(conflicts, func(c timetable.Conflict) bool { return !numbers[c.Trains[0]] && !numbers[c.Trains[len(c.Trains)-1]] })
	for _, pattern := range t.Plan.Patterns {
		if slices.ContainsFunc(s.Trains, func(train timetable.Train) bool { return train.Pattern == pattern.ID }) {
			s.patterns = append(s.patterns, pattern.ID)
		}
	}
	s.findHours()
	return s, nil
}

func (s *scene) clock(day plan.Day, time plan.Time) plan.Time {
	return time + plan.At(24*int(day-s.firstDay), 0)
}

func (s *scene) findHours() {
	const step = 1800
	first, last := plan.Time(math.MaxInt32), plan.Time(0)
	for _, train := range s.Trains {
		origin, terminus := train.Calls[0], train.Calls[len(train.Calls)-1]
		first, last = min(first, s.clock(train.Day, origin.Arrival)), max(last, s.clock(train.Day, terminus.Departure))
		if running := train.Running(); len(running) > 0 {
			last = max(last, s.clock(train.Day, running[len(running)-1].Departure))
		}
		if s.Rescheduled {
			first, last = min(first, s.clock(train.Day, origin.PlannedArrival)), max(last, s.clock(train.Day, terminus.PlannedDeparture))
		}
	}
	s.hours = plan.Window{Start: min(first, last) / step * step, End: (last/step + 1) * step}
}

// station finds a station that the check has already seen.
func (s *scene) station(id string) int {
	index, _ := s.line.Station(id)
	return index
}

// along is how far down the line a station is, from 0 to 1.
func along(line *railway.Line, station int) float64 {
	first, last := line.Stations[0].Km, line.Stations[len(line.Stations)-1].Km
	return math.Abs((line.Stations[station].Km - first) / (last - first))
}

// conflictAlong places a conflict at its station, or in the middle of its section.
func (s *scene) conflictAlong(c timetable.Conflict) float64 {
	if c.To == "" {
		return along(s.line, s.station(c.From))
	}
	return (along(s.line, s.station(c.From)) + along(s.line, s.station(c.To))) / 2
}

// A box is where and when a closure or a slow zone holds.
type box struct {
	plan.Window
	top, bottom float64 // along the line
	slow        bool
	text        string
}

func (s *scene) boxes() (boxes []box) {
	for _, r := range s.restrictions {
		b := box{Window: plan.Window{Start: max(r.During.Start, s.hours.Start), End: min(r.During.End, s.hours.End)}, slow: r.Kind == railway.SlowZone}
		if b.top, b.bottom = along(s.line, r.Station), along(s.line, r.Station); r.Kind != railway.TrackClosed {
			b.top, b.bottom = along(s.line, r.Section), along(s.line, r.Section+1)
		}
		if b.text = s.line.Describe(r); b.Start < b.End {
			boxes = append(boxes, b)
		}
	}
	return boxes
}

// palette is told apart with most kinds of colour blindness. Red is kept for conflicts and cuts.
var palette = []string{"#0072b2", "#d97706", "#009e73", "#8e44ad", "#344054", "#3aa0d8", "#8c6d1f", "#cc79a7"}

const alarmColour = "#d92d20"

func (s *scene) colour(pattern string) string {
	return palette[max(slices.Index(s.patterns, pattern), 0)%len(palette)]
}

func lineTitle(line *railway.Line) string {
	return line.Stations[0].Label() + " – " + line.Stations[len(line.Stations)-1].Label()
}
