package drawing

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A scene is what a train graph shows, before it is fitted to a picture or a page.
// Its times are on the clock of the timetable's first day.
type scene struct {
	*timetable.Timetable // with only the trains and cuts to be drawn
	rail                 *railway.Network
	axis                 railway.Axis
	pieces               []piece
	services             map[identity]*railway.Service
	conflicts            []timetable.Conflict
	restrictions         []railway.Restriction
	patterns             []string // those that have trains
	firstDay             plan.Day
	hours                plan.Window
	whole                *timetable.Timetable
	say                  words.Printer
	pens                 []pen       // by pattern
	asked                plan.Window // the hours to show, if any were named
	// repeats is set for a day that runs again, and wraps where its small hours are drawn in the morning.
	repeats, wraps bool
	comparison
}

type identity struct {
	number    string
	day       plan.Day
	dayOffset int
}

func identityOf(train *timetable.Train) identity {
	return identity{train.Number, train.Day, train.DayOffset}
}

// A piece is the part of a train's route that runs along the axis.
type piece struct {
	*timetable.Train
	railway.Stretch
}

// way is the direction of a stretch along the axis.
func way(s railway.Stretch) plan.Direction {
	if s.Opposing {
		return plan.In
	}
	return plan.Out
}

func newScene(t *timetable.Timetable, options Options) (*scene, error) {
	var resolved *trains.Timetable
	var resolving sync.WaitGroup
	resolving.Go(func() { resolved, _ = bridge.Resolve(t) }) // the check has the same error
	conflicts, err := timetable.Check(t)
	resolving.Wait()
	if err != nil {
		return nil, err
	}
	if !slices.Contains([]plan.Direction{"", plan.Out, plan.In, plan.Both}, options.Direction) {
		return nil, railway.InputError("%q is not a direction; write out, in or both", options.Direction)
	}
	if options.Hours != (plan.Window{}) &&
		(options.Hours.Start < 0 || options.Hours.End < options.Hours.Start+60 || options.Hours.End > trains.Latest) {
		return nil, railway.InputError("the hours %v are out of range; give some such as 07:00-09:00", options.Hours)
	}
	shown := *t
	s := &scene{
		Timetable:    &shown,
		rail:         resolved.Railway,
		conflicts:    conflicts,
		restrictions: resolved.Restrictions,
		firstDay:     t.Days()[0],
	}
	s.whole = t
	s.say = words.In(options.Language)
	s.asked = options.Hours
	s.repeats = resolved.Period() == trains.Day
	s.services = map[identity]*railway.Service{}
	drawn := resolved.Trains
	if resolved.HasDaysAround() && t.Rescheduled {
		// The days around are no longer copies of this one, so their trains are drawn where they are.
		hours := trains.Hours(resolved.Listed())
		hours.Start = max(hours.Start, 0)
		drawn = slices.Concat(resolved.Listed(), resolved.Unlisted(hours))
	}
	s.Trains = nil
	for _, train := range drawn {
		own := bridge.TrainOf(train.Given)
		own.Pattern = train.Service.LabelIn(s.say)
		s.Trains = append(s.Trains, own)
		s.services[identityOf(&own)] = train.Service
	}
	s.compareWith(options.Old)
	s.axis, err = s.rail.Axis(options.Line)
	s.survey()
	return s, err
}

// narrow keeps only what runs along the axis in a direction.
func (s *scene) narrow(direction plan.Direction) {
	s.direction = direction
	stretches := map[*railway.Service][]railway.Stretch{}
	for _, service := range s.rail.Services {
		stretches[service] = slices.DeleteFunc(s.axis.Pieces(service), func(p railway.Stretch) bool {
			return !slices.Contains(direction.Each(), way(p))
		})
	}
	s.Trains = slices.DeleteFunc(slices.Clone(s.Trains), func(train timetable.Train) bool {
		return len(stretches[s.service(train)]) == 0
	})
	s.Cuts = slices.DeleteFunc(slices.Clone(s.Cuts), func(cut timetable.Cut) bool {
		service, _ := s.rail.Service(cut.Pattern, cut.Direction)
		return len(stretches[service]) == 0
	})
	numbers := map[string]bool{}
	for i, train := range s.Trains {
		numbers[train.Number] = true
		for _, stretch := range stretches[s.service(train)] {
			s.pieces = append(s.pieces, piece{&s.Trains[i], stretch})
		}
	}
	s.conflicts = slices.DeleteFunc(s.conflicts, func(c timetable.Conflict) bool {
		return (!numbers[c.Trains[0]] && !numbers[c.Trains[len(c.Trains)-1]]) || s.spans(s.placeOf(c)) == nil
	})
	s.survey()
}

func (s *scene) service(train timetable.Train) *railway.Service {
	return s.services[identityOf(&train)]
}

func (s *scene) survey() {
	s.patterns = nil
	var samples []*railway.Service
	for _, service := range s.rail.Services {
		label := service.LabelIn(s.say)
		hasTrain := slices.ContainsFunc(s.Trains, func(train timetable.Train) bool { return train.Pattern == label })
		if hasTrain && !slices.Contains(s.patterns, label) {
			s.patterns = append(s.patterns, label)
			samples = append(samples, service)
		}
	}
	s.pens = pensFor(s.patterns, samples)
	s.findHours()
}

func (s *scene) clock(day plan.Day, time plan.Time) plan.Time {
	return time + plan.At(24*int(day-s.firstDay), 0)
}

// clockOf takes a time of a train's own day.
func (s *scene) clockOf(train *timetable.Train, time plan.Time) plan.Time {
	return s.clockOn(train.Day, train.DayOffset, time)
}

func (s *scene) clockOn(day plan.Day, dayOffset int, time plan.Time) plan.Time {
	return s.clock(day, time) + plan.Time(dayOffset)*trains.Day
}

func isChanged(call timetable.Call) bool {
	return call.Kind == timetable.Cancelled || call.Arrival != call.PlannedArrival ||
		call.Departure != call.PlannedDeparture
}

// span takes in a train's planned path too.
func (s *scene) span(train *timetable.Train) plan.Window {
	span := plan.Window{Start: train.Calls[0].Arrival}
	for _, call := range train.Calls {
		span = (plan.Window{Start: min(span.Start, call.Arrival), End: max(span.End, call.Departure)})
		if s.Rescheduled {
			span = plan.Window{Start: min(span.Start, call.PlannedArrival), End: max(span.End, call.PlannedDeparture)}
		}
	}
	return plan.Window{Start: s.clockOf(train, span.Start), End: s.clockOf(train, span.End)}
}

// findHours wraps a day only if it is long enough to leave little of the clock empty.
func (s *scene) findHours() {
	const step, leastWrapped = 1800, 16 * 3600
	first := plan.Time(math.MaxInt32)
	last := plan.Time(0)
	for i := range s.Trains {
		train := &s.Trains[i]
		if train.DayOffset != 0 && !slices.ContainsFunc(train.Calls, isChanged) {
			continue // it is there only as far as it falls within the hours of the others
		}
		span := s.span(train)
		first = min(first, max(span.Start, 0))
		last = max(last, span.End)
	}
	s.hours = plan.Window{Start: min(first, last) / step * step, End: (last/step + 1) * step}
	s.wraps = s.repeats && last > trains.Day && last-first > leastWrapped
	if s.wraps {
		s.hours = plan.Window{End: trains.Day}
	}
	s.hours = cmp.Or(s.asked, s.hours)
}

// shifts lists the times to add to something, to draw it wherever it falls within the hours.
func (s *scene) shifts(during plan.Window) (shifts []plan.Time) {
	for shift := plan.Time(0); during.End+shift > s.hours.Start && (shift == 0 || s.wraps); shift -= trains.Day {
		if during.Start+shift < s.hours.End {
			shifts = append(shifts, shift)
		}
	}
	return shifts
}

func (s *scene) wrapped(time plan.Time) plan.Time {
	if s.wraps && time >= s.hours.End {
		return time % trains.Day
	}
	return time
}

// station finds a station that the check has already seen.
func (s *scene) station(id string) int {
	index, _ := s.rail.Station(id)
	return index
}

// A place is a section by its two stations, or a station twice.
type place [2]int

func (s *scene) placeOf(c timetable.Conflict) place {
	return place{s.station(c.From), s.station(cmp.Or(c.To, c.From))}
}

// spans lists where on the axis a place lies, from 0 to 1.
func (s *scene) spans(at place) (spans [][2]float64) {
	for row, station := range s.axis.Stations {
		if at == (place{station, station}) {
			spans = append(spans, [2]float64{s.axis.Along(row), s.axis.Along(row)})
		} else if before := s.axis.Stations[max(row-1, 0)]; at == (place{before, station}) ||
			at == (place{station, before}) {
			spans = append(spans, [2]float64{s.axis.Along(row - 1), s.axis.Along(row)})
		}
	}
	return spans
}

// singleAfter reports whether an axis goes on over single track from one of its stations.
func (s *scene) singleAfter(axis railway.Axis, row int) bool {
	link, found := s.rail.Link(axis.Stations[row], axis.Stations[min(row+1, len(axis.Stations)-1)])
	return found && s.rail.Sections[link.Section].Single
}

// A box is where and when a closure or a slow zone holds.
type box struct {
	plan.Window
	place
	slow bool
	text string
}

func (s *scene) boxes() (boxes []box) {
	for _, r := range s.restrictions {
		b := box{
			Window: plan.Window{Start: max(r.During.Start, s.hours.Start), End: min(r.During.End, s.hours.End)},
			slow:   r.Kind == railway.SlowZone,
		}
		b.place = (place{r.Station, r.Station})
		if r.Kind != railway.TrackClosed {
			b.place = place{s.rail.Sections[r.Section].From, s.rail.Sections[r.Section].To}
		}
		b.text = s.rail.Describe(s.say, r)
		if b.Start < b.End {
			boxes = append(boxes, b)
		}
	}
	return boxes
}

func (s *scene) pen(pattern string) pen { return s.pens[slices.Index(s.patterns, pattern)] }
